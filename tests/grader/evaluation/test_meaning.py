"""When actions run, what names mean, and what a run says when an attribute has no value."""

import pytest

from grader.diagnostics import Unusable
from grader.evaluation.run import Effect
from grader.evaluation.translator import METHODS, Translator
from tests.support.engine.translating import case_named, printed, scheme_of, translator_for, translator_of

ORDERS = {
    "effects keep postorder though a later one is needed first": (
        "S -> A B { A.i = B.s }\nA -> a { print('a', A.i) }\nB -> b { print('b'); B.s = 1 }",
        "a 1|b",
    ),
    "a new name taken early does not reorder the output": (
        "S -> A B { A.i = newlabel() }\nA -> a { print(A.i) }\nB -> b { print('b') }",
        "L1|b",
    ),
    "new names keep postorder and written order": (
        "S -> A B { x = newlabel(); y = newlabel(); B.i = x; A.i = y }\n"
        "A -> a { print(A.i) }\nB -> b { print(B.i, B.s); B.s = newlabel() }",
        "L3|L2 L1",
    ),
    "an effect is taken out of turn only when it must be": (
        "S -> A B { A.i = B.s }\nA -> a { n = n + A.i; print(n) }\nB -> b { n = n + 1; n = n + 1; B.s = n }",
        "4",
    ),
    "written order yields only to a dependency": (
        "S -> A B { A.i = B.s; B.i = newtemp() }\nA -> a { print(A.i, newtemp()) }\n"
        "B -> b { print(B.i, B.s); B.s = newtemp(); print(0) }",
        "t1 t2|t3 t1|0",
    ),
    "an effect runs before an earlier one that needs it": (
        "S -> a b { print(S.x, newtemp()); S.x = newtemp() }",
        "t1 t2",
    ),
    "a rule may be written after its reader": ("S -> a b { print(S.y); S.y = S.x + 1; S.x = 1; print(0) }", "2|0"),
    "the branches of an if are due at different times": (
        "S -> A b { if (1 < 2) { A.i = 5; print(A.s) } else { A.i = 6 } }\nA -> a { A.s = A.i + 1 }",
        "6",
    ),
    "opposite branches may go in opposite orders": (
        "S -> a b { if (1 > 2) { S.x = 1; S.y = S.x } else { S.y = 2; S.x = S.y }; print(S.x, S.y) }",
        "2 2",
    ),
    "a local is used in written order": (
        "S -> A B { t = B.s; A.i = t; t = 7; print(t, A.s) }\nA -> a { A.s = A.i }\nB -> b { B.s = 1 }",
        "7 1",
    ),
    "an attribute may be built up in steps": ("S -> a b { print(S.v); S.v = 1; S.v += 2; if (S.v > 2) S.v = 9 }", "9"),
    "a token may be given an attribute": ("S -> id { print(id.type, id.name); id.type = real }", "real ab"),
}
FAULTS = {
    "inherited attribute set after its symbol": ("aa", "inherited-too-late", "stands after `A`", 2),
    "an action reads a symbol to its right": ("ab", "reads-right", "`B.n` has no value yet", 1),
    "the head's attribute is computed too early": ("xy", "synthesized-too-early", "`S1.n`", 1),
    "a cycle across two productions": ("b", "circular", "B.s → B.i → A.s → B.s", 2),
    "a dropped subscript makes a cycle": ("xx", "circular", "W.size → W.size", 1),
    "a misspelt attribute": ("x", "undefined-attribute", "Did you mean `P.count`?", 1),
    "one production forgets to pass the value up": ("(1)+2", "missing-rule", "`T -> '(' E ')'` did not assign it", 2),
    "nothing gives the root its inherited attribute": ("[x]", "root-inherited", "`N.level`", 1),
    "a rule names a symbol that is not in its production": ("1+2", "unknown-symbol", "`F` is not a symbol", 1),
}


@pytest.mark.parametrize("method", ["tree", "passes"])
@pytest.mark.parametrize("name", ORDERS)
def test_the_order_of_a_definition(name, method):
    text, expected = ORDERS[name]
    assert printed(translator_of(text, method, form="definition").run("ab")) == expected.split("|")


