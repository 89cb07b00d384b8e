import re
from dataclasses import replace

import pytest

from grader.sandbox.languages import LANGUAGES
from grader.similarity.fingerprints import MOST_CHARACTERS, of_program
from tests.support.timing import cpu_time

CODE = "total = total + step * 2\nsay('a // b # c', total, step)\n"


def fingerprints(file, text):
    return set(of_program({file: text}).places)


@pytest.mark.parametrize(
    ("file", "remarks"),
    [
        ("a.c", "#include <stdio.h>\n/* it's\nmine */ // all\n"),
        ("a.h", "// a header belongs to no one language\n"),
        ("A.java", "package a;\nimport java.util.*;\n/** Mine. */\n"),
        ("A.PY", "import sys\nfrom os import path\n# it's mine\n\"\"\"One\ntwo\"\"\"\n'''three'''\n"),
    ],
)
def test_comments_and_imports_leave_no_fingerprint(file, remarks):
    assert fingerprints(file, CODE + remarks + CODE) == fingerprints(file, CODE + CODE) != set()


def test_a_literal_counts_whole_whichever_its_quotes():
    assert fingerprints("a.py", CODE) == fingerprints("a.py", CODE.replace("'", '"'))
    assert fingerprints("a.py", CODE) != fingerprints("a.py", CODE.replace("# c", "# d"))


def test_a_new_language_brings_its_own_comments(monkeypatch):
    lua = replace(LANGUAGES["c"], name="lua", extensions=(".lua",), not_code=re.compile("--.*"))
    monkeypatch.setitem(LANGUAGES, "lua", lua)
    assert fingerprints("a.lua", CODE + "-- all my own work\n" + CODE) == fingerprints("a.lua", CODE + CODE)


@pytest.mark.parametrize("file", ["a.c", "a.java", "a.py"])
@pytest.mark.no_cover
def test_no_file_takes_long(file):
    for piece in ("a ", "\n", " ", "/*", '"', "'\\", 'R"(', "from "):
        with cpu_time() as spent:
            of_program({file: piece * MOST_CHARACTERS})
        assert spent.seconds < 2, piece
