"""What a person waits for at a terminal: `translate` from a cold start, and the making of each library suite."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from grader.exercise.library import LIBRARY
from grader.exercise.model import find_exercise
from grader.exercise.suites import make_suite
from tests.benchmarks.figures import Figure, Under
from tests.benchmarks.rounds import ROUNDS, seconds_of
from tests.support.engine.library import lab_names, short_names

MANAGE = Path(__file__).parents[2] / "manage.py"


def measure() -> Iterator[Figure]:
    _translate()  # writes the compiled modules, as installing does
    start_up = statistics.median(seconds_of(_translate) for _ in range(ROUNDS))
    yield Figure("`translate`, from start to end", start_up, Under(0.5))

    times = {name: seconds_of(make_suite, find_exercise(name), 1) for name in short_names()}
    slowest = max(times, key=times.__getitem__)
    yield Figure(f"the slowest of {len(times)} library suites", times[slowest], Under(5), remark=slowest)
    yield Figure("the median library suite", statistics.median(times.values()))

    times = {name: seconds_of(make_suite, find_exercise(name), 1) for name in lab_names()}
    slowest = max(times, key=times.__getitem__)
    yield Figure(f"the slowest of {len(times)} lab suites", times[slowest], Under(15), remark=slowest)


def _translate() -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, MANAGE, "translate", LIBRARY / "left-to-right-sums/reference.sdt", "9-5+2"]
    subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
