import json
import re

import pytest

from grader.judge import grade
from grader.judge.answers.scheme import repairing
from grader.repair import search
from grader.report.gradescope import gradescope_results
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import (
    COUNTING,
    FRACTIONS,
    LEFT_RECURSIVE_SUMS,
    LENGTH,
    POSTFIX,
    SUMS,
    changed,
    exercise_of,
    graded,
    suite_of,
)

RULES = 'credit = "rules"'
SWAPPED = changed(SUMS, "R.in - T.val", "T.val - R.in")
SHORT = changed(LEFT_RECURSIVE_SUMS, "E1.val - T.val", "T.val - E1.val")
SIGNED = """\
E -> T R { E.val = T.val + R.val }
R -> + T R1 { R.val = T.val + R1.val }
R -> - T R1 { R.val = 0 - T.val - R1.val }
R -> ε { R.val = 0 }
T -> num { T.val = num.val }
"""


def score(text, reference=SUMS, more=()):
    return graded(text, reference, RULES, more).score


def test_the_manuals_example():
    report = graded(SWAPPED, SUMS, RULES)
    assert (report.verdict, report.score) == ("wrong-answer", 83.4)
    assert "95 × (1 − 0.5/8)² = 83.4" in str(report.scoring)
    assert score(changed(SUMS, "- T.val", "- T.vla")) == 90.3
    assert score(changed(SUMS, "{ R1.in = R.in - T.val }", "")) == 72.7


def test_without_the_key_the_score_is_that_of_the_cases_though_the_line_is_blamed():
    report = graded(SWAPPED)
    assert report.score < 40
    assert report.scoring is None
    assert [blame.line for blame in report.diagnosis.blames] == [3]


def test_the_cases_score_counts_where_it_is_the_better():
    lax = SUMS + "T -> num1 + + num2 { T.val = 0 }"
    report = graded(lax, SUMS, RULES)
    assert report.score == graded(lax).score > 85
    assert report.scoring.id == "repair.cases-are-better"


def test_two_slips_cost_more_than_one():
    assert score(changed(SWAPPED, "R.in + T.val", "R.in * T.val")) < score(SWAPPED)


def test_one_slip_in_a_very_short_scheme_still_scores_sixty():
    assert score(changed(POSTFIX, "{ print(num.val) }", ""), POSTFIX) == 60


@pytest.mark.parametrize("reference", [LENGTH, POSTFIX])
def test_a_bare_grammar_scores_nothing(reference):
    assert score(re.sub(r"\{.*?\}", "", reference), reference) == 0


def test_constant_rules_stay_under_thirty_though_they_can_be_repaired():
    report = graded(changed(LENGTH, "S1.n + 1", "1", "S1.n + 2", "2"), LENGTH, RULES)
    assert report.staff.repair.edits == 2
    assert report.score < 30


@pytest.mark.parametrize(
    "padded",
    [
        SHORT.replace(" }", "; E.junk = 1 }", 3),
        changed(
            SHORT,
            "+ T.val",
            "+ T.val; E.n = E1.n + 1",
            "- E1.val",
            "- E1.val; E.n = E1.n",
            "E.val = T.val }",
            "E.val = T.val; E.n = T.val }",
        ),
        changed(SHORT, "T.val = num.val", "T.a = num.val; T.b = T.a; x = T.b; T.val = x"),
        SHORT + "X -> num X1 { X.v = X1.v + num.val } | num { X.v = num.val; print(X.v) }",
    ],
    ids=["unread", "read-by-itself", "chain", "unreachable"],
)
def test_padding_gains_nothing(padded):
    assert score(padded) == score(SHORT) == 72.7


def test_padding_gains_nothing_behind_a_prompt():
    halving = """\
N -> . Bits { print("Result:", Bits.x) }
Bits -> 0 Bits1 { Bits.x = Bits1.x / 3 }
Bits -> 1 Bits1 { Bits.x = (1 + Bits1.x) / 2 }
Bits -> ε { Bits.x = 0 }
"""
    count = "; Bits.n = Bits1.n + 1"
    padded = changed(halving, "/ 3", f"/ 3{count}", "/ 2", f"/ 2{count}", "x = 0", "x = 0; Bits.n = 0")
    assert score(padded, FRACTIONS) == score(halving, FRACTIONS) == 69.7


