"""What holds of every language, so that a new module needs no test of its own to be tried."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from grader.sandbox import find_sandbox
from grader.sandbox.languages import LANGUAGES, TOOLS, language_of
from tests.support.checkout import ROOT
from tests.support.engine.exercises import files_of


@pytest.mark.parametrize("name", [pytest.param(name, marks=pytest.mark.needs("sandbox", name)) for name in LANGUAGES])
def test_the_sample_builds_and_runs(name):
    language = LANGUAGES[name]
    assert language_of([language.main_file]) == name
    with find_sandbox("bubblewrap").open(name, {language.main_file: language.sample}) as session:
        assert session.build.ok, session.build.diagnostics
        assert [run.stdout.strip() for run in session.run(["a"])] == [b"ok"]


def test_no_two_languages_share_an_extension_or_a_rank():
    extensions = [extension for language in LANGUAGES.values() for extension in language.extensions]
    assert len(set(extensions)) == len(extensions)
    assert len({language.rank for language in LANGUAGES.values()}) == len(LANGUAGES)


@pytest.mark.parametrize("path", ["docker/sandbox.Dockerfile", ".ci/run", "docs/sandbox.md"])
def test_every_package_is_named_where_it_is_installed(path):
    words = set(re.findall(r"[\w+-]+", (ROOT / path).read_text()))
    assert {package for tool in TOOLS for package in tool.packages} - words == set()


PERL_SUMS = r"""
my $line = <STDIN>;
$line =~ /^\s*\d+(\s*[-+]\s*\d+)*\s*$/ or die "syntax error\n";
my $sum = 0;
$sum += "$1$2" while $line =~ /([-+]?)\s*(\d+)/g;
print "$sum\n";
"""


@pytest.mark.needs("sandbox", "perl")
def test_the_manuals_language_is_graded_with_no_other_change(tmp_path):
    shutil.copytree(ROOT / "grader", tmp_path / "grader", ignore=shutil.ignore_patterns("exercises"))
    module = re.search(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)[1]
    (tmp_path / "grader/sandbox/languages/perl.py").write_text(module)
    (tmp_path / "sums").mkdir()
    for name, data in files_of().items():
        (tmp_path / "sums" / name).write_bytes(data)
    programs = {"right.pl": PERL_SUMS, "dies.pl": "$! = 0; die 'no';", "broken.pl": "print (;"}
    for name, text in programs.items():
        (tmp_path / name).write_text(text)
    main = "import sys; from grader.cli import main; main(sys.argv[1:])"
    reply = subprocess.check_output([sys.executable, "-c", main, "grade", "--json", "sums", *programs], cwd=tmp_path)
    assert [(report["language"], report["verdict"]) for report in json.loads(reply)["reports"]] == [
        ("perl", "accepted"),
        ("perl", "runtime-error"),
        ("perl", "compile-error"),
    ]