@pytest.mark.parametrize("method", ["tree", "passes"])
@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_shown_at_its_rule(name, method):
    text, code, said, line = FAULTS[name]
    run = translator_for(case_named(name), method).run(text)
    assert (run.status, run.problem.code, run.problem.span.line) == ("error", code, line)
    assert said in run.problem.text()


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("S -> a { S.v = 1; S.v = 2 }", "duplicate-rule"),
        ("S -> a { S.v = 1; if (1 < 2) { S.v = 2 } else { S.v = 3 } }", "duplicate-rule"),
        ("S -> { A.v = 1 } A\nA -> a { A.v = 2 }", "mixed-attribute"),
        ("S -> { n = id.name } id", "reads-right"),
        ("S -> { print(A.truelist) } A\nA -> a { A.truelist = [1] }", "reads-right"),
        ("S -> a { if (1 > 2) S.v = 1; print(S.v) }", "missing-rule"),
    ],
)
def test_further_faults(text, code):
    assert translator_of(text).run("a").problem.code == code


@pytest.mark.parametrize("method", METHODS)
def test_locals_belong_to_one_use_and_globals_to_the_run(method):
    text = "S -> a { mine = newtemp(); seen = seen + 1 } S1 { print(mine, seen) }\nS -> b"
    translator = translator_of(text, method)
    assert printed(translator.run("aab")) == printed(translator.run("aab")) == ["t2 2", "t1 2"]


@pytest.mark.parametrize("method", METHODS)
def test_a_list_that_is_never_assigned_is_empty(method):
    text = "S -> A { B.got = A.nextlist } B\nA -> a | b { A.nextlist = [1] }\nB -> c { print(B.got) }"
    translator = translator_of(text, method)
    assert [printed(translator.run(each)) for each in ("ac", "bc")] == [["[]"], ["[1]"]]


@pytest.mark.parametrize("method", METHODS)
def test_a_false_condition_rejects_before_the_rule_that_it_guards(method):
    text = "S -> num A { condition: num.val != 0; A.i = 6 / num.val; print(A.s) }\nA -> a { A.s = A.i }"
    translator = translator_of(text, method)
    assert printed(translator.run("2a")) == ["3"]
    assert (translator.run("0a").status, translator.run("0a").problem.code) == ("rejected", "condition-false")


@pytest.mark.parametrize("method", METHODS)
def test_a_syntax_error_outranks_a_fault_and_its_output(method):
    translator = translator_of("S -> a { print(1); print(1 / 0) } b c", method)
    assert [(run.status, run.output) for run in map(translator.run, ["abc", "ab", "ab?"])] == [
        ("error", "1\n"),
        ("rejected", ""),
        ("rejected", ""),
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("given", "expected"), [("-1.5", "-0.5"), ("wide", "wide1")])
def test_the_root_inherits_a_number_or_a_text(method, given, expected):
    run = translator_of("S -> a { S.out = S.start + 1 }", method, inherit={"start": given}).run("a")
    assert run.attributes == {"start": given, "out": expected}


def test_an_ambiguous_input_is_marked():
    translator = translator_of("E -> E1 - E2 { E.v = E1.v - E2.v }\nE -> num { E.v = num.val }")
    assert [(run.attributes["v"], run.ambiguous) for run in map(translator.run, ["5-3", "5-3-1"])] == [
        ("2", False),
        ("3", True),
    ]


def test_rounding_reaches_every_number():
    translator = Translator(scheme_of("S -> num { print(num.val / 3 * 3) }"), rounding=lambda number: round(number, 2))
    assert printed(translator.run("1")) == ["0.99"]


def test_an_unknown_method_is_named():
    with pytest.raises(Unusable, match="no method `magic`"):
        translator_of("S -> a", "magic")


def test_the_annotated_tree_has_each_instance_with_what_it_read():
    text = "S -> digit { twice = 2 * digit.val; A.i = twice } A { print(A.s) }\nA -> a { if (A.i > 0) A.s = 1 }"
    token, inherited, synthesized, effect = translator_of(text).run("4a", annotate=True).annotated.order
    assert [(each.node.symbol, each.name, each.value, each.inherited) for each in (token, inherited, synthesized)] == [
        ("digit", "val", "4", False),
        ("A", "i", "8", True),
        ("A", "s", "1", False),
    ]
    assert (inherited.reads, synthesized.reads, effect.reads) == ((token,), (inherited,), (synthesized,))
    assert isinstance(effect, Effect) and effect.printed == ("1",)
    assert (token.statement, synthesized.statement.span.line) == (None, 2)


def test_the_annotated_tree_is_kept_as_far_as_a_failed_run_got():
    run = translator_of("S -> a { S.x = 1; S.y = 1 / 0; S.z = 3 }").run("a", annotate=True)
    assert (run.status, [instance.name for instance in run.annotated.instances]) == ("error", ["x"])
