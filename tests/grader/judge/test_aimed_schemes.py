from collections import Counter
from dataclasses import replace

import pytest

from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.judge.aiming.token_patterns import differences
from grader.judge.answers.scheme.aimed import aimed_at
from grader.judge.running.examination import examine
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Response
from grader.notation.reader import read_scheme
from grader.report.model import Verdict
from grader.report.stored import dump_report, load_report
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import CALCULATOR, SUMS, changed, codes, encoded, exercise_of, graded, suite_of
from tests.support.engine.library import examples_only, exercise_named, solutions_of, stated_suite
from tests.support.engine.rare_faults import SORTS, Planter

WRONG_ON_ONE_NUMBER = changed(SUMS, "T.val = num.val", "T.val = num.val == 4242 ? 0 : num.val")
PLANTED_IN = (
    *("array-types", "c-declarations", "calculator-with-variables", "definition-to-scheme", "desk-calculator"),
    *("infix-to-postfix", "misplaced-actions", "signed-binary", "syntax-trees"),
)
CHAINED = "S -> A\nA -> id = A1 { enter(id.name, A1.val); A.val = A1.val }\nA -> id = E { A.val = E.val; "


class Adder:
    """A submission that is wrong on any input with a 5, and keeps what it is given."""

    def __init__(self):
        self.received = []

    def responses(self, inputs):
        self.received += inputs
        return (Response(str(sum(map(int, text.split("+"))) + ("5" in text))) for text in inputs)


def marking_of(shown, hidden):
    pools = {Pool.PROBE: shown, Pool.HIDDEN: hidden}
    cases = [Case(text, str(sum(map(int, text.split("+")))), pool, "typical") for pool in pools for text in pools[pool]]
    return Marking(exercise_of(), stated_suite(cases))


def test_aimed_inputs_are_new_fair_and_never_hidden_and_they_run_before_the_hidden_ones():
    adder, aimed = Adder(), ["1", "5", "2 + 3", "2147483647+1", "7", "7", "1+55+3"]
    examination = examine(adder, marking_of(["1"], ["5", "8"]), aimed)
    assert adder.received[:3] == ["1", "7", "1+55+3"]
    assert adder.received[-2:] == ["5", "8"] and "5" not in adder.received[:-2]
    assert examination.shown.smallest.case.input == examination.aimed.case.input == "1+5"


@pytest.mark.parametrize(("shown", "left"), [("1", ["6", "7"]), ("5", ["15", "6", "7"])])
def test_they_are_drawn_only_while_nothing_has_failed(shown, left):
    aimed = iter(["15", "6", "7"])
    examine(Adder(), marking_of([shown], ["8"]), aimed)
    assert list(aimed) == left


def test_the_failure_is_explained_and_counts_as_one_more_case():
    report, size = graded(WRONG_ON_ONE_NUMBER), len(suite_of().cases)
    assert (report.verdict, report.passed, report.total) == (Verdict.WRONG_ANSWER, size, size + 1)
    assert (report.counterexample.input, report.counterexample.expected) == ("4242", "4242")
    assert (report.diagnosis.departure.attribute, report.diagnosis.departure.actual) == ("T.val", "0")
    assert (report.staff.aimed, report.staff.failures) == (report.counterexample, ())
    assert codes(report) == ["aimed-input"]
    assert report.staff.suspect_productions == (4,)
    assert report.staff.signature != graded(changed(WRONG_ON_ONE_NUMBER, "4242", "4243")).staff.signature
    assert load_report(dump_report(report)) == report

    cases = (*suite_of().cases, Case("4242", "4242", Pool.PROBE, "typical"))
    in_the_suite = grade(exercise_of(), Suite(0, cases), encoded({"a.sdt": WRONG_ON_ONE_NUMBER}))
    assert 90 < report.score == in_the_suite.score < 99


def test_a_suite_of_an_older_release_grades_as_it_did():
    report = grade(exercise_of(), replace(suite_of(), input_rules=()), encoded({"a.sdt": WRONG_ON_ONE_NUMBER}))
    assert (report.verdict, report.proof) == (Verdict.ACCEPTED, "tested")


