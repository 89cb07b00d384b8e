import pytest

from grader.judge.grading import read_answer
from grader.report.model import Verdict
from tests.support.engine.exercises import (
    C_SUMS,
    LEFT_RECURSIVE_SUMS,
    SUMS,
    as_docx,
    changed,
    codes,
    encoded,
    exercise_of,
    graded,
    zipped,
)

BINARY = b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0"
PROSE = "This is my homework for chapter five.\n"


@pytest.mark.parametrize(
    ("files", "taken"),
    [
        ({"answer": SUMS}, "answer"),
        ({"hw.txt": SUMS.replace("\n", "\r\n\r\n").encode("utf-16")}, "hw.txt"),
        ({"hw.md": f"# Homework 5\n\n{PROSE}\n```\n{SUMS}```\n\nThat is all.\n"}, "hw.md"),
        ({"hw.docx": as_docx(PROSE + SUMS)}, "hw.docx"),
        ({"README.md": PROSE, "a.out": BINARY, "work/z.sdt": SUMS, "input.txt": "9-5+2"}, "work/z.sdt"),
        ({"README.txt": PROSE, "input.txt": "9-5+2", "report.docx": as_docx(SUMS)}, "report.docx"),
        ({"README.md": SUMS, "photo.png": BINARY}, "README.md"),
        ({"grammar.txt": "E -> E + num | num", "scheme.txt": SUMS}, "scheme.txt"),
        ({"given.sdt": LEFT_RECURSIVE_SUMS, "mine.sdt": SUMS}, "mine.sdt"),
        ({"hw.zip": zipped({"hw/hw.sdt": SUMS, "__MACOSX/hw/._hw.sdt": BINARY})}, "hw.sdt"),
        ({"outer.zip": zipped({"inner.zip": zipped({"hw.sdt": SUMS})})}, "hw.sdt"),
        ({"hw.sdt": SUMS, "backup.zip": b"PK"}, "hw.sdt"),
    ],
    ids=range(12),
)
def test_the_scheme_is_found(files, taken):
    report = graded(files, more={"given.sdt": LEFT_RECURSIVE_SUMS})
    assert (report.verdict, report.files) == (Verdict.ACCEPTED, (taken,))
    assert ("files-left-out" in codes(report)) == (len(files) > 1)


def test_a_report_does_not_stand_in_for_a_faulty_scheme():
    report = graded({"README.md": SUMS, "answer.sdt": changed(SUMS, "R.in }", "R.in")})
    assert (report.verdict, report.files) == (Verdict.COMPILE_ERROR, ("answer.sdt",))


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({}, "no files"),
        ({"a.zip": zipped({".DS_Store": ""})}, "no files"),
        ({"a.sdt": " \n"}, "is empty"),
        ({"a.py": ""}, "is empty"),
        ({"a.out": BINARY}, "text"),
        ({"a.c": BINARY}, "text"),
        ({"a.zip": b"PK"}, "damaged"),
        ({"a.rar": b"Rar!\x1a\x07\0"}, "one plain zip"),
        ({"a.txt": C_SUMS}, "looks like a program"),
        ({"a.c": "int x;" * 400_000}, "more than 2 MB"),
    ],
    ids=range(10),
)
def test_what_cannot_be_graded_says_why(files, said):
    report = graded(files)
    assert (report.verdict, report.score) == (Verdict.COMPILE_ERROR, 0)
    assert said in " ".join(each.text() for each in report.diagnostics)


@pytest.mark.parametrize(
    ("files", "accept"), [({"a.c": C_SUMS}, "scheme"), ({"a.sdt": SUMS}, "c"), ({"a.c": "x"}, "java")]
)
def test_a_language_that_the_exercise_does_not_take(files, accept):
    report = graded(files, settings=f'accept = ["{accept}"]')
    assert (report.verdict, report.score, codes(report)) == (Verdict.COMPILE_ERROR, 0, ["language-not-accepted"])


@pytest.mark.parametrize(
    ("accept", "names", "language", "taken"),
    [
        ("scheme", "a.c a.sdt", "scheme", "a.sdt"),
        ("python", "a.c a.py", "python", "a.py"),
        ("c", "a.c a.h test.py build/CMakeFiles/id.c", "c", "a.c a.h"),
        ("", "a.c report.md", "c", "a.c"),
        ("", "a.c b.c test.py", "c", "a.c b.c"),
        ("", "a.cpp b.c b.hpp", "cpp", "a.cpp b.c b.hpp"),
        ("", "a.l a.y", "bison", "a.l a.y"),
        ("", "A.g4 Main.java", "antlr", "A.g4 Main.java"),
        ("java", "A.g4 Main.java", "java", "Main.java"),
    ],
)
def test_which_files_are_taken(accept, names, language, taken):
    exercise = exercise_of(settings=f'accept = "{accept}"' if accept else "")
    submission = read_answer(exercise, encoded(dict.fromkeys(names.split(), SUMS)))
    assert (submission.language, sorted(submission.texts)) == (language, taken.split())


def test_an_included_file_is_taken_whatever_its_extension():
    files = encoded({"a.c": '#include "tokens.def"', "tokens.def": "int x;", "other.def": "int y;"})
    assert sorted(read_answer(exercise_of(), files).texts) == ["a.c", "tokens.def"]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"a.c": " " * 2_000_001}, "more than 2 MB"),
        ({"a.c": '#include "b.def"' + " " * 1_500_000, "b.def": " " * 1_500_000}, "more than 2 MB"),
        ({f"{number}.c": "int x;" for number in range(501)}, "more than 500 source files"),
    ],
    ids=["one file", "with an included file", "many files"],
)
def test_a_program_has_one_limit_on_its_size(files, said):
    (diagnostic,) = graded(files).diagnostics
    assert diagnostic.code == "too-large"
    assert said in diagnostic.text()
