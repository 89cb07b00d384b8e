from dataclasses import replace

import pytest

from grader.exercise.suites import oracle_for
from grader.judge import grade
from grader.messages import message
from grader.report.model import Verdict
from grader.suite.audit import audit_mutants
from grader.suite.build import build_suite
from grader.suite.model import Pool, Suite
from grader.suite.mutants.catalog import mutants_of
from grader.suite.mutants.model import Mutation
from grader.suite.mutants.suspect import suspects
from grader.suite.reference.oracle import Oracle
from tests.support.engine.library import exercise_named, solutions_of
from tests.support.engine.suites import REFERENCES, oracle_of, scheme_of, suite_of

SUMS = "sums from left to right"


def answers_of_mutants(name, kind, text):
    oracle = oracle_of(name)
    observation = oracle.observe_chosen(text)
    chosen = [mutant for mutant in mutants_of(oracle) if mutant.kind is kind]
    return {oracle.answer(suspect.run(observation)) for suspect in suspects(oracle, chosen)}


@pytest.mark.parametrize(
    ("name", "kind", "text", "wrong"),
    [
        (SUMS, Mutation.OPERATOR, "9-5", "14"),
        (SUMS, Mutation.OPERAND_ORDER, "9-5", "-4"),
        (SUMS, Mutation.DROPPED_OPERAND, "9-5", "9"),
        (SUMS, Mutation.ASSOCIATIVITY, "9-5-2", "6"),
        (SUMS, Mutation.DROPPED_PRODUCTION, "9-5", None),
        ("syntax trees", Mutation.ASSOCIATIVITY, "a-b-c", "(- a (- b c))"),
        ("syntax trees", Mutation.SUBSCRIPT, "a-b", "(- b b)"),
        ("declared precedence with division", Mutation.ASSOCIATIVITY, "2^3^2", "64"),
        ("declared precedence with division", Mutation.ASSOCIATIVITY, "1+2*3", "9"),
        ("binary fraction", Mutation.CONSTANT, ".1", "1"),
        ("a well-typed program", Mutation.DROPPED_OPERAND, "a:int;a:=b;a:=1", "ok"),
        ("dates", Mutation.BRANCH, "13/1", "fine"),
        ("infix to postfix", Mutation.MOVED_ACTION, "1+2", "1\n+\n2"),
        ("infix to postfix", Mutation.DROPPED_ACTION, "1+2", "1\n2"),
    ],
)
def test_the_usual_mistakes_are_among_the_mutants(name, kind, text, wrong):
    assert wrong in answers_of_mutants(name, kind, text)


def test_actions_are_swapped_only_where_their_order_can_matter():
    oracle = Oracle(scheme_of("S -> a { S.x = 1; S.y = 2; print(1); print(2) }"))
    swapped = suspects(oracle, [mutant for mutant in mutants_of(oracle) if mutant.kind is Mutation.SWAPPED_ACTIONS])
    assert [suspect.run(oracle.observe("a")).output for suspect in swapped] == ["2\n1\n"]


@pytest.mark.parametrize("text", ["(1n", "12n", "1+n", "1"])
def test_some_mutant_accepts_too_much(text):
    oracle = oracle_of("desk calculator")
    looser = [mutant for mutant in mutants_of(oracle) if mutant.kind is Mutation.LOOSER_GRAMMAR]
    assert any(suspect.is_caught_by(oracle.observe(text)) for suspect in suspects(oracle, looser))


HEAVY = ["a well-typed program", "backpatching", "binary fraction", "code for while", "dates"]


@pytest.mark.parametrize("name", ["desk calculator", *(pytest.param(name, marks=pytest.mark.long) for name in HEAVY)])
def test_the_probes_alone_leave_no_survivor(name):
    suite = suite_of(name)
    probes = replace(suite, cases=tuple(case for case in suite.cases if case.pool is Pool.PROBE))
    audit = audit_mutants(oracle_of(name), probes)
    assert [str(survivor.message) for survivor in audit.survivors] == []
    assert audit.killed == audit.total > 30


@pytest.mark.long
def test_a_type_checker_needs_no_inputs_from_its_instructor():
    exercise = exercise_named("type-checking")
    suite = build_suite(oracle_for(exercise), seed=0)
    wrong = [each for each in solutions_of("type-checking") if each.verdict == Verdict.WRONG_ANSWER]
    assert {"index-not-checked.sdt", "sizes-not-compared.sdt"} <= {each.name for each in wrong}
    assert [each.name for each in wrong if grade(exercise, suite, each.files).verdict != each.verdict] == []


def test_the_audit_tells_survivors_from_equivalent_mutants():
    oracle = Oracle(scheme_of("S -> num { print(num.val > 99 ? 99 : num.val) }"))
    audit = audit_mutants(
        oracle, Suite(0, tuple(oracle.case(text, Pool.HIDDEN, "typical") for text in ("", "5", "500")))
    )
    survivor = next(each for each in audit.survivors if each.input == "100")
    assert (survivor.kind, survivor.expected, survivor.actual) == (Mutation.CONSTANT, "99", "100")
    assert "num.val > 100" in survivor.diagnostic().text("zh")
    assert audit.equivalent == 2  # `>= 99` and `> 98` give 99 for 99 as well
    assert audit.total == audit.killed + len(audit.survivors)


def test_a_rival_that_differs_on_few_inputs_is_caught():
    rival = scheme_of(REFERENCES[SUMS]["scheme"].replace("R.in - T.val", "R.in == T.val ? 1 : R.in - T.val"))
    oracle = oracle_of(SUMS)
    suite = build_suite(oracle, seed=0, size=40, rivals=[rival])
    [suspect] = suspects(oracle, mutants_of(oracle, [rival])[:1])
    assert any(suspect.is_caught_by(oracle.observe(case.input)) for case in suite.cases if case.pool is Pool.PROBE)


def test_every_kind_of_mutant_has_a_description():
    assert [kind for kind in Mutation if str(message(f"suite.mutant-{kind}")).startswith("suite.")] == []
