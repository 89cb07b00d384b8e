"""What each method refuses, and the steps that it shows."""

import json

import pytest

from grader.diagnostics import Unusable
from grader.evaluation.trace import MOST_STEPS
from grader.evaluation.translator import METHODS
from grader.values.printing import CELL_WIDTH
from tests.support.engine.translating import case_named, printed, translator_for, translator_of

SUMS = case_named("sums from left to right")
ONE_PASS = ["descent", "ll", "lr"]


def column(run, key):
    return [step[key] for step in run.trace.as_json()["steps"]]


def refusal(make):
    with pytest.raises(Unusable) as raised:
        make()
    return raised.value.diagnostics


@pytest.mark.parametrize(
    ("name", "methods", "said", "code"),
    [
        ("desk calculator", ["descent", "ll"], "not LL(1)", "left-recursion"),
        ("infix to prefix runs only on the tree", ["lr"], "no longer LALR(1)", "marker-conflict"),
        ("several passes from a given root attribute", ONE_PASS, "cannot be placed", "not-l-attributed"),
        ("an action reads a symbol to its right", ONE_PASS, "cannot run it", "reads-right"),
        ("code for the LR value stack", ["passes", "descent", "ll"], "LR value stack", "method-refused"),
    ],
)
def test_a_refusal_gives_its_reason(name, methods, said, code):
    for method in methods:
        diagnostics = refusal(lambda method=method: translator_for(case_named(name), method))
        assert f"`{method}`" in diagnostics[0].text() and said in diagnostics[0].text()
        assert code in {diagnostic.code for diagnostic in diagnostics}


def test_lr_takes_an_ambiguous_grammar_only_with_precedence():
    text = "E -> E1 - E2 { E.v = E1.v - E2.v }\nE -> num { E.v = num.val }"
    assert "not LALR(1)" in refusal(lambda: translator_of(text, "lr"))[0].text()
    assert translator_of("%left -\n" + text, "lr").run("5-3-1").attributes == {"v": "1"}


def test_lr_never_reads_a_stranger_at_the_depth_of_a_missing_attribute():
    text = "S -> A { C.i = A.s } C | B C\nA -> a { A.s = 1 }\nB -> b { B.s = 2 }\nC -> c { print(C.i) }"
    assert "`S -> B C` did not assign it" in refusal(lambda: translator_of(text, "lr"))[1].text()


def test_lr_finds_a_given_attribute_only_under_the_root():
    text = "S -> A S1 | x { print(S.n) }\nA -> a { A.n = 5 }"
    translator = translator_of(text, "lr", inherit={"n": "1"})
    assert (translator.run("x").output, translator.run("ax").status) == ("1\n", "error")


def test_lr_adds_a_marker_where_the_depth_differs():
    text = "S -> a A { C.i = A.s } C | b A B { C.i = A.s } C\nA -> num { A.s = num.val }\nB -> x\nC -> c { print(C.i) }"
    near, far = (translator_of(text, "lr").run(each, trace=True) for each in ("a1c", "b2xc"))
    assert (printed(near), printed(far)) == (["1"], ["2"])
    assert "$ a A c" in column(near, "symbols") and "$ b A B M c" in column(far, "symbols")


def test_tree_lists_a_topological_order():
    run = translator_for(case_named("products with an inherited attribute")).run("3*5", trace=True)
    assert list(zip(column(run, "attribute"), column(run, "value"), column(run, "needs"), strict=True)) == [
        ("digit.lexval", "3", ""),
        ("F.val", "3", "1"),
        ("T'.inh", "3", "2"),
        ("digit.lexval", "5", ""),
        ("F.val", "5", "4"),
        ("T'.inh", "15", "3, 5"),
        ("T'.syn", "15", "6"),
        ("T'.syn", "15", "7"),
        ("T.val", "15", "8"),
    ]


def test_passes_shows_what_each_pass_computes():
    run = translator_for(case_named("several passes from a given root attribute"), "passes").run("xyz", trace=True)
    passes = dict(zip(column(run, "attribute"), column(run, "pass"), strict=True))
    assert passes == {"S.a": "1", "Z.h": "1", "Z.g": "1", "X.c": "2", "X.d": "2", "S.b": "2", "Y.e": "3", "Y.f": "3"}


def test_descent_shows_arguments_and_results():
    run = translator_for(SUMS, "descent").run("9-5", trace=True)
    assert "E() › R(in=9) › R(in=4)" in column(run, "calls")
    assert column(run, "move")[-2:] == ["E returns val=4", "accept"]


def test_ll_shows_action_and_synthesize_records():
    assert column(translator_for(SUMS, "ll").run("9", trace=True), "stack")[:7] == [
        "E ⟨E⟩ $",
        "T ⟨T⟩ {a1} R ⟨R⟩ {a2} ⟨E⟩ $",
        "num {a8} ⟨T⟩ {a1} R ⟨R⟩ {a2} ⟨E⟩ $",
        "{a8}[num.val=9] ⟨T⟩ {a1} R ⟨R⟩ {a2} ⟨E⟩ $",
        "⟨T⟩[val=9] {a1} R ⟨R⟩ {a2} ⟨E⟩ $",
        "{a1}[T.val=9] R ⟨R⟩ {a2} ⟨E⟩ $",
        "R[in=9] ⟨R⟩ {a2} ⟨E⟩ $",
    ]


def test_lr_shows_three_stacks_of_one_height():
    run = translator_for(SUMS, "lr").run("9-5", trace=True)
    stacks = list(zip(column(run, "states"), column(run, "symbols"), column(run, "values"), strict=True))
    assert all(len({len(stack.split()) for stack in step}) == 1 for step in stacks)
    assert ("$ T - T N R", "– 9 – 5 4 4") in [step[1:] for step in stacks]


def test_a_trace_shows_output_and_patches_at_their_steps():
    shown = list(filter(None, column(translator_for(case_named("backpatching"), "lr").run("p", trace=True), "output")))
    assert shown == ["if p goto _\ngoto _", "↺ if p goto 102\n↺ goto 103\nyes\nno"]


@pytest.mark.parametrize("method", ONE_PASS)
def test_a_trace_goes_as_far_as_a_syntax_error(method):
    run = translator_for(SUMS, method).run("9-+", trace=True)
    assert (run.status, column(run, "input")[-1]) == ("rejected", "+ $")
    assert column(run, "move")[-1].startswith("stop: ")


@pytest.mark.parametrize("method", METHODS)
def test_a_long_trace_is_cut_and_says_so(method):
    run = translator_for(SUMS, method).run("1" + "+1" * 400, trace=True)
    assert (run.attributes["val"], len(run.trace.steps), run.trace.truncated) == ("401", MOST_STEPS, True)
    assert max(len(text) for step in run.trace.steps for text in step.texts()) <= CELL_WIDTH
    assert "traces." not in json.dumps(run.trace.as_json("zh"))


def test_one_pass_warns_where_it_moves_an_effect():
    text = "P -> S { S.mine = newlabel() }\nS -> a { print(S.mine, newlabel()) }"
    tree, descent = translator_of(text), translator_of(text, "descent")
    assert (tree.warnings, [each.code for each in descent.warnings]) == ((), ["effect-order"])
    assert translator_for(case_named("declarations"), "lr").warnings == ()
