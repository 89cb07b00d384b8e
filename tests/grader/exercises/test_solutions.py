"""The library's solutions, graded. A full suite takes seconds to make, so most of that is left to the long run."""

import pytest

from grader.diagnostics import Severity
from grader.exercise.suites import make_suite
from grader.grammar.parser import Rejected, parser_for
from grader.judge import grade
from grader.judge.verify import verify
from grader.repair import search
from grader.report.model import Verdict
from tests.support.engine.library import examples_only, exercise_named, short_names, solutions_of, stated_grammar

# One for each comparison in use, and two that are judged by their requirements.
SPREAD = ("syntax-trees", "infix-to-prefix", "c-declarations", "while-code", "inherited-products", "introduce-markers")
SEEDS = range(5)
SAME_ON_ANY_SEED = (Verdict.COMPILE_ERROR, Verdict.REQUIREMENT_FAILED)
WITH_A_GIVEN_SCHEME = [name for name in short_names() if exercise_named(name).given_text]


@pytest.fixture(autouse=True)
def no_repairs(monkeypatch):
    """They bear on no verdict here, and would take most of the time."""
    monkeypatch.setattr(search, "WORK", 0)


def verdicts(name, suite, solutions):
    return {solution.name: grade(exercise_named(name), suite, solution.files).verdict for solution in solutions}


def folders(solutions):
    return {solution.name: solution.verdict for solution in solutions}


def schemes_of(name):
    return [solution for solution in solutions_of(name) if solution.language == "scheme"]


def derives(grammar, text):
    try:
        parser_for(grammar).parse(text)
    except Rejected:
        return False
    return True


def with_its_toolchains(name):
    languages = sorted({solution.language for solution in solutions_of(name)} - {"scheme"})
    return pytest.param(name, marks=[pytest.mark.needs("sandbox", *languages)] if languages else [])


every_exercise = pytest.mark.parametrize("name", [with_its_toolchains(name) for name in short_names()])


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in short_names() if schemes_of(name)])
def test_the_examples_alone_accept_right_schemes_and_find_unmet_requirements(name):
    settled = [each for each in schemes_of(name) if each.verdict in (Verdict.ACCEPTED, *SAME_ON_ANY_SEED)]
    assert verdicts(name, examples_only(name), settled) == folders(settled)


@pytest.mark.parametrize("name", SPREAD)
def test_schemes_get_their_verdicts(name):
    assert verdicts(name, make_suite(exercise_named(name), 0), schemes_of(name)) == folders(schemes_of(name))


@pytest.mark.parametrize("name", WITH_A_GIVEN_SCHEME)
def test_handing_back_the_given_scheme_scores_nothing(name):
    exercise = exercise_named(name)
    report = grade(exercise, examples_only(name), {"answer.sdt": exercise.given_text.encode()})
    assert report.verdict != Verdict.ACCEPTED
    assert report.score == 0


@pytest.mark.long
@every_exercise
def test_it_verifies_and_its_statement_gives_the_language_of_its_suite(name):
    exercise = exercise_named(name)
    verification = verify(exercise)
    complaints = [each for each in verification.diagnostics if each.severity != Severity.NOTE]
    # A few exercises take programs although their requirements can be asked only of schemes.
    assert [each.text() for each in complaints if each.code != "require-bypassed"] == []
    assert verification.ok and verification.mutants.killed == verification.mutants.total > 0

    grammar, cases = stated_grammar(exercise).grammar, make_suite(exercise, 0).cases
    assert [case.input for case in cases if derives(grammar, case.input) == (case.expected is None)] == []


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS[1:])  # `verify` has tried the first
@every_exercise
def test_other_seeds_catch_every_wrong_solution_and_accept_every_right_scheme(name, seed):
    solutions = [each for each in solutions_of(name) if each.verdict not in SAME_ON_ANY_SEED]
    right = [each for each in solutions if each.verdict == Verdict.ACCEPTED and each.language == "scheme"]
    wrong = [each for each in solutions if each.verdict != Verdict.ACCEPTED]
    assert verdicts(name, make_suite(exercise_named(name), seed), right + wrong) == folders(right + wrong)
