"""What Docker adds to bubblewrap's time: once for a submission, and for each input."""

import statistics
import time
from collections.abc import Iterator

import docker
from grader.sandbox import find_sandbox
from grader.sandbox.model import Ending
from tests.benchmarks import sums
from tests.benchmarks.figures import AtMostTimes, Baseline, Figure
from tests.benchmarks.one_submission import why_unusable

ROUNDS = 15
NOISE = 1.1  # an input is to cost no more, as far as a measurement can tell


def measure() -> Iterator[Figure]:
    if reason := why_unusable("docker", "c") or why_unusable("bubblewrap", "c"):
        yield Figure("C under Docker", None, remark=reason)
        return
    inputs = [case.input for case in sums.short_suite().cases]
    rounds = [(*_seconds("docker", inputs), *_seconds("bubblewrap", inputs)) for _ in range(ROUNDS)]
    start, each, usual_start, usual_each = map(statistics.median, zip(*rounds, strict=True))
    with docker.from_env().api as engine:
        what = f"C under Docker on {engine.info()['Driver']}"
    yield Figure(f"{what}: starting and compiling", start, baseline=Baseline("bubblewrap", usual_start))
    yield Figure(f"{what}: an input", each, AtMostTimes(NOISE), Baseline("bubblewrap", usual_each))


def _seconds(kind: str, inputs: list[str]) -> tuple[float, float]:
    """Until the program is built, and for an input."""
    files = {name: content.decode() for name, content in sums.program("descent.c").items()}
    started = time.perf_counter()
    with find_sandbox(kind).open("c", files) as session:
        built = time.perf_counter()
        endings = {run.ending for run in session.run(inputs)}
        finished = time.perf_counter()
    assert endings == {Ending.EXITED}
    time.sleep(0.3)  # the engine removes a container in the background
    return built - started, (finished - built) / len(inputs)
