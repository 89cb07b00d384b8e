"""What is proved, and what must never be."""

import tomllib
from pathlib import Path

import pytest

from grader.report.model import Verdict
from tests.support.engine.exercises import changed
from tests.support.engine.library import exercise_named, short_names, solutions_of
from tests.support.engine.proofs import exercise_with, fails_on, proves, scheme_for

TRAPS = tomllib.loads((Path(__file__).parent / "traps.toml").read_text())
RIGHT = tomllib.loads((Path(__file__).parent / "right_answers.toml").read_text())


@pytest.mark.parametrize("case", RIGHT["case"], ids=lambda case: case["name"])
def test_a_right_answer_is_proved(case):
    exercise = exercise_with(case["reference"], case.get("result", "output"), case.get("compare", "tokens"))
    assert proves(exercise, scheme_for(exercise, case["answer"]))


@pytest.mark.parametrize("rule", ["; x = x || x" * 40, "; x = num.val" + "; x = x * x + 1" * 40, "; x = 2 ^ 99999"])
def test_a_value_that_explodes_ends_the_proof(rule):
    exercise = exercise_with("S -> num { print(num.val) }")
    assert not proves(exercise, scheme_for(exercise, f"S -> num {{ print(num.val); x = 'a' {rule} }}"))


@pytest.mark.parametrize("case", TRAPS["case"], ids=lambda case: case["name"])
def test_a_trap_is_not_proved(case):
    reference = TRAPS["references"].get(case["reference"], case["reference"])
    exercise = exercise_with(reference, case.get("result", "output"), case.get("compare", "tokens"))
    wrong = scheme_for(exercise, case.get("answer") or changed(reference, case["old"], case["new"]))
    assert fails_on(exercise, wrong, case["input"])
    assert not proves(exercise, wrong)
    assert proves(exercise, exercise.reference) is case.get("reference_is_proved", True)


def test_three_quarters_of_the_librarys_accepted_schemes_are_proved():
    proved = {
        f"{name}/{solution.name}": proves(exercise_named(name), scheme_for(exercise_named(name), text.decode()))
        for name in short_names()
        for solution in solutions_of(name)
        if solution.verdict is Verdict.ACCEPTED and solution.language == "scheme"
        for text in solution.files.values()
    }
    assert sum(proved.values()) >= 0.75 * len(proved), [name for name, own in proved.items() if not own]


def test_the_librarys_references_are_proved_against_themselves():
    unproved = [name for name in short_names() if not proves(own := exercise_named(name), own.reference)]
    # A definition makes its labels after the children that inherit them, which is beyond the prover.
    assert unproved == ["if-else-code"]
