"""Students who upload to a cluster over HTTP, and the check that none of their work is lost or graded wrongly."""

import itertools
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import requests

from tests.support.fault_course import MISTAKEN, PASSWORD, STUDENTS, SUMS
from tests.support.site import ADDS_INSTEAD, RIGHT
from tests.support.stack import eventually
from tests.support.web.visitor import Visitor

SECONDS_TO_RECOVER = 60
SECONDS_BETWEEN_UPLOADS = 0.3
SLOW = r"""
import re, time
time.sleep(0.04)
line = input()
if re.fullmatch(r"\s*\d+(\s*[-+]\s*\d+)*\s*", line):
    print(sum(map(int, re.findall(r"[-+]?\d+", "".join(line.split())))))
else:
    print("syntax error")
"""
SCHEMES = {"right.sdt": RIGHT, "adds.sdt": ADDS_INSTEAD, "unreadable.sdt": "E -> num { E.val = "}
ANSWERS = SCHEMES | {"slow.py": SLOW, "endless.py": "import time\ntime.sleep(600)\n"}
UNFINISHED = "job WHERE state IN ('queued', 'running')"


@dataclass(frozen=True)
class Receipt:
    submission: int
    answer: str
    seconds: float


class Classroom:
    def __init__(self, cluster):
        self.cluster, self.database = cluster, cluster.database
        self.instructor, *self.students = (
            Visitor(cluster.address).log_in(name, PASSWORD) for name in ("instructor", *STUDENTS)
        )
        self.receipts = []
        self.undisturbed = {assignment: self._undisturbed_results(assignment) for assignment in (SUMS, MISTAKEN)}

    def _undisturbed_results(self, assignment):
        receipts = [self.upload(answer, assignment) for answer in (*SCHEMES, "slow.py")]
        self.wait_for_the_queue()
        results = self.results()
        return {receipt.answer: results[receipt.submission] for receipt in receipts}

    def upload(self, answer, assignment=SUMS, student=None):
        """Sends the same form until it is acknowledged, as the error page tells a student to."""
        student, token, started = student or self.students[0], uuid.uuid4(), time.monotonic()
        form = {"token": token, "csrfmiddlewaretoken": student.session.cookies["csrftoken"]}
        # The comment keeps it from being given the grading of an identical upload.
        files = {"uploads": (answer, f"# {token}\n{ANSWERS[answer]}")}

        def acknowledged():
            address = f"{student.address}/assignments/{assignment}/"
            with suppress(requests.ConnectionError):
                response = student.session.post(address, form, files=files, allow_redirects=False, timeout=90)
                assert response.status_code in (302, 500), response.text
                return response.headers.get("Location")
            return None

        receipt = Receipt(int(eventually(acknowledged).split("/")[2]), answer, time.monotonic() - started)
        self.receipts.append(receipt)
        return receipt

    @contextmanager
    def burst(self, assignment=SUMS):
        """Every student uploads from before the block until after it."""
        over = threading.Event()

        def keep_uploading(student):
            for answer in itertools.cycle(SCHEMES):
                receipt = self.upload(answer, assignment, student)
                # They slow down with a busy machine, or the tests would measure only its backlog.
                if over.wait(min(3, SECONDS_BETWEEN_UPLOADS + 8 * receipt.seconds)):
                    return

        with ThreadPoolExecutor(len(self.students)) as pool:
            uploading = [pool.submit(keep_uploading, student) for student in self.students]
            try:
                self.more_uploads()
                yield
                self.recovered_at = time.monotonic()
                self.more_uploads()
            finally:
                over.set()
                for each in uploading:
                    each.result()

    def more_uploads(self, count=4):
        """Waits for that many of a burst, and returns them."""
        before = len(self.receipts)
        eventually(lambda: len(self.receipts) >= before + count)
        return self.receipts[before:]

    def job_of(self, receipt):
        """The state of its latest job, and how often that has been tried."""
        query = f"SELECT state, tries FROM submissions_job WHERE submission_id = {receipt.submission} ORDER BY id"
        return self.database.rows(query)[-1]

    def being_graded(self):
        """An upload that a worker has claimed, and needs some seconds more for."""
        receipt = self.upload("slow.py")
        eventually(lambda: self.job_of(receipt) == ("running", 1))
        return receipt

    def wait_for_the_queue(self, seconds=SECONDS_TO_RECOVER):
        eventually(lambda: self.database.count(UNFINISHED) == 0, seconds)

    def results(self):
        """The verdict and score of each submission's current grading, where that is on the version in force."""
        rows = self.database.rows(
            "SELECT s.id, g.verdict, g.score FROM submissions_submission s "
            "JOIN submissions_question q ON q.id = s.question_id "
            "JOIN submissions_grading g ON g.id = s.grading_id AND g.submission_id = s.id "
            "WHERE g.version_id = q.version_id"
        )
        return {submission: (verdict, score) for submission, verdict, score in rows}

    def check_nothing_is_lost(self, as_in=SUMS):
        self.wait_for_the_queue(self.recovered_at + SECONDS_TO_RECOVER - time.monotonic())
        results = self.results()
        assert {each.submission: results.get(each.submission) for each in self.receipts} == {
            each.submission: self.undisturbed[as_in][each.answer] for each in self.receipts
        }
        for table, once in (("grading", "submission_id, version_id"), ("submission", "token")):
            assert (
                self.database.rows(f"SELECT {once} FROM submissions_{table} GROUP BY {once} HAVING count(*) > 1") == []
            )
