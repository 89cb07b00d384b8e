from django.utils import timezone

from grader.report.model import ENGINE
from submissions.models import Job
from submissions.services.authoring.versions import create_assignment, stored_suite
from submissions.services.grading import run_job
from submissions.services.queue import job_queue
from tests.support.site import RIGHT, exercise_files, hand_in, run_jobs


def test_a_job_delivered_twice_writes_once(assignment, student):
    submission = hand_in(student, assignment, graded=False)
    job = submission.jobs.get()
    run_job(job.pk)
    run_job(job.pk)
    grading = submission.gradings.get()
    assert (grading.verdict, grading.engine, grading.version) == ("accepted", ENGINE, assignment.version)


def test_a_worker_that_lost_its_lease_cannot_finish(assignment, student):
    submission = hand_in(student, assignment, graded=False)
    (slow,) = job_queue.claim(submission.jobs.get().pk)
    assert job_queue.claim(slow.pk) == []
    assert job_queue.requeue_expired() == 0

    Job.objects.update(lease_until=timezone.now() - job_queue.LEASE)
    assert job_queue.requeue_expired() == 1
    assert job_queue.claim(slow.pk)[0].tries == 2
    assert not job_queue.finish(slow)


def test_identical_files_are_not_graded_again(assignment, student, classmate):
    first, twin = hand_in(student, assignment), hand_in(classmate, assignment)
    other = hand_in(classmate, assignment, RIGHT + "\n")
    assert twin.grading != first.grading
    assert twin.grading.report == first.grading.report != other.grading.report  # a report holds its own timing


def test_a_nul_in_the_output_can_be_stored(assignment, student):
    submission = hand_in(student, assignment, "E -> num { E.val = 'a\0b' }")
    assert submission.grading.verdict in ("wrong-answer", "compile-error")


def test_a_worker_makes_and_verifies_the_suite_with_the_assignments_own_seed(course):
    first, second = (create_assignment(course, exercise_files(), None) for _ in range(2))
    assert stored_suite(first.version) is None
    run_jobs()
    assert first.version.verification.ok
    assert stored_suite(first.version).cases != stored_suite(second.version).cases
