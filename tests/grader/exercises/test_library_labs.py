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
@pytest.mark.timeout(900)
@every_lab
def test_it_verifies_as_it_is_stated_and_its_skeletons_build_but_earn_little(name):
    exercise = exercise_named(name)
    verification = verify(exercise)
    assert [each.text() for each in verification.diagnostics if each.severity != Severity.NOTE] == []
    assert verification.ok and verification.mutants.killed == verification.mutants.total > 0

    suite, stated, own = make_suite(exercise, 0), stated_grammar(exercise).grammar, exercise.reference.grammar
    assert [case.input for case in suite.cases if parses(stated, case.input) != parses(own, case.input)] == []
    assert {case.expected is None for case in suite.cases if case.input in exercise.examples} == {True, False}
    for path, data in skeletons(name).items():
        report = grade(exercise, suite, {path: data})
        assert (report.verdict, report.score < 10) == (Verdict.WRONG_ANSWER, True), path


@pytest.mark.long
@pytest.mark.needs("sandbox", "c", "python")
@pytest.mark.timeout(900)
@every_lab
def test_its_solutions_get_their_verdicts_on_another_seed(name):
    exercise, solutions = exercise_named(name), solutions_of(name)
    suite = make_suite(exercise, 1)
    found = {solution.name: grade(exercise, suite, solution.files).verdict for solution in solutions}
    assert found == {solution.name: solution.verdict for solution in solutions}
