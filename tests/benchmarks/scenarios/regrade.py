"""A class's schemes regraded while its instructor watches, and while students go on handing in."""

import time
from concurrent.futures import ThreadPoolExecutor

from django.db.models import F, Max

from submissions.services.authoring.versions import stored_suite
from tests.benchmarks.figures import AtMostTimes, Baseline, Figure, Under
from tests.benchmarks.scenarios.cpu import cpu_by_part, cpu_figure, cpu_since
from tests.benchmarks.scenarios.engine import engine_seconds
from tests.benchmarks.scenarios.homework import SCHEME, samples
from tests.benchmarks.scenarios.people import Browser, enrol, instructor_of, new_question, store_work

SCHEMES = 1000
LIVE_UPLOADS = 10


def figures(service):
    question = new_question(service)
    work = samples(service.scaled(SCHEMES), {SCHEME: 1})
    submissions = store_work(question, enrol(question.assignment.course, len(work)), work)
    service.wait_until_idle()
    suite, files = stored_suite(question.version), [each.graded_files() for each in submissions]
    # Half before the regrade and half after it, so that a machine whose speed drifts hits both alike.
    engine = engine_seconds(suite, files[::2])

    instructor = instructor_of(service, question.assignment.course)
    students = [Browser(service, member) for member in enrol(question.assignment.course, service.scaled(LIVE_UPLOADS))]
    cpu_before = cpu_by_part(service)
    regrade = instructor.start_regrade(question.version)
    with ThreadPoolExecutor(1) as background:
        watching = background.submit(instructor.watch, regrade.get_absolute_url())
        # No regrade ends sooner than the engine would, so all of these meet it.
        waits = _live_uploads(question, students, within=2 * engine)
        watching.result()
    service.wait_until_idle()
    cpu = cpu_since(cpu_before, service)
    engine += engine_seconds(suite, files[1::2])

    assert regrade.jobs.filter(grading__score=F("submission__grading__score")).count() == len(work)
    seconds = (regrade.jobs.aggregate(last=Max("finished_at"))["last"] - regrade.created_at).total_seconds()
    what = f"A regrade of {len(work):,} distinct schemes"
    yield Figure(what, seconds, AtMostTimes(1.5), Baseline("the engine alone on two cores", engine))
    yield Figure(f"{what}: upload to visible result meanwhile", max(waits), Under(2), remark=f"slowest of {len(waits)}")
    yield cpu_figure(what, cpu)


def _live_uploads(question, students, within):
    started, waits = time.monotonic(), []
    for turn, (student, sample) in enumerate(zip(students, samples(len(students), {SCHEME: 1}), strict=True)):
        time.sleep(max(0, started + within * turn / len(students) - time.monotonic()))
        waits.append(student.submit(question, sample).seconds)
    return waits
