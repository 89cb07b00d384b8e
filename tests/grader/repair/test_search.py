import re
from pathlib import Path

import pytest

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.repair import search
from tests.support.engine.exercises import (
    CALCULATOR,
    COUNTING,
    FRACTIONS,
    LEFT_RECURSIVE_SUMS,
    POSTFIX,
    SUMS,
    changed,
    codes,
    encoded,
    graded,
)
from tests.support.engine.library import exercise_named, graded_by_rules, whole_suite
from tests.support.engine.slips import graded_slips, repairs_among
from tests.support.timing import cpu_time

WRITTEN = sorted((Path(__file__).parents[2] / "cases" / "slips").glob("*/*.sdt"))
LEVELS = """\
%left + -
%left *
E -> E1 + E2 { E.val = E1.val + E2.val } | E1 - E2 { E.val = E1.val - E2.val } | E1 * E2 { E.val = E1.val * E2.val }
E -> ( E1 ) { E.val = E1.val } | num { E.val = num.val }
"""
# The exercise, a right answer, the text that slips and what it becomes, its line, and what the student is told.
SLIPS = [
    (SUMS, SUMS, "R.in - T.val", "R.in * T.val", 3, "operator"),
    (SUMS, SUMS, "R.in - T.val", "T.val - R.in", 3, "order"),
    (SUMS, SUMS, "R.in - T.val", "R.in - T.vla", 3, "spelling"),
    (SUMS, SUMS, "R1.in = R.in - T", "R1.i = R.i - T", 3, "spelling"),
    (SUMS, SUMS, "R.in - T.val", "R.in - 1", 3, "constant"),
    (SUMS, SUMS, "R.in - T.val", "R.in", 3, "part-added"),
    (SUMS, SUMS, "R.in + T.val", "R.in + T.val + 1", 2, "part-dropped"),
    (SUMS, SUMS, "R.in - T.val }", "R.in - T.val", 3, "punctuation"),
    (SUMS, SUMS, "E -> T {", "E -> R {", 1, "punctuation"),
    (SUMS, SUMS, "ε { R.val = R.in }", "ε { R.val = 0 }", 4, "rewritten"),
    (SUMS, SUMS, "ε { R.val = R.in }", "ε", 4, "no-rule-for"),
    (SUMS, SUMS, "{ R.in = T.val } R {", "R { R.in = T.val;", 1, "moved"),
    (SUMS, SUMS, "R -> - T { R1.in = R.in - T.val } R1 { R.val = R1.val }\n", "", 3, "production-added"),
    (SUMS, SUMS, "T -> num", "T -> ε { T.val = 0 } | num", 5, "production-dropped"),
    (SUMS, SUMS, "T -> num", "%token num [1-9][0-9]*\nT -> num", 5, "token"),
    (SUMS, LEFT_RECURSIVE_SUMS, "E.val = E1.val - T", "E1.val = E1.val - T", 2, "subscript"),
    (FRACTIONS, FRACTIONS, "S.f = 1", "S.f = 0", 1, "constant"),
    (FRACTIONS, FRACTIONS, "S1.v + B.v", "S1.v + B.f", 2, "attribute"),
    (COUNTING, COUNTING, "Refused!", "Refuse!", 1, "spelling"),
    (POSTFIX, POSTFIX, "print('-')", "print('+')", 2, "text"),
    (POSTFIX, POSTFIX, "num { print(num.val) }", "num", 3, "rule-added"),
    (POSTFIX, POSTFIX, "E -> T R", "E -> T R { print('+') }", 1, "rule-dropped"),
    (CALCULATOR, CALCULATOR, "T1 * F {", "T1 F {", 4, "symbol"),
    (CALCULATOR, CALCULATOR, "( E ) { F.val = E.val }", "( T ) { F.val = T.val }", 6, "symbol"),
    (CALCULATOR, LEVELS, "%left + -", "%right + -", 1, "precedence"),
]


def needs(report):
    return [(blame.line, blame.need.id.removeprefix("repair.")) for blame in report.diagnosis.blames]


@pytest.mark.parametrize(("reference", "right", "old", "new", "line", "need"), SLIPS, ids=[each[5] for each in SLIPS])
def test_one_slip_is_mended_by_one_edit_at_its_line(reference, right, old, new, line, need):
    report = graded(changed(right, old, new), reference, 'credit = "rules"')
    assert needs(report) == [(line, need)]
    assert (report.staff.repair.edits, report.staff.repair.lines) == (1, (line,))
    assert report.score >= 60
    assert report.staff.repair.scheme != report.staff.repair.before


def test_two_slips_take_two_edits_and_the_repaired_text_is_accepted():
    report = graded(changed(SUMS, "R.in + T.val", "R.in * T.val", "num.val }", "num.val"))
    assert needs(report) == [(2, "operator"), (5, "punctuation")]
    assert graded(report.staff.repair.scheme).verdict == "accepted"


@pytest.mark.parametrize("slot", ["tpo-2", "2-top", "top-1"])
def test_a_wrong_slot_in_stack_code(slot):
    code = """\
S -> E { print(val[top]) }
E -> E + num { val[ntop] = val[top-2] + val[top] }
E -> E - num { val[ntop] = val[SLOT] - val[top] }
E -> num
"""
    repair = graded(code.replace("SLOT", slot)).staff.repair
    assert (repair.edits, repair.lines) == (1, (3,))


def test_two_missing_braces_are_two_edits():
    report = graded(changed(LEFT_RECURSIVE_SUMS, "+ T {", "+ T", "- T {", "- T"))
    assert needs(report) == [(1, "punctuation"), (2, "punctuation")]


