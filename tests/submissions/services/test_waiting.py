from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.models import Job
from submissions.services.queue import job_queue, workers
from submissions.services.queue.waiting import Waiting, waiting_of
from tests.support.site import client_of, hand_in


@pytest.mark.parametrize(
    ("waiting", "milliseconds"),
    [
        (Waiting(), 100),
        (Waiting(seconds=2), 400),
        (Waiting(seconds=3600), 4100),
        (Waiting(True, ahead=100, processes=2), 15_100),
        (Waiting(True, ahead=100, processes=20), 1600),
        (Waiting(True, ahead=10_000, processes=0, seconds=3600), 34_100),
    ],
)
def test_a_page_asks_again_when_its_result_may_be_there(waiting, milliseconds):
    assert waiting.ask_again_ms == milliseconds


def test_only_queued_uploads_that_came_earlier_are_ahead(assignment, student):
    Job.objects.create(queue=Job.Queue.BATCH)
    running, first, _, third, _ = (hand_in(student, assignment, graded=False) for _ in range(5))
    job_queue.claim(running.jobs.get().pk)
    workers.beat("one", 2, {})
    workers.beat("another", 1, {})
    found = [waiting_of(submission) for submission in (running, first, third)]
    assert [(each.queued, each.ahead) for each in found] == [(False, 0), (True, 0), (True, 2)]
    assert found[2].processes == 3


def test_the_page_says_so_once_no_worker_has_come(assignment, student, monkeypatch):
    monkeypatch.setattr("submissions.services.queue.waiting.SECONDS_TO_FIND_A_WORKER", 50)  # a first page may be slow
    submission, client = hand_in(student, assignment, graded=False), client_of(student)
    assert "No worker" not in client.get(submission.get_absolute_url()).text
    submission.jobs.update(created_at=timezone.now() - timedelta(minutes=1))
    page = client.get(submission.get_absolute_url()).text
    assert "No worker" in page and 'hx-trigger="every 4100ms"' in page
    workers.beat("back", 1, {})
    assert "No worker" not in client.get(submission.get_absolute_url()).text


def test_a_waiting_page_asks_with_few_queries(assignment, student, django_assert_num_queries):
    running, first, second = (hand_in(student, assignment, graded=False) for _ in range(3))
    job_queue.claim(running.jobs.get().pk)
    first.jobs.update(created_at=timezone.now() + timedelta(hours=1))  # it stays new however slow the test is
    client = client_of(student)
    # The session, the account, the submission and its job; then those ahead; then the workers.
    for submission, queries in ((running, 4), (first, 5), (second, 6)):
        with django_assert_num_queries(queries):
            assert "hx-get" in client.get(submission.get_absolute_url() + "result/").text
