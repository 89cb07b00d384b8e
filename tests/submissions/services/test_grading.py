import pytest
from django.utils import timezone

from grader.exercise.model import load_exercise
from grader.judge import grade
from grader.report.model import ENGINE
from grader.report.stored import load_report
from submissions.models import Job
from submissions.services.authoring.assignments import create_assignment
from submissions.services.authoring.versions import stored_suite
from submissions.services.grading import run_job
from submissions.services.queue import job_queue
from tests.support.site import RIGHT, exercise_files, hand_in, run_jobs


def test_a_job_delivered_twice_writes_once(question, student):
    submission = hand_in(student, question, graded=False)
    job = submission.jobs.get()
    run_job(job.pk)
    run_job(job.pk)
    grading = submission.gradings.get()
    assert (grading.verdict, grading.engine, grading.version) == ("accepted", ENGINE, question.version)


def test_a_worker_that_lost_its_lease_cannot_finish(question, student):
    submission = hand_in(student, question, graded=False)
    (slow,) = job_queue.claim(submission.jobs.get().pk)
    assert job_queue.claim(slow.pk) == []
    assert job_queue.requeue_expired() == 0

    Job.objects.update(lease_until=timezone.now() - job_queue.LEASE)
    assert job_queue.requeue_expired() == 1
    assert job_queue.claim(slow.pk)[0].tries == 2
    assert not job_queue.finish(slow)


def test_identical_files_are_not_graded_again(question, student, classmate):
    first, twin = hand_in(student, question), hand_in(classmate, question)
    other = hand_in(classmate, question, RIGHT + "\n")
    assert twin.grading != first.grading
    assert twin.grading.report == first.grading.report != other.grading.report  # a report holds its own timing


@pytest.mark.parametrize(
    ("scheme", "in_the_report", "in_the_database"),
    [
        (RIGHT.replace("E.val = num.val", r"error('a\u0000b')"), "a\0b", "a␀b"),
        # The warning that this grammar is ambiguous quotes an input, which is half a surrogate pair.
        (RIGHT + "E -> half { E.val = 1 } | half { E.val = 2 }\n%token half a\\ud83db", "a\ud83db", "a?b"),
    ],
    ids=["nul", "half a pair"],
)
def test_a_nul_in_the_output_can_be_stored(question, student, scheme, in_the_report, in_the_database):
    def said(report):
        detail = [report.counterexample.detail] if report.counterexample else []
        return " ".join(each.render("en") for each in [*detail, *(found.message for found in report.diagnostics)])

    grading = hand_in(student, question, scheme).grading
    unstored = grade(load_exercise(exercise_files()), stored_suite(grading.version), {"answer.sdt": scheme.encode()})
    assert in_the_report in said(unstored)
    assert said(load_report(grading.report)) == said(unstored).replace(in_the_report, in_the_database)


def test_a_worker_makes_and_verifies_the_suite_with_the_questions_own_seed(course):
    first, second = (create_assignment(course, exercise_files(), None).questions.get() for _ in range(2))
    assert stored_suite(first.version) is None
    run_jobs()
    assert first.version.verification.ok
    assert stored_suite(first.version).cases != stored_suite(second.version).cases
