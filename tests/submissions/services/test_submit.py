import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from submissions.models import Job, Submission
from submissions.services.errors import Refused
from submissions.services.grades.standings import standing_of
from submissions.services.grading import MOST_TRIES
from tests.support.site import ADDS_INSTEAD, hand_in, make_question, run_jobs
from tests.support.stack import eventually

HOUR = timedelta(hours=1)


def at_once(times, act):
    def attempt(_):
        try:
            return act()
        except Refused:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(attempt, range(times)))


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        (lambda now: {"published": False}, "not open"),
        (lambda now: {"opens_at": now + HOUR}, "not open"),
        (lambda now: {"closes_at": now - HOUR}, "closed"),
    ],
)
def test_only_staff_may_submit_outside_the_open_time(course, student, assistant, policy, reason):
    question = make_question(course, **policy(timezone.now()))
    with pytest.raises(Refused, match=reason):
        hand_in(student, question)
    assert hand_in(assistant, question).grading.score == 100


@pytest.mark.django_db(transaction=True)
def test_uploads_at_once_cannot_pass_the_attempt_limit(course, student):
    question = make_question(course, attempt_limit=2)
    made = at_once(6, lambda: hand_in(student, question, graded=False))
    assert sorted(submission.number for submission in made if submission) == [1, 2]


@pytest.mark.django_db(transaction=True)
def test_a_double_click_makes_one_submission_even_on_the_last_attempt(course, student):
    question, token = make_question(course, attempt_limit=1), uuid.uuid4()
    made = at_once(4, lambda: hand_in(student, question, graded=False, token=token))
    assert made == [Submission.objects.get()] * 4


@pytest.mark.django_db(transaction=True)
def test_an_upload_is_taken_while_the_broker_is_down(question, student, caplog):
    submission = hand_in(student, question, graded=False)
    eventually(lambda: "The broker took no job" in caplog.text)
    assert submission.jobs.get().state == Job.State.QUEUED


def test_new_work_in_an_old_form_is_a_new_submission(question, student):
    token = uuid.uuid4()
    hand_in(student, question, ADDS_INSTEAD, token=token)
    assert hand_in(student, question, token=token).number == 2


def test_a_fault_of_ours_is_no_zero_and_costs_no_attempt(course, student):
    question = make_question(course, attempt_limit=1)
    hand_in(student, question, graded=False).jobs.update(tries=MOST_TRIES)
    run_jobs()
    standing = standing_of(question, student)
    assert (standing.attempts[0].verdict, standing.score, standing.attempts_left) == ("grader-error", None, 1)
    assert hand_in(student, question).grading.score == 100


def test_stored_rows_cannot_be_saved_again(question, student):
    submission = hand_in(student, question)
    for row in (submission, submission.grading, submission.files.get(), question.version):
        with pytest.raises(TypeError, match="cannot be changed"):
            row.save()
