"""`verify` on the references of references.toml, and what it says of the inputs that are left out."""

import json
import tomllib
from pathlib import Path

import pytest

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge.verify import verify
from grader.notation.unknown_declarations import unknown_declarations
from grader.report.model import Omission
from grader.report.stored import dump_verification, load_verification
from grader.suite.reference.left_out import Reason
from tests.support.engine.exercises import encoded, exercise_of
from tests.support.engine.suites import scheme_of

REFERENCES = tomllib.loads(Path(__file__).with_name("references.toml").read_text("utf-8"))
QUICK = ("every example is rejected", "it fails on one digit")


def exercise_named(name, **more):
    case = REFERENCES[name]
    settings = f'title = "T"\naccept = "scheme"\nexamples = {json.dumps(case["examples"])}\n{case.get("settings", "")}'
    return load_exercise(encoded({"exercise.toml": settings, "reference.sdt": case["reference"], **more}))


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else pytest.mark.long) for name in REFERENCES]
)
def test_a_reference_is_sound_or_its_faults_are_named(name):
    found, case = verify(exercise_named(name)), REFERENCES[name]
    errors = [each for each in found.diagnostics if each.severity == "error"]
    assert (found.ok, sorted({each.code for each in errors})) == ("errors" not in case, case.get("errors", []))
    assert case.get("says", "") in " ".join(each.text() for each in errors)


def test_what_is_left_out_is_counted_by_reason_and_stored():
    found = verify(exercise_of(settings='accept = "scheme"\nlimits.integer = 500'))
    left_out = found.left_out
    overflow = next(each for each in left_out.reasons if each.reason == "integers")
    assert 0 < overflow.count <= left_out.total < left_out.drawn
    assert int(overflow.example) > 500
    stored = dump_verification(found)
    assert load_verification(stored) == found
    del stored["left_out"]
    assert load_verification(stored).left_out.drawn == 0


def test_every_reason_has_its_words():
    assert [each for each in Reason if "left-out" in Omission(each, 1, "").description.render()] == []


@pytest.mark.long
def test_a_term_that_the_statement_shows_is_meant():
    assert verify(exercise_named("an undefined function gives the answer", **{"statement.md": "Print `gcd(4, 6)`."})).ok


@pytest.mark.long
def test_inputs_that_error_rejects_are_in_both_pools():
    cases = make_suite(exercise_named("error rejects")).cases
    assert {case.pool for case in cases if case.expected is None and case.productions} >= {"probe", "hidden"}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("%skip ~.*\nS -> a\n  %Left +", ["%skip", "%Left"]),
        ("%token w [a-z]+\n%left +\n% a remark\n// %skip\n/*\n%skip\n*/\n%%\nS -> w", []),
        ("S -> num { n = 3; print(num.val\n  %n) }", []),
    ],
)
def test_unknown_declarations(text, names):
    assert [name for name, _ in unknown_declarations(text, scheme_of(text))] == names