def test_what_is_given_earns_nothing_under_any_names():
    given = {"given.sdt": SWAPPED}
    assert score(SWAPPED, more=given) == 0
    by_cases = graded(SWAPPED).score
    assert score(changed(SWAPPED, ".in", ".left", "num.val", "num.val; T.junk = 0"), more=given) == by_cases
    assert score(changed(SWAPPED, "num.val }", "num.val"), more=given) == 0


def test_the_right_value_is_in_the_students_own_terms():
    """The reference's `R.val` is the whole sum, and the student's only that of the rest."""
    report = graded(SIGNED)
    value, numbers = report.diagnosis.departure, list(map(int, re.findall(r"[-+]\d+", report.counterexample.input)))
    assert (value.attribute, value.rule) == ("R.val", "R.val = 0 - T.val - R1.val")
    assert int(value.expected) == sum(numbers)


def test_with_no_repair_another_design_has_no_rule_blamed():
    from_zero = changed(
        FRACTIONS, "S.f = 1", "S.f = 0", "2^(-B.f)", "3^(B.f * B.f + 7) / 11 + B.f", "+ B.v", "* 5 - B.v * B.v"
    )
    report = graded(from_zero, FRACTIONS)
    assert (report.verdict, report.staff.repair) == ("wrong-answer", None)
    assert (report.diagnosis.departure, report.diagnosis.blames) == (None, ())


def test_one_mistake_has_one_signature_under_any_names():
    renamed = changed(SWAPPED, "R", "Rest", ".in", ".sum", "T", "Term")
    one, same, other = (graded(text).staff.repair.signature for text in (SWAPPED, renamed, SIGNED))
    assert one == same != other


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_gradescope_file_has_the_line_and_not_the_repair(language):
    report = graded(changed(COUNTING, "A1.num + 1", "A1.num + 1 + A1.num"), COUNTING, RULES)
    written = json.dumps(gradescope_results(report, suite_of(COUNTING), language=language), ensure_ascii=False)
    (repaired,) = set(report.staff.repair.scheme.splitlines()) - set(report.staff.repair.before.splitlines())
    assert report.diagnosis.blames[0].need.render(language) in written
    assert not re.search(re.escape(re.search(r"\{ (.*) \}", repaired)[1]) + "(?! \\+)", written)


def test_a_fault_in_the_search_costs_the_blame_or_else_the_grading_and_never_marks(monkeypatch):
    by_cases = graded(SWAPPED).score
    monkeypatch.setattr(repairing, "smallest_repair", lambda *_: 1 / 0)
    assert (graded(SWAPPED).score, graded(SWAPPED).staff.repair) == (by_cases, None)
    report = grade(exercise_of(SUMS, RULES), suite_of(SUMS), {"answer.sdt": SWAPPED.encode()})
    assert (report.verdict, report.score) == ("grader-error", None)


def test_with_no_repair_the_references_own_design_has_its_first_wrong_rule_blamed(monkeypatch):
    monkeypatch.setattr(search, "WORK", 0)
    report = graded(SWAPPED)
    assert (report.staff.repair, report.diagnosis.departure.rule) == (None, "R1.in = T.val - R.in")
    assert graded(changed(POSTFIX, "print('-')", "print('+')"), POSTFIX).diagnosis.departure.expected == "-"
    assert graded(SIGNED).diagnosis.departure is None


def test_where_only_hidden_cases_fail_the_repair_is_scored_and_no_line_is_blamed():
    cases = [Case("1+2", "3", Pool.EXAMPLE, "example"), Case("9-5", "4", Pool.HIDDEN, "random")]
    report = grade(exercise_of(SUMS, RULES), Suite(0, tuple(cases)), {"answer.sdt": SWAPPED.encode()})
    assert (report.staff.repair.lines, report.diagnosis.blames) == ((3,), ())
    assert report.score >= 60
