"""The library's exercises and their solutions."""

import re
from dataclasses import dataclass
from functools import cache

from grader.exercise.library import LIBRARY, library_names
from grader.exercise.model import find_exercise
from grader.exercise.settings import COMPUTED, FREE, TRANSLATOR
from grader.exercise.suites import make_suite, oracle_for
from grader.files.archive import read_path
from grader.judge import grade
from grader.messages import message
from grader.notation.reader import read_scheme
from grader.report.model import Verdict
from grader.sandbox.languages import language_of
from grader.suite.kinds import Kind
from grader.suite.model import Pool, Suite


@dataclass(frozen=True)
class Solution:
    name: str
    verdict: Verdict
    language: str
    files: dict


@cache
def exercise_named(name):
    return find_exercise(LIBRARY / name)


@cache
def lab_names():
    """A lab asks for more than an attribute grammar on one line can check. Its suite takes long to make."""
    return tuple(name for name in library_names() if _is_lab(exercise_named(name)))


def translator_names():
    return tuple(name for name in library_names() if exercise_named(name).settings.ask == TRANSLATOR)


def computed_names():
    return tuple(name for name in library_names() if exercise_named(name).settings.ask in COMPUTED)


def short_names():
    return tuple(name for name in translator_names() if name not in lab_names())


def _is_lab(exercise):
    settings = exercise.settings
    return (
        exercise.model or exercise.checker or exercise.tests or settings.errors.formats or settings.input.layout == FREE
    )


@cache
def solutions_of(name):
    solutions = []
    for path in sorted((LIBRARY / name / "solutions").glob("*/[!._]*")):
        files = read_path(path)
        solutions.append(Solution(path.name, Verdict(path.parent.name), language_of(list(files)) or "scheme", files))
    return tuple(solutions)


@cache
def whole_suite(name):
    return make_suite(exercise_named(name), 0)


def graded_by_rules(name, files):
    """The report on some files, or on a scheme, with the library's whole suite."""
    files = files if isinstance(files, dict) else {"answer.sdt": files.encode() if isinstance(files, str) else files}
    report = grade(exercise_named(name).with_credit("rules"), whole_suite(name), files)
    assert report.staff.fault == ""
    return report


def stated_suite(cases):
    """It says what inputs may look like, so inputs are aimed beyond it."""
    return Suite(0, tuple(cases), (message("inputs.any-character"),))


def examples_only(name):
    exercise = exercise_named(name)
    observations = map(oracle_for(exercise).observe_chosen, exercise.settings.examples)
    return stated_suite(observation.case(Pool.EXAMPLE, Kind.EXAMPLE) for observation in observations)


def first_code_block(statement):
    return re.search(r"```\n(.*?)```", statement, re.DOTALL)[1]


def stated_grammar(exercise):
    """The grammar in the exercise's statement, read as a scheme."""
    return read_scheme(first_code_block(exercise.statement_in("en")), reference=exercise.reference).scheme