def test_two_misspelt_words_in_one_rule_are_not_a_wrong_idea():
    report = graded(changed(COUNTING, "Accepted!", "accepted!", "Refused!", "Refused"), COUNTING, 'credit = "rules"')
    assert (needs(report), report.staff.repair.edits) == ([(1, "spelling")], 2)
    assert report.score > 85


ABC = """\
S -> A B C { condition: A.n == B.n and B.n == C.n; S.n = A.n }
A -> A1 a { A.n = A1.n + 1 } | a { A.n = 1 }
B -> B1 b { B.n = B1.n + 1 } | b { B.n = 1 }
C -> C1 c { C.n = C1.n + 1 } | c { C.n = 1 }
"""


@pytest.mark.parametrize(("old", "new", "lines"), [("B.n = 1", "B.n = 0", (3,)), (" + 1", "", (2, 3, 4))])
def test_rules_that_reject_are_mended_and_so_is_a_slip_that_was_copied(old, new, lines):
    exercise = load_exercise(
        encoded({"exercise.toml": 'title = "abc"\nresult = "n"\ncases = 40', "reference.sdt": ABC})
    )
    repair = grade(exercise, make_suite(exercise, 0), encoded({"answer.sdt": changed(ABC, old, new)})).staff.repair
    assert (repair.edits, repair.lines) == (len(lines), lines)


def test_a_new_rule_is_built_from_the_students_own_attributes():
    halving = """\
N -> . Bits { print(Bits.x) }
Bits -> 0 Bits1 { Bits.x = Bits1.x / 2 }
Bits -> 1 Bits1
Bits -> ε { Bits.x = 0 }
"""
    report = graded(halving, FRACTIONS)
    assert str(report.diagnosis.blames[0].need) == "This production has no rule for `Bits.x`."
    assert graded(report.staff.repair.scheme, FRACTIONS).verdict == "accepted"


def test_a_repair_meets_the_requirements_too():
    """Its cases pass, so only the requirement can lead to the edit."""
    products = "T -> T1 * F { T.val = T1.val * F.val }\nT -> F { T.val = F.val }\nF -> digit { F.val = digit.lexval }"
    report = graded_by_rules("inherited-products", products)
    assert (report.verdict, report.passed) == ("requirement-failed", report.total)
    assert "T -> F * T1" in report.staff.repair.scheme


def test_an_edit_that_only_the_short_cases_take_for_right_is_no_repair():
    """Either rule alone is right on every short case."""
    twice = changed(SUMS, "R.in + T.val", "R.in + T.val + (T.val == 4242 ? 1 : 0)", "R.in - T.val", "T.val - R.in")
    report = graded(twice)
    assert report.staff.repair.lines == (2, 3)
    assert graded(report.staff.repair.scheme).verdict == "accepted"


def test_the_search_is_bounded_by_counted_work(monkeypatch):
    wrong = changed(SUMS, "R.in - T.val", "R.in")
    assert graded(wrong).staff.repair == graded(wrong).staff.repair is not None
    monkeypatch.setattr(search, "WORK", 5000)
    assert graded(wrong).staff.repair is None


def test_under_rules_a_mistyped_terminal_is_a_slip_but_a_strange_one_is_a_doubt():
    misspelt, rules = changed(SUMS, "T -> num", "T -> nmu"), 'credit = "rules"'
    assert needs(graded(misspelt, SUMS, rules)) == [(5, "spelling")]
    assert needs(graded(changed(SUMS, "R -> +", "R -> '&'"), SUMS, rules)) == [(2, "symbol")]
    assert "doubtful-reading" in codes(graded(changed(SUMS, "T -> num", "T -> num '#'"), SUMS, rules))
    assert "doubtful-reading" in codes(graded({"answer.md": misspelt}, SUMS, rules))
    assert "doubtful-reading" in codes(graded(misspelt))


@pytest.mark.long
@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("exercise", "old", "new"),
    [
        ("stack-code", "print(stack[top].val) }", "print(f(stack[top].val)) }\ndef f(x) = f(x + 1) + f(x)"),
        ("left-to-right-sums", "R.in - T.val", " * ".join(["R.in - T.val"] * 45)),
    ],
    ids=["endless", "long-rule"],
)
def test_costly_schemes_are_charged_for_what_they_cost(exercise, old, new):
    scheme = changed(exercise_named(exercise).texts["reference.sdt"], old, new)
    whole_suite(exercise)
    with cpu_time() as spent:
        assert graded_by_rules(exercise, scheme).verdict != "accepted"
    assert spent.seconds < 10


@pytest.mark.long
def test_written_slips_are_marked_as_slips():
    missed = []
    for file in WRITTEN:
        report = graded_by_rules(file.parent.name, file.read_bytes())
        assert report.score >= 60, file
        assert graded_by_rules(file.parent.name, report.staff.repair.scheme).verdict == "accepted", file
        if int(re.search(r"\.line(\d+)\.", file.name)[1]) not in report.staff.repair.lines:
            missed.append(file.stem)
    assert len(missed) <= len(WRITTEN) // 10, missed


@pytest.mark.long
@pytest.mark.parametrize(("count", "seeds", "least"), [(1, range(2000, 2400), 0.95), (2, range(2000, 2100), 0.7)])
def test_random_slips_are_repaired_at_their_lines(count, seeds, least):
    slips = graded_slips(seeds, count)
    repaired, placed = repairs_among(slips)
    assert len(slips) > 0.9 * len(seeds)
    assert repaired >= least * len(slips)
    assert placed >= 0.9 * repaired
