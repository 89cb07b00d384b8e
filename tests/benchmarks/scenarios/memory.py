"""A worker's memory, once its caches are full. The scenarios before this one count towards its gradings."""

from tests.benchmarks.figures import AtMostTimes, Baseline, Figure, Under
from tests.benchmarks.scenarios.homework import PYTHON, SCHEME, C, samples
from tests.benchmarks.scenarios.people import enrol, new_question, store_work

GRADINGS = 5000
SETTLED_AFTER = 1000
AT_A_TIME = 500
MIX = {SCHEME: 98, C: 1, PYTHON: 1}  # A scheme is run in the worker's own memory, and a program is not.


def figures(service):
    question = new_question(service)
    processes = set(service.worker_processes())
    students = enrol(question.assignment.course, service.scaled(AT_A_TIME))
    while (missing := service.scaled(GRADINGS) - service.gradings) > 0:
        work = samples(min(missing, len(students)), MIX)
        before = service.gradings
        store_work(question, students[: len(work)], work)
        service.wait_until_idle()
        assert service.gradings > before, "the log no longer tells of gradings"
    assert set(service.worker_processes()) == processes, "a process was replaced, so its growth would not show"

    settled = next(each for each in service.memory if each.gradings >= service.scaled(SETTLED_AFTER))
    last = service.memory[-1]
    what = f"A worker's memory over {last.gradings:,} gradings"
    most = max(each.largest for each in service.memory)
    yield Figure(f"{what}: its largest process", most, Under(200), unit="MB")
    earlier = Baseline(f"after {settled.gradings:,}", settled.largest)
    yield Figure(f"{what}: growth of that process", last.largest, AtMostTimes(1.1), earlier, unit="MB")
    yield Figure(f"{what}: all {len(processes)} processes together", last.whole, unit="MB")
