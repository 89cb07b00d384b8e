"""The minute before a deadline. Students come when they will, however slow the site is, and each waits for a result."""

import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from django.db.models import Max
from requests import RequestException

from submissions.models import Job
from tests.benchmarks.figures import AtMost, Figure, Under
from tests.benchmarks.scenarios.cpu import cpu_by_part, cpu_figure, cpu_since
from tests.benchmarks.scenarios.homework import samples
from tests.benchmarks.scenarios.people import Browser, enrol, new_question, p95

UPLOADS = 500
SECONDS = 60


def figures(service):
    question = new_question(service)
    work = samples(service.scaled(UPLOADS))
    browsers = [Browser(service, member) for member in enrol(question.assignment.course, len(work))]
    seconds = SECONDS * service.scale
    cpu_before = cpu_by_part(service)
    hand_ins = _rush(question, browsers, work, seconds)
    service.wait_until_idle()
    cpu = cpu_since(cpu_before, service)

    verdicts = dict(question.submissions.values_list("pk", "grading__verdict"))
    graded = [
        each
        for each, sample in zip(hand_ins, work, strict=True)
        if each and verdicts[each.submission_id] == sample.verdict
    ]
    requests = [each for browser in browsers for each in browser.request_seconds]
    last = Job.objects.filter(submission__question=question).aggregate(came=Max("created_at"), left=Max("finished_at"))

    rush = f"{len(work)} uploads in {seconds:g} s"
    yield Figure(f"{rush}: lost, refused or wrongly graded", len(work) - len(graded), AtMost(0), unit="")
    yield Figure(f"{rush}: pages, p95", p95(requests), Under(0.3), remark=f"{len(requests):,} requests")
    yield Figure(f"{rush}: queue empty after the last", (last["left"] - last["came"]).total_seconds(), Under(60))
    yield Figure(f"{rush}: upload to visible result, p95", p95([each.seconds for each in graded]) if graded else None)
    yield cpu_figure(rush, cpu)


def _rush(question, browsers, work, seconds):
    chance = random.Random(len(work))
    moments = sorted(chance.uniform(0, seconds) for _ in work)
    started, visits = time.monotonic(), []
    with ThreadPoolExecutor(len(work)) as students:
        for moment, browser, sample in zip(moments, browsers, work, strict=True):
            time.sleep(max(0, started + moment - time.monotonic()))
            visits.append(students.submit(_visit, browser, question, sample))
    return [visit.result() for visit in visits]


def _visit(browser, question, sample):
    try:
        with browser.session:
            return browser.submit(question, sample)
    except (RequestException, AssertionError) as problem:
        print(f"An upload failed: {str(problem)[:200]}", file=sys.stderr)
        return None
