"""The engine's own time for a pile of submissions: no queue, no database, a process for each core."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

from grader.exercise.model import load_exercise
from grader.judge import grade
from submissions.serve.memory import settle_memory
from tests.benchmarks.scenarios.homework import EXERCISE, SAMPLES, SCHEME
from tests.benchmarks.scenarios.stack import PROCESSES


def engine_seconds(suite, submissions):
    shares = [submissions[first::PROCESSES] for first in range(PROCESSES)]
    with ProcessPoolExecutor(PROCESSES, multiprocessing.get_context("spawn")) as processes:
        return sum(processes.map(_seconds_to_grade, [suite] * PROCESSES, shares)) / PROCESSES


def _seconds_to_grade(suite, submissions):
    exercise = load_exercise(EXERCISE)
    for sample in SAMPLES:  # The workers, too, have loaded all that they need by now.
        if sample.suffix == SCHEME:
            grade(exercise, suite, {sample.name: sample.text.encode()})
    settle_memory()
    started = time.perf_counter()
    for files in submissions:
        assert grade(exercise, suite, files).score is not None
    return time.perf_counter() - started
