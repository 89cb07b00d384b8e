"""The queue's rules, on a real broker with no worker. tests/faults has the whole service."""

import base64
import json
from datetime import timedelta

import pytest
import redis
from django.utils import timezone

from submissions.models import Job, Submission
from submissions.serve import children, parts
from submissions.services.queue import job_queue, workers
from submissions.services.regrades import regrading
from submissions.services.regrades.regrading import RegradeScope
from tests.support.site import make_question
from tests.support.stack import eventually

pytestmark = pytest.mark.django_db
LONG_AGO = timezone.now() - timedelta(hours=1)


@pytest.fixture
def broker(settings):
    """At the address of this test run's own, which is otherwise down."""
    child = parts.broker(settings.BROKER_SOCKET)
    child.start()
    client = redis.Redis(unix_socket_path=str(settings.BROKER_SOCKET))
    try:
        eventually(settings.BROKER_SOCKET.exists)
        yield client
    finally:
        children.stop([child])


def take_all(broker, name):
    """The ids of the jobs in that queue."""
    return [id for ids in take_messages(broker, name) for id in ids]


def take_messages(broker, name):
    bodies = (json.loads(message)["body"] for message in broker.rpop(name, 10**6) or [])
    return [json.loads(base64.b64decode(body))[0] for body in bodies]


def dead_job(tries):
    return Job.objects.create(queue=Job.Queue.LIVE, state=Job.State.RUNNING, tries=tries, lease_until=LONG_AGO)


def queued():
    return list(Job.objects.filter(state=Job.State.QUEUED).order_by("pk"))


def test_a_large_batch_is_fed_to_the_broker_in_order_and_each_job_once(
    question, broker, monkeypatch, django_capture_on_commit_callbacks
):
    regrade = regrading.start(question.version, RegradeScope(), "r", None)
    monkeypatch.setattr(job_queue, "SENT_AT_ONCE", 5)
    monkeypatch.setattr(job_queue, "MOST_IN_THE_BROKER", 20)
    with django_capture_on_commit_callbacks(execute=True):
        job_queue.enqueue(Job(queue=Job.Queue.BATCH, regrade=regrade) for _ in range(50))
    ids, delivered = [job.pk for job in queued()], []
    eventually(lambda: broker.llen("batch") == 1)
    for expected in (15, 20, 10):
        Job.objects.exclude(sent_at=None).update(sent_at=LONG_AGO)  # however slow the workers are
        assert (job_queue.resend_lost(), job_queue.resend_lost()) == (expected, 0)
        delivered += take_all(broker, "batch")
        Job.objects.filter(pk__in=delivered).update(state=Job.State.DONE)
    assert delivered == ids


@pytest.mark.parametrize(
    ("scope", "jobs", "queries"),
    [(RegradeScope(), 300, 12), (RegradeScope("students", members=(0,)), 0, 11), (RegradeScope("counted"), 0, 15)],
)
def test_starting_a_regrade_takes_a_few_queries_whatever_its_size(
    question, student, django_assert_max_num_queries, scope, jobs, queries
):
    Submission.objects.bulk_create(Submission(question=question, member=student, number=n) for n in range(300))
    with django_assert_max_num_queries(queries):
        regrade = regrading.start(question.version, scope, "r", None)
    assert regrading.progress(regrade).total == jobs
    assert regrade.jobs.exclude(sent_at=None).count() == min(jobs, job_queue.SENT_AT_ONCE)


def test_what_an_emptied_broker_lost_is_sent_again_unless_it_has_only_just_been_sent(broker):
    lost = Job.objects.create(queue=Job.Queue.LIVE, sent_at=LONG_AGO)
    Job.objects.create(queue=Job.Queue.LIVE, sent_at=timezone.now() + timedelta(minutes=10))
    job_queue.resend_lost()
    assert take_all(broker, "live") == [lost.pk]


def test_only_the_untried_jobs_of_one_regrade_share_a_message(course, broker):
    first, second = (regrading.start(make_question(course).version, RegradeScope(), "r", None) for _ in range(2))
    for regrade, tries in [(first, 0)] * 7 + [(first, 1)] * 2 + [(first, 0)] + [(second, 0)] * 2:
        Job.objects.create(queue=Job.Queue.BATCH, regrade=regrade, tries=tries)
    Job.objects.bulk_create(Job(queue=Job.Queue.LIVE) for _ in range(2))
    job_queue.resend_lost()
    assert list(map(len, take_messages(broker, "batch"))) == [5, 2, 1, 1, 1, 2]
    assert list(map(len, take_messages(broker, "live"))) == [1, 1]


def test_a_lost_job_is_sent_again_once_the_half_empty_messages_before_it_are_gone(broker):
    jobs = Job.objects.bulk_create(Job(queue=Job.Queue.BATCH, sent_at=LONG_AGO) for _ in range(3))
    job_queue.send(jobs[1:])
    eventually(lambda: broker.llen("batch") == 2)
    job_queue.resend_lost()
    Job.objects.filter(pk__in=take_all(broker, "batch")).update(state=Job.State.DONE)
    assert (job_queue.resend_lost(), take_all(broker, "batch")) == (1, [jobs[0].pk])


def test_jobs_that_keep_dying_take_turns():
    first_mishap, killer, neighbour = dead_job(1), dead_job(2), dead_job(2)
    assert (job_queue.requeue_expired(), queued()) == (2, [first_mishap, killer])
    assert job_queue.requeue_expired() == 0
    job_queue.claim(killer.pk)
    assert job_queue.requeue_expired() == 0

    Job.objects.filter(pk=killer.pk).update(lease_until=LONG_AGO)
    assert (job_queue.requeue_expired(), queued()) == (1, [first_mishap, neighbour])


@pytest.mark.parametrize("hours", [-1, 1])
def test_a_machines_wrong_clock_ends_no_lease_and_silences_no_worker(hours, monkeypatch):
    job, wrong = Job.objects.create(queue=Job.Queue.LIVE), timezone.now() + timedelta(hours=hours)
    with monkeypatch.context() as patched:
        patched.setattr(timezone, "now", lambda: wrong)
        (claimed,) = job_queue.claim(job.pk)
        workers.beat("elsewhere", 1, {})
    for moment in (claimed.lease_until, workers.live_workers().get().seen_at):
        assert abs(moment - timezone.now()) < timedelta(minutes=5)
    assert job_queue.requeue_expired() == 0


@pytest.mark.django_db(transaction=True)
def test_the_last_beat_of_a_killed_worker_does_not_count_for_the_one_that_replaces_it():
    child = parts.worker(1)
    workers.beat(workers.full_name(child.command[-1].removeprefix("--name=")), 1, {})
    workers.beat("elsewhere", 1, {})
    child.before_start()
    assert [worker.name for worker in workers.live_workers()] == ["elsewhere"]
