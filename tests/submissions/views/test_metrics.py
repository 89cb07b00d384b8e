import math
from datetime import timedelta

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from submissions.models import Grading, Job
from submissions.services.queue import workers
from tests.support.site import ADDS_INSTEAD, RIGHT, client_of, hand_in

TOKEN = "a-token"


@pytest.fixture
def scrape(db, client, settings):
    settings.METRICS_TOKEN = TOKEN

    def scrape():
        families = text_string_to_metric_families(client.get("/metrics", HTTP_AUTHORIZATION=f"Bearer {TOKEN}").text)
        return {
            " ".join([sample.name.removeprefix("attrigrade_"), *sample.labels.values()]): sample.value
            for family in families
            for sample in family.samples
        }

    return scrape


@pytest.mark.parametrize(
    ("token", "header", "status"),
    [("", "Bearer ", 404), (TOKEN, "", 401), (TOKEN, "Bearer é", 401), (TOKEN, f"Bearer {TOKEN}", 200)],
)
def test_only_the_token_opens_them(instructor, settings, token, header, status):
    settings.METRICS_TOKEN = token
    assert client_of(instructor).get("/metrics", HTTP_AUTHORIZATION=header).status_code == status


def test_an_idle_service_has_every_series(scrape):
    found = scrape()
    assert (found["up database"], found["up broker"], found["up workers"]) == (1, 0, 0)
    assert found["oldest_job_seconds live"] == found["gradings_total grader-error"] == found["workers"] == 0
    assert math.isnan(found["result_wait_seconds 0.95"])


def test_they_count_what_any_process_stored(scrape, assignment, student):
    for text in (RIGHT, ADDS_INSTEAD, ADDS_INSTEAD):
        hand_in(student, assignment, text)
    now = timezone.now()
    for grading, seconds in zip(Grading.objects.order_by("pk"), (0.3, 0.2, 4), strict=True):
        Grading.objects.filter(pk=grading.pk).update(seconds=seconds)
        Job.objects.filter(grading=grading).update(created_at=now - timedelta(seconds=seconds + 1), finished_at=now)
    hand_in(student, assignment, graded=False).jobs.update(created_at=now - timedelta(hours=1))
    workers.beat("one", 2, {})
    workers.beat("two", 3, {})

    found = scrape()
    expected = {
        "jobs_queued live": 1,
        "jobs_queued batch": 0,
        "workers": 2,
        "worker_processes": 5,
        "submissions_total": 4,
        "gradings_total accepted": 1,
        "gradings_total wrong-answer": 2,
        "grading_seconds_bucket 0.25 accepted": 0,
        "grading_seconds_bucket 0.25 wrong-answer": 1,
        "grading_seconds_bucket 5.0 wrong-answer": 2,
        "grading_seconds_sum wrong-answer": 4.2,
        "result_wait_seconds 0.5": 1.3,
        "result_wait_seconds 1.0": 5,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert 3600 <= found["oldest_job_seconds live"] < 4200
