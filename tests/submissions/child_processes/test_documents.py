import io
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.utils import timezone

from submissions.child_processes.documents import extract_scheme
from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.services.courses.access import Access
from submissions.services.errors import Refused
from submissions.services.lms import class_zip
from submissions.services.submitting import drafts
from tests.support.site import RIGHT

LONG_SCHEME = "".join(f"A{n}x -> b{n} A{n + 1}x {{ A{n}x.v = A{n + 1}x.v + 1 }}\n" for n in range(900)).encode()


@pytest.fixture
def reader(monkeypatch):
    with closing(ChildProcess(extract_scheme, seconds=60, places=1)) as reader:
        monkeypatch.setattr(drafts, "READER", reader)
        yield reader


def draft(member, assignment, name="homework.md", content=RIGHT.encode()):  # noqa: B008
    return drafts.create_draft(Access(member), assignment, name, content)


def test_a_slow_document_is_given_up_and_the_next_is_read(assignment, student, reader):
    reader.seconds = 0.001
    with pytest.raises(Refused, match="too much to read"):
        draft(student, assignment, content=LONG_SCHEME)
    reader.seconds = 60
    assert draft(student, assignment).text == RIGHT


def test_the_readers_own_complaint_reaches_the_student(assignment, student, reader):
    with pytest.raises(Refused, match=r"homework\.pdf"):
        draft(student, assignment, "homework.pdf", b"%PDF-1.4 and no more")


def test_one_person_cannot_keep_the_reader_from_the_rest(assignment, student, classmate, reader):
    drafts.SECONDS_OF_READING.take(student.user_id, drafts.SECONDS_OF_READING.times)
    with pytest.raises(Refused, match="Paste the scheme"):
        draft(student, assignment)
    assert draft(classmate, assignment).text == RIGHT


def test_callers_beyond_the_places_do_not_wait():
    def outcome(helper):
        with pytest.raises((Busy, TooSlow)) as raised:
            helper.call(30)
        return raised.typename

    with closing(ChildProcess(time.sleep, seconds=1, places=2)) as helper, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(outcome, [helper] * 4)) == ["Busy", "Busy", "TooSlow", "TooSlow"]


def test_a_call_that_wants_too_much_memory_ends_only_the_helper():
    with closing(ChildProcess(bytes, seconds=60, places=1)) as helper:
        with pytest.raises(Failed):
            helper.call(3 << 30)
        assert helper.call(2) == b"\0\0"


def test_a_pdf_of_a_class_zip_that_is_too_slow_to_read_is_left_for_marking(
    assignment, instructor, student, monkeypatch
):
    monkeypatch.setattr(class_zip, "SECONDS_A_PDF", 0)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("student.pdf", b"%PDF-1.4 damaged")
    imported = class_zip.import_zip(assignment, "a.zip", packed.getvalue(), timezone.now(), instructor.user)
    assert [submission.handwritten for _bundle, submission in imported.taken] == [True]
