"""An exercise's suite, made once in a process for each seed."""

from functools import lru_cache

from grader.analysis.attributes import attributes_of
from grader.diagnostics import Unusable
from grader.exercise.model import Exercise
from grader.exercise.settings_file import SETTINGS_FILE, fault_at
from grader.messages import message
from grader.suite.build import build_suite
from grader.suite.model import Suite
from grader.suite.reference.oracle import OUTPUT, Oracle


@lru_cache(maxsize=16)
def oracle_for(exercise: Exercise) -> Oracle:
    settings = exercise.settings
    bounds = settings.bounds
    return Oracle(exercise.reference, settings.result, settings.compare, settings.inherit, settings.end_marker, bounds)


@lru_cache(maxsize=16)
def make_suite(exercise: Exercise, seed: int = 0) -> Suite:
    """Unusable if no suite can be made from the reference."""
    return draw_suite(exercise, oracle_for(exercise), seed)


def draw_suite(exercise: Exercise, oracle: Oracle, seed: int) -> Suite:
    """Anew, and by this oracle of the exercise's."""
    settings = exercise.settings
    suite = build_suite(
        oracle,
        seed=seed,
        size=settings.cases,
        examples=settings.examples,
        inputs=settings.inputs,
        rivals=[exercise.given] if exercise.given else [],
    )
    _check_that_it_prints(exercise, suite)
    return suite


def _check_that_it_prints(exercise: Exercise, suite: Suite) -> None:
    """With `result` forgotten, every answer is empty and any parser would be accepted."""
    reference = exercise.reference
    computed = attributes_of(reference)[reference.grammar.start].synthesized
    if exercise.settings.result == OUTPUT and computed and not any(case.expected for case in suite.cases):
        what = message("exercise.prints-nothing", name=computed[0])
        raise Unusable(fault_at(exercise.texts[SETTINGS_FILE], ("result",), what))
