import pytest

from grader.evaluation.translator import Translator
from grader.transform.targets import LANGUAGES, TARGETS, transform
from tests.support.engine.cases import cases_with
from tests.support.engine.random_schemes import random_scheme
from tests.support.engine.transforming import answers_of, refusal_of, rewritten_alike
from tests.support.engine.translating import scheme_of

CASES = [
    pytest.param(
        case,
        target,
        id=f"{case['name']}-{target}",
        marks=[pytest.mark.needs("sandbox", target)] * (target in LANGUAGES),
    )
    for case in (each.values[0] for each in cases_with("transforms"))
    for target in case["transforms"]
]


@pytest.mark.parametrize(("case", "target"), CASES)
def test_the_cases_transforms(case, target):
    scheme, inputs = scheme_of(case["scheme"]), [text for text, _ in case["runs"]]
    if target in LANGUAGES:
        answers = [answer.split() for answer in answers_of(transform(scheme, target).text, target, inputs)]
        assert answers == [answer.replace("REJECTED", "syntax error").split() for _, answer in case["runs"]]
    else:
        rewritten_alike(scheme, target, inputs)


@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 16))])
def test_every_transformation_keeps_the_behaviour_of_random_schemes(seed):
    state = bool(seed % 2)
    for made, targets in [
        (random_scheme(seed, state=state), ("markers", "stack-code")),
        (random_scheme(seed, form="definition", state=state), ("scheme", "markers", "stack-code")),
        (random_scheme(seed, attribution="s", left_recursive=True, state=state), ("no-left-recursion", "markers")),
        (random_scheme(seed, attribution="s", form="definition", left_recursive=True), ("no-left-recursion",)),
    ]:
        for target in targets:
            rewritten_alike(made.scheme, target, made.inputs + made.near_misses)


def test_each_inherited_rule_goes_just_before_its_symbol():
    text = rewritten_alike(
        "S -> A B { S.v = B.v; B.i = A.v; A.i = 2 }\nA -> a { A.v = A.i }\nB -> b { B.v = B.i + 1 }", "scheme", ["ab"]
    )
    assert text.splitlines()[0] == "S -> { A.i = 2 } A { B.i = A.v } B { S.v = B.v }"


@pytest.mark.parametrize("target", ["scheme", "markers", "stack-code", "python"])
def test_a_definition_that_is_not_l_attributed_is_refused_at_the_rule(target):
    _, text = refusal_of("S -> A B { A.i = B.v; S.v = A.v }\nA -> a { A.v = A.i }\nB -> b { B.v = 1 }", target)
    assert "A.i" in text and "B.v" in text


@pytest.mark.parametrize("target", TARGETS)
def test_a_scheme_with_an_error_is_refused_with_that_error(target):
    assert refusal_of("P -> x P1 { P.count = P1.cuont + 1 }\nP -> ε { P.count = 0 }", target)[0] == "undefined"


def test_placing_that_would_change_what_a_global_holds_is_refused_with_an_input():
    reason, text = refusal_of("S -> A { A.i = count; print(A.v) }\nA -> a { count = count + 1; A.v = A.i }", "scheme")
    assert (reason, "`a`" in text) == ("effect-order", True)


def test_placing_that_only_renumbers_labels_warns():
    made = transform(
        scheme_of("S -> A { A.next = newlabel(); print(A.code) }\nA -> a { L = newlabel(); A.code = L || A.next }"),
        "scheme",
    )
    assert [each.code for each in made.diagnostics] == ["renumbered"]
    assert Translator(scheme_of(made.text)).run("a").output == "L2 L1\n"


@pytest.mark.parametrize(("new", "names"), [("newlabel", "L[12]"), ("newtemp", "t[12]")])
def test_a_sample_input_that_spells_a_generated_name_is_no_reason_to_refuse(new, names):
    rules = f"S -> A {{ A.next = {new}(); print(A.code) }}\nA -> id {{ x = {new}(); A.code = x || A.next || id.name }}"
    made = transform(scheme_of(f"%token id [a-z]|{names}\n{rules}"), "scheme")
    assert [each.code for each in made.diagnostics] == ["renumbered"]


def test_placing_says_nothing_where_dependencies_force_the_same_order():
    made = transform(scheme_of("S -> A { A.next = newlabel() }\nA -> a { print(A.next, newlabel()) }"), "scheme")
    assert made.diagnostics == ()


@pytest.mark.parametrize("target", ["scheme", "no-left-recursion", "markers", "stack-code"])
def test_an_attribute_given_to_the_root_can_be_left_open(target):
    source = "S -> L { L.k = S.k; S.v = L.v }\nL -> L1 x { L1.k = L.k; L.v = L1.v + L.k }\nL -> x { L.v = L.k }"
    rewritten_alike(source, target, ["x", "xxx"], inherit={"k": "5"})


def test_an_attribute_given_to_the_root_can_be_written_in():
    scheme = scheme_of("N -> [ { N1.depth = N.depth + 1 } N1 ] | x { print(N.depth) }")
    made = transform(scheme, "stack-code", inherit={"depth": "-3"})
    assert Translator(scheme_of(made.text), "lr").run("[[x]]").output == "-1\n"


def test_a_text_that_has_the_form_already_comes_back_with_a_note():
    stack_code = "E -> E + digit { stack[top-2].val = stack[top-2].val + stack[top].val; top = top - 2 } | digit"
    for source, target in [
        ("S -> a { print(1) } b", "scheme"),
        ("S -> a { print(1) } S | ε", "no-left-recursion"),
        (stack_code, "stack-code"),
    ]:
        made = transform(scheme_of(source), target)
        assert [each.code for each in made.diagnostics] == ["unchanged"]
        assert scheme_of(made.text) == scheme_of(source)
    assert refusal_of(stack_code, "no-left-recursion")[0] == "from-stack-code"


def test_wrong_options_are_named():
    assert refusal_of("S -> a", "pascal")[0] == "no-such-target"
    assert refusal_of("S -> a", "markers", on_the_fly=True)[0] == "programs-only"
