"""The library's labs. Whatever needs a suite is long, and makes each suite once."""

import pytest

from grader.diagnostics import Severity
from grader.exercise.library import LIBRARY
from grader.exercise.suites import make_suite
from grader.grammar.parser import Rejected, parser_for
from grader.judge import grade
from grader.judge.verify import verify
from grader.repair import search
from grader.report.model import Verdict
from grader.sandbox.languages import language_of
from tests.support.engine.library import exercise_named, lab_names, solutions_of, stated_grammar

every_lab = pytest.mark.parametrize("name", lab_names())


@pytest.fixture(autouse=True)
def no_repairs(monkeypatch):
    """They bear on no verdict here."""
    monkeypatch.setattr(search, "WORK", 0)


def skeletons(name):
    return {path: data for path, data in exercise_named(name).starter_files.items() if b"TODO" in data}


def parses(grammar, text):
    try:
        parser_for(grammar).parse(text)
    except Rejected:
        return False
    return True


@every_lab
def test_it_has_skeletons_right_solutions_in_two_languages_and_four_wrong_ones(name):
    right = [solution.language for solution in solutions_of(name) if solution.verdict == Verdict.ACCEPTED]
    assert len(set(right)) >= 2
    assert len(solutions_of(name)) - len(right) >= 4
    assert {language_of([path]) for path in skeletons(name)} >= {"c", "python"}


def test_students_get_the_machine_that_the_checker_uses():
    folder = LIBRARY / "pl0-compiler"
    assert (folder / "starter/machine.py").read_bytes() == (folder / "machine.py").read_bytes()


@pytest.mark.long
@pytest.mark.needs("sandbox", "c", "python")
@every_lab
def test_it_verifies(name):
    verification = verify(exercise_named(name))
    complaints = [each for each in verification.diagnostics if each.severity != Severity.NOTE]
    # Which few mutants survive shifts with any change to the generator. More than a few are an error.
    assert [each.text() for each in complaints if each.code != "surviving-mutant"] == []
    assert verification.ok and verification.mutants.total > 0


@pytest.mark.long
@pytest.mark.needs("sandbox", "c", "python")
@every_lab
def test_on_another_seed_its_statement_solutions_and_skeletons_hold(name):
    exercise, solutions = exercise_named(name), solutions_of(name)
    suite, stated, own = make_suite(exercise, 1), stated_grammar(exercise).grammar, exercise.reference.grammar
    assert [case.input for case in suite.cases if parses(stated, case.input) != parses(own, case.input)] == []
    assert {case.expected is None for case in suite.cases if case.input in exercise.examples} == {True, False}

    found = {solution.name: grade(exercise, suite, solution.files).verdict for solution in solutions}
    for solution in solutions:
        # A wrong interpreter may never end on a program that ends, and which input shows its fault depends on the seed.
        may_spin = [Verdict.TIME_LIMIT] * (solution.verdict is Verdict.WRONG_ANSWER)
        assert found[solution.name] in (solution.verdict, *may_spin), solution.name
    for path, data in skeletons(name).items():
        report = grade(exercise, suite, {path: data})
        assert (report.verdict, report.score < 10) == (Verdict.WRONG_ANSWER, True), path
