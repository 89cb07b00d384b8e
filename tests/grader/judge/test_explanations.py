import pytest

from grader.report.stored import dump_report
from tests.support.engine.exercises import (
    CALCULATOR,
    COUNTING,
    FRACTIONS,
    LEFT_RECURSIVE_SUMS,
    LENGTH,
    POSTFIX,
    SUMS,
    changed,
    graded,
    patterns,
)

RIGHT_RECURSIVE = changed(
    LEFT_RECURSIVE_SUMS, "E1 + T", "T + E1", "E1 - T", "T - E1", "E1.val - T.val", "T.val - E1.val"
)
FLAT = changed(CALCULATOR, "T -> T1 * F { T.val = T1.val * F.val }", "E -> E1 * T { E.val = E1.val * T.val }")
ONE_LEVEL = CALCULATOR.replace("( E ) { F.val = E.val }", "( G ) { F.val = G.val }") + changed(
    CALCULATOR, "F -> ( E ) { F.val = E.val }\n", "", "E", "G", "T", "U", "F", "H"
)
MISTAKES = {
    "groups-right": (SUMS, RIGHT_RECURSIVE),
    "groups-right in postfix": (
        POSTFIX,
        changed(POSTFIX, "{ print('+') } R", "R { print('+') }", "{ print('-') } R", "R { print('-') }"),
    ),
    "no-precedence": (CALCULATOR, FLAT),
    "operands-swapped": (SUMS, changed(SUMS, "R.in - T.val", "T.val - R.in")),
    "always-off-by-one": (LENGTH, changed(LENGTH, "S.n = 0", "S.n = 1")),
    "off-by": (LENGTH, changed(LENGTH, "S.n = 0", "S.n = 7")),
    "off-by-factor": (FRACTIONS, changed(FRACTIONS, "S.f = 1", "S.f = 0")),
    "wrong-sign": (SUMS, changed(SUMS, "E.val = R.val", "E.val = -R.val")),
    "only-nested": (CALCULATOR, ONE_LEVEL),
    "only-multi-digit": (SUMS, changed(SUMS, "num", "digit")),
    "only-with": (SUMS, changed(SUMS, "R.in + T.val", "R.in + 2 * T.val + 1")),
    "rejects-empty": (LENGTH, changed(LENGTH, "S -> ε { S.n = 0 }", "S -> a { S.n = 1 } | b { S.n = 2 }")),
    "accepts-empty": (SUMS, SUMS + "E -> ε { E.val = 0 }"),
    "accepts-cut-short": (SUMS, SUMS + "R -> + { R.val = R.in } | - { R.val = R.in }"),
    "swapped": (COUNTING, changed(COUNTING, "B.num = 0 then", "B.num != 0 then")),
    "letter-case": (COUNTING, changed(COUNTING, "Accepted", "accepted")),
    "punctuation": (COUNTING, changed(COUNTING, "!", "")),
    "out-of-order": (POSTFIX, changed(POSTFIX, "T { print('+') }", "{ print('+') } T")),
    "constant": (SUMS, changed(SUMS, "E.val = R.val", "E.val = 6")),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_the_pattern_is_named(name):
    reference, scheme = MISTAKES[name]
    assert patterns(graded(scheme, reference)) == [name.split()[0]]


def test_a_threshold_is_no_greater_than_the_shrunk_counterexample():
    counted = changed(SUMS, "T.val = num.val", "T.val = num.val; n = n + 1 + len(num.lexeme)")
    report = graded(changed(counted, "E.val = R.val", "E.val = n > 41 ? 123456 : R.val"))
    (pattern,) = report.diagnosis.patterns
    assert (pattern.id, pattern.arguments) == ("patterns.only-long", {"length": len(report.counterexample.input)})


def test_no_pattern_is_named_without_clear_evidence():
    report = graded(changed(SUMS, "E.val = R.val", "E.val = R.val mod 3 = 0 ? R.val * R.val + 5 : R.val"))
    assert report.counterexample
    assert patterns(report) == []


@pytest.mark.needs("graphviz")
def test_the_first_wrong_attribute_comes_with_the_students_rule():
    report = graded(changed(SUMS, "R.in - T.val", "R.in * T.val"))
    departure = report.diagnosis.departure
    assert (departure.attribute, departure.rule, departure.span.line) == ("R1.in", "R1.in = R.in * T.val", 3)
    assert (departure.expected, departure.actual) == (report.counterexample.expected, report.counterexample.actual)
    assert "<svg" in report.diagnosis.tree_svg
    assert report.staff.suspect_productions == (2,)
    assert "R.in - T.val" not in str(dump_report(report) | {"staff": None})


def test_names_and_the_order_of_productions_do_not_matter():
    scheme = """\
    Goal -> Sum { Goal.v = Sum.v }
    Rest -> ε { Rest.out = Rest.acc }
    Rest -> - Term { Rest1.acc = Rest.acc + Term.v } Rest1 { Rest.out = Rest1.out }
    Rest -> + Term { Rest1.acc = Rest.acc + Term.v } Rest1 { Rest.out = Rest1.out }
    Sum -> Term { Rest.acc = Term.v } Rest { Sum.v = Rest.out }
    Term -> num { Term.v = num.val }
    """
    report = graded(scheme)
    assert (report.diagnosis.departure.attribute, report.diagnosis.departure.span.line) == ("Rest1.acc", 3)
    assert report.staff.suspect_productions == (2,)


def test_a_rule_that_only_hands_a_mistake_on_is_not_blamed():
    assert graded(changed(FRACTIONS, "S.f = 1", "S.f = 0"), FRACTIONS).diagnosis.departure.rule == "S.f = 0"


def test_another_convention_is_not_blamed():
    from_zero = changed(FRACTIONS, "S.f = 1", "S.f = 0", "-B.f", "-B.f - 1", "S1.v + B.v", "S1.v - B.v")
    assert graded(from_zero, FRACTIONS).diagnosis.departure.attribute == "S.v"


def test_a_wrong_print_is_pointed_at():
    departure = graded(changed(POSTFIX, "print('-')", "print('+')"), POSTFIX).diagnosis.departure
    assert (departure.attribute, departure.expected, departure.actual) == ("print", "-", "+")


@pytest.mark.needs("graphviz")
def test_another_grammar_gets_its_tree_and_its_own_rule():
    report = graded(changed(LEFT_RECURSIVE_SUMS, "E1.val - T.val", "E1.val"))
    assert (report.diagnosis.departure.rule, "<svg" in report.diagnosis.tree_svg) == ("E.val = E1.val", True)
    assert report.staff.suspect_productions == (2,)


def test_one_mistake_has_one_signature_whatever_the_grammar():
    def signature(scheme, *change):
        return graded(changed(scheme, *change)).staff.signature

    adds = signature(SUMS, "R.in - T.val", "R.in + T.val")
    assert adds == signature(LEFT_RECURSIVE_SUMS, "E1.val - T.val", "E1.val + T.val")
    above, below = (signature(SUMS, "E.val = R.val", f"E.val = R.val {sign} 1") for sign in "+-")
    assert len({adds, above, below}) == 3