def test_the_inputs_do_not_depend_on_the_suite():
    scheme = read_scheme(WRONG_ON_ONE_NUMBER + "T -> ( E ) { T.val = E.val }").scheme
    marking = Marking(exercise_of(), suite_of())
    alone = list(aimed_at(scheme, Marking(exercise_of(), Suite(1, ()))))
    assert set(aimed_at(scheme, marking)) >= set(alone) - {case.input for case in marking.shown}
    assert 20 < len(alone) < 500


@pytest.mark.parametrize(
    ("name", "old", "new", "shown"),
    [
        ("array-types", "C -> ε", "B -> char { B.t = char }\nC -> ε", "char"),
        ("calculator-with-variables", "S -> id = E     { ", CHAINED, "=b="),
        ("calculator-with-variables", "P ->", "%token num 0|[1-9][0-9]*\nP ->", "0"),
        ("calculator-with-variables", "P ->", "%token id (?!foo)[A-Za-z_][A-Za-z0-9_]*\nP ->", "foo"),
        (
            "c-declarations",
            "L -> id       { addtype(id.entry, ",
            "L -> id { addtype(id.entry, id.name == 'n9' ? x : ",
            "n9",
        ),
        ("signed-binary", "-List.value :", "(List.value == 4711 ? 0 : -List.value) :", "-1001001100111"),
        ("desk-calculator", "print(E.val)", "print(E.val == 5040 ? 0 : E.val)", "7"),
        ("misplaced-actions", "S.depth + 1", "S.depth == 36 ? 0 : S.depth + 1", "(" * 37),
        ("binary-fractions", "print(S.v)", "print(S.v == 0.3828125 ? 0 : S.v)", ".0110001"),
    ],
    ids=range(9),
)
def test_a_fault_is_found_with_no_suite_but_the_examples(name, old, new, shown):
    exercise = exercise_named(name)
    text = changed(exercise.texts["reference.sdt"], old, new)
    report = grade(exercise, examples_only(name), encoded({"a.sdt": text}))
    assert report.verdict is Verdict.WRONG_ANSWER
    assert shown in report.staff.aimed.input


def test_a_word_that_the_scheme_computes_is_never_used_as_a_name():
    exercise = exercise_named("syntax-trees")
    leaf = "T.kind = id.name; T.node = T.kind == 'absent' ? 0 : mkleaf(id, id.entry)"
    tested = changed(exercise.texts["reference.sdt"], "T.node = mkleaf(id, id.entry)", leaf)
    computed = changed(tested, "T.node = E.node", "T.kind = 'absent'; T.node = E.node")
    verdicts = [grade(exercise, examples_only("syntax-trees"), encoded({"a.sdt": text})) for text in (tested, computed)]
    assert [report.verdict for report in verdicts] == [Verdict.WRONG_ANSWER, Verdict.ACCEPTED]


def test_patterns_are_told_apart_in_both_directions():
    assert differences(r"\d+", "[0-9]+") == differences("[0-9][0-9]*", "[0-9]+") == ()
    assert {"1.1", "11111"} <= set(differences(r"[0-9]{1,4}(\.[0-9]+)?", "[0-9]+"))


def fates(exercise, suite, witnesses, text, seed):
    """For one fault of each sort: whether the suite caught it, or an aimed input, or neither."""
    planter = Planter(exercise, suite, witnesses, text, seed)
    for faulty in filter(None, map(planter.planted, SORTS)):
        report = grade(exercise, suite, encoded({"a.sdt": faulty}))
        assert report.staff.fault == ""
        yield "suite" if report.staff.failures else "aimed" if report.staff.aimed else "missed"


def test_planted_faults_are_caught():
    cases = suite_of(CALCULATOR).cases
    suite = replace(suite_of(CALCULATOR), cases=cases[:8])
    found = Counter(
        fate for seed in range(3) for fate in fates(exercise_of(CALCULATOR), suite, cases, CALCULATOR, seed)
    )
    assert found["aimed"] >= 9 and not found["missed"]


@pytest.mark.long
def test_nine_in_ten_planted_faults_that_the_suite_passes_are_caught():
    found = Counter()
    for name in PLANTED_IN:
        exercise = exercise_named(name)
        suite, witnesses = make_suite(exercise, 0), make_suite(exercise, 1).cases
        for each in solutions_of(name):
            if each.verdict is Verdict.ACCEPTED and each.name.endswith(".sdt"):
                found.update(fates(exercise, suite, witnesses, each.files[each.name].decode(), name + each.name))
    assert found["aimed"] >= max(9 * found["missed"], 25), found
