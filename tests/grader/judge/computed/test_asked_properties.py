import pytest

from grader.analysis.analyze import analyze
from grader.judge.answers.properties.answer import witnesses
from grader.judge.verify import verify
from tests.support.computed import PRODUCTS, computed, graded_answer, places, right_answer
from tests.support.engine.library import exercise_named, short_names

# Each A alone is harmless, though merged they would close a cycle.
NEARLY = """S -> A { A.i = A.t; A.j = A.s; S.v = 0 }
A -> a { A.s = A.i; A.t = 1 }
A -> b { A.t = A.j; A.s = 1 }
"""


def claims(exercise):
    return [claim["holds"] for claim in right_answer(exercise)["properties"].values()]


@pytest.mark.parametrize(
    ("name", "true"),
    [
        ("classify-offsets", [False, True, False]),
        ("classify-assignments", [False] * 3),
        ("classify-boxes", [False, False, True]),
    ],
)
def test_the_librarys_answers(name, true):
    assert claims(exercise_named(name)) == true


def test_it_agrees_with_the_analysis():
    for name in (name for name in short_names() if not name.startswith("stack-code")):
        exercise = computed("properties", exercise_named(name).texts["reference.sdt"])
        found = analyze(exercise.reference).properties
        assert claims(exercise) == [found["s-attributed"], found["l-attributed"], not found["noncircular"]], name


def test_exactly_the_rules_on_a_real_cycle_count():
    assert claims(computed("properties", NEARLY)) == [False, False, False]
    circular = computed("properties", NEARLY + "A -> c { A.s = A.i; A.t = A.j }\n")
    assert set(witnesses(circular)["circular"]) == {
        *("S -> A: A.i = A.t", "S -> A: A.j = A.s", "A -> c: A.s = A.i", "A -> c: A.t = A.j")
    }
    assert verify(circular).ok


def test_any_rule_that_breaks_it_is_right_and_another_earns_half():
    exercise = computed("properties", PRODUCTS)

    def report_on(rule):
        answer = right_answer(exercise)
        answer["properties"]["s-attributed"]["rule"] = rule
        return graded_answer(exercise, answer)

    assert (
        report_on("T' -> * F T'1: T'1.inh = T'.inh * F.val").score
        == report_on("T -> F T': T'.inh = F.val").score
        == 100
    )
    other = report_on("T -> F T': T.val = T'.syn")
    assert (other.score, places(other)) == (90, (["s-attributed.rule"], []))
    assert report_on("T -> F T': gone = 1").is_doubtful


@pytest.mark.parametrize(
    ("rules", "true", "inherited"),
    [
        ("A.s = B.i + C.s", [False, True, False], []),
        ("A.s = B.i + C.s; D.i = A.i + B.s", [False, True, False], ["D.i"]),
        ("A.s = B.s + D.s", [True, True, False], []),
        ("A.s = D.i; B.i = A.s + C.s; C.i = B.s; D.i = B.i + C.i", [False, False, True], ["B.i", "C.i", "D.i"]),
        ("A.s = 1; B.i = B.s", [False, False, False], ["B.i"]),
        ("A.s = A.base + C.width", [False, True, False], []),
    ],
)
def test_the_rules_of_one_production_make_a_question(rules, true, inherited):
    exercise = computed("properties", f"A -> B C D {{ {rules} }}")
    right = right_answer(exercise)
    assert claims(exercise) == true
    assert right["attributes"] == {"A.s": "synthesized"} | dict.fromkeys(inherited, "inherited")
    assert all(rule.startswith("A -> B C D: ") for rules in witnesses(exercise).values() for rule in rules)
    verification = verify(exercise)
    assert verification.ok and {each.code for each in verification.diagnostics} == {"assumed-attribute"}


def test_an_attribute_may_be_both_or_given():
    mixed = computed("properties", "S -> A { A.x = S.base; S.v = A.x }\nA -> a { A.x = 2 }\n", "[inherit]\nbase = 2\n")
    assert right_answer(mixed)["attributes"] == {"S.v": "synthesized", "S.base": "inherited", "A.x": "both"}
    assert verify(mixed).ok


@pytest.mark.parametrize("direction", ["inherited", "synthesized", "both"])
@pytest.mark.parametrize("holds", [True, False])
def test_ticking_one_column_earns_little(direction, holds):
    exercise = computed("properties", PRODUCTS)
    right = right_answer(exercise)
    ticks = {"attributes": dict.fromkeys(right["attributes"], direction)}
    ticks["properties"] = {name: {"holds": holds} for name in right["properties"]}
    assert graded_answer(exercise, right | ticks).score <= 20
