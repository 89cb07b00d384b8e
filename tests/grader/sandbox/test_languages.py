"""What holds of every language, so that a new module needs no test of its own to be tried."""

import re

import pytest

from grader.sandbox import find_sandbox
from grader.sandbox.languages import LANGUAGES, TOOLS, language_of
from tests.support.checkout import ROOT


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
