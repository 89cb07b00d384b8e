"""A proof in a report, and the inputs that the solver aims at a scheme."""

import pytest

from grader.judge.answers.scheme import proving
from grader.proof.counterexamples import inputs_for_rare_branches
from grader.report.model import Proof, Verdict
from tests.support.engine.exercises import CALCULATOR, LEFT_RECURSIVE_SUMS, SUMS, changed, exercise_of, graded
from tests.support.engine.proofs import fails_on, scheme_for, translation_of


def test_a_right_scheme_on_another_grammar_is_proved():
    report = graded(LEFT_RECURSIVE_SUMS)
    assert (report.verdict, report.proof) == (Verdict.ACCEPTED, Proof.PROVED)


def test_a_right_scheme_with_no_proof_has_full_marks():
    recursive = "def same(n) = n < 0 ? same(0 - n) : n\n" + changed(SUMS, "num.val", "same(num.val)")
    report = graded(recursive)
    assert (report.verdict, report.score, report.proof) == (Verdict.ACCEPTED, 100, Proof.TESTED)


def test_a_proof_overrides_no_requirement_and_no_limit():
    unmet = graded(LEFT_RECURSIVE_SUMS, settings='require = ["no-left-recursion"]')
    too_large = graded(changed(SUMS, "T.val = num.val", "T.val = num.val; T.unused = 2 ^ (num.val * num.val)"))
    assert (unmet.verdict, unmet.proof) == (Verdict.REQUIREMENT_FAILED, None)
    assert (too_large.verdict, too_large.proof) == (Verdict.MEMORY_LIMIT, None)


def test_a_fault_in_the_prover_costs_only_the_proof(monkeypatch, caplog):
    monkeypatch.setattr(proving, "is_proved", lambda *_: 1 / 0)
    report = graded(SUMS)
    assert (report.score, report.proof) == (100, Proof.TESTED)
    assert "The prover failed" in caplog.text


@pytest.mark.parametrize(
    "test",
    [
        "3 * E1.val + 7 * T.val == 100003",
        "E1.val == 2 * T.val + 5 and T.val > 70000",
        "E1.val mod 1009 == 1000 and T.val mod 997 == 900",
    ],
)
def test_the_solver_reaches_a_branch_that_no_constant_names(test):
    faulty = changed(CALCULATOR, "E.val = E1.val + T.val", f"E.val = {test} ? 0 : E1.val + T.val")
    exercise = exercise_of(CALCULATOR)
    scheme = scheme_for(exercise, faulty)
    found = inputs_for_rare_branches(translation_of(exercise, scheme), ["1", "1+2", "3*4+5"], 2**31 - 1)
    assert any(fails_on(exercise, scheme, text) for text in found)
    report = graded(faulty, CALCULATOR)
    assert (report.verdict, report.proof) == (Verdict.WRONG_ANSWER, None)


def test_a_number_that_is_a_word_of_rejection_is_not_proved_harmless():
    printing = changed(SUMS, "T.val = num.val", "T.val = num.val; print(num.val)")
    assert graded(printing).proof is Proof.PROVED
    assert graded(printing, settings='reject = ["-987654"]').proof is Proof.TESTED
