"""A PDF is read, and drawn, in a child process with limits."""

import multiprocessing
import random
import resource
import struct
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from grader.diagnostics import Unusable
from grader.files.documents import document_pages, document_text
from grader.files.pdf import MAX_PAGES, child
from grader.files.pdf.picture import page_picture
from tests.support.engine.pdfs import pdf_file, text_at

ONE_LINE = text_at(50, 700, "S -> a")


def reason(function, *arguments):
    with pytest.raises(Unusable) as refusal:
        function(*arguments)
    return refusal.value.diagnostics[0].message.id


def test_each_page_has_its_text():
    assert document_pages("a.pdf", pdf_file(ONE_LINE, pages=2)) == ("S -> a\n", "S -> a\n")
    assert document_pages("a.txt", b"S -> a") == ("S -> a",)


def test_an_empty_password_is_none():
    assert document_text("a.pdf", pdf_file(ONE_LINE, password="")) == "S -> a\n"


def test_threads_read_at_once():
    files = [pdf_file(text_at(50, 700, f"S -> a{number}")) for number in range(3)]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(document_text, ["a.pdf"] * 3, files)) == ["S -> a0\n", "S -> a1\n", "S -> a2\n"]


def test_a_daemonic_process_reads():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(document_text, ["a.pdf", pdf_file(ONE_LINE)]) == "S -> a\n"


@pytest.mark.parametrize(
    ("script", "key"), [("kill -SEGV $$", "documents.damaged"), ("exec sleep 9", "documents.too-long")]
)
def test_a_child_that_crashes_or_hangs(script, key, tmp_path, monkeypatch):
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\nulimit -c 0\n{script}\n")
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(child, "_WAITING_SECONDS", 0.5)
    assert reason(document_text, "a.pdf", pdf_file(ONE_LINE)) == key


def test_a_page_as_a_picture():
    data = pdf_file(ONE_LINE, pages=2)
    picture = page_picture(data, 2)
    assert picture.startswith(b"\x89PNG") and struct.unpack(">II", picture[16:24]) == (1200, 1600)
    assert picture != page_picture(pdf_file(""), 1)
    assert reason(page_picture, data, 0) == reason(page_picture, data, 3) == "documents.no-such-page"


def test_the_picture_of_a_long_page_is_bounded():
    picture = page_picture(pdf_file(ONE_LINE).replace(b"600 800", b"60 9000"), 1)
    assert struct.unpack(">II", picture[16:24]) == (24, 3600)


@pytest.mark.long
def test_thirty_dense_pages_take_under_five_seconds():
    rule = "E{} -> E1 + T  E.value = E1.value + T.value; E.code = E1.code || T.code || more"
    drawing = "".join(
        text_at(40, 760 - 12 * row, rule.format(row)) + text_at(500, 758 - 12 * row, 1, 7) for row in range(60)
    )
    data = pdf_file(drawing, pages=MAX_PAGES)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    text = document_text("a.pdf", data)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert text.count("E.value = E1.value") == 60 * MAX_PAGES
    assert after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime < 5


@pytest.mark.long
def test_too_many_marks_are_refused():
    assert (
        reason(document_text, "a.pdf", pdf_file(text_at(0, 700, "ab" * 9000, 1) * 2 + "0 0 1 1 re f " * 700_000))
        == "documents.too-long"
    )


@pytest.mark.long
def test_a_damaged_file_gives_text_or_a_reason():
    whole = pdf_file("50 690 100 30 re 150 690 200 30 re S " + ONE_LINE + text_at(160, 700, "S.v = 1"), pages=2)
    outcomes = set()
    for seed in range(40):
        chance, data = random.Random(seed), bytearray(whole)
        for _ in range(chance.choice([3, 30])):
            data[chance.randrange(8, len(data))] = chance.choice(b"0123456789-. /<(")
        try:
            outcomes.add(bool(document_text("a.pdf", bytes(data))))
        except Unusable as refusal:
            outcomes.add(refusal.diagnostics[0].code)
    assert outcomes == {True, "unreadable"}
