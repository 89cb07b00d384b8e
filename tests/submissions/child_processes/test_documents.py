from contextlib import closing

import pytest
from django.utils import timezone

from submissions.child_processes.documents import timed
from submissions.child_processes.process import ChildProcess
from submissions.services import reading
from submissions.services.courses.access import Access
from submissions.services.errors import Refused
from submissions.services.lms import class_zip
from submissions.services.submitting import drafts
from tests.support.engine.pdfs import pdf_file
from tests.support.homework import zip_of
from tests.support.site import RIGHT

SLOW_PDF = pdf_file("BT /F 9 Tf (typed) Tj ET\n" * 150_000)  # a second or more; time is checked ten times a second


@pytest.fixture
def reader(monkeypatch):
    with closing(ChildProcess(timed, seconds=60, places=1)) as reader:
        monkeypatch.setattr(reading, "READER", reader)
        yield reader


def draft(member, question, name="homework.md", content=RIGHT.encode()):  # noqa: B008
    return drafts.create_draft(Access(member), question, {name: content})


def test_a_slow_document_is_given_up_and_the_next_is_read(question, student, reader):
    reader.seconds = 0.001
    with pytest.raises(Refused, match="too much to read"):
        draft(student, question, "homework.pdf", SLOW_PDF)
    reader.seconds = 60
    assert draft(student, question).text.strip() == RIGHT.strip()


def test_the_readers_own_complaint_reaches_the_student(question, student, reader):
    with pytest.raises(Refused, match=r"homework\.pdf"):
        draft(student, question, "homework.pdf", b"%PDF-1.4 and no more")


def test_one_person_cannot_keep_the_reader_from_the_rest(question, student, classmate, reader):
    reading.STUDENTS_SHARE.take(student.user_id, reading.STUDENTS_SHARE.times - 1)
    last = draft(student, question)
    for ask in (
        lambda: draft(student, question),
        lambda: drafts.check(Access(student), last, "E -> num"),
        lambda: drafts.page_of(Access(student), last, 1),
    ):
        with pytest.raises(Refused, match="Paste the scheme"):
            ask()
    assert draft(classmate, question).text.strip() == RIGHT.strip()


def test_a_pdf_of_a_class_zip_that_is_too_slow_to_read_is_left_for_marking(question, instructor, student, monkeypatch):
    monkeypatch.setattr(class_zip, "SECONDS_A_STUDENT", 0.001)
    imported = class_zip.import_zip(
        question, "a.zip", zip_of({"student.pdf": SLOW_PDF}), timezone.now(), instructor.user
    )
    assert [submission.handwritten for _bundle, submission in imported.taken] == [True]
