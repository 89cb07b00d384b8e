from random import Random

import pytest

from grader.analysis.analyze import analyze
from grader.analysis.attributes import Attributes, attributes_of
from grader.analysis.names import Names, names_of
from grader.analysis.properties import PROPERTIES, reasons_against
from grader.analysis.requirements import OF_SCHEMES, unmet
from grader.analysis.rules import rules_of
from grader.notation.reader import read_scheme
from grader.notation.scheme import Form
from tests.support.engine.analysis import analysed, random_flow, read
from tests.support.engine.cases import cases_with
from tests.support.engine.grammars import random_grammar

SUM = "E -> E1 - T {E.v = E1.v - T.v}\nE -> T {E.v = T.v}\nT -> num {T.v = num.val}"


@pytest.mark.parametrize("case", cases_with("properties", "codes"))
def test_the_cases(case):
    form = Form(case["form"]) if "form" in case else None
    reading = read_scheme(case["scheme"], form=form, tokens=case.get("tokens", {}))
    diagnostics = reading.diagnostics
    if reading.scheme:
        analysis = analyze(reading.scheme, inherit=case.get("inherit", ()))
        assert case.get("properties", {}).items() <= analysis.properties.items()
        diagnostics += analysis.diagnostics
        if case.get("codes") == []:
            assert [each.text() for each in analysis.diagnostics] == []
    assert set(case.get("codes", ())) <= {each.code for each in diagnostics}


def test_a_property_fails_exactly_where_there_is_a_reason():
    seen = set()
    for seed in range(60):
        random = Random(seed)
        scheme = random_flow(random_grammar(random), random, left_to_right=seed % 2)
        for name, held in analyze(scheme).properties.items():
            assert held == (not reasons_against(name, scheme)), (seed, name)
            seen.add((name, held))
    assert {(name, held) for name in PROPERTIES for held in (True, False)} - seen == {("postfix", False)}


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("S -> A {A.i = 1}\nA -> a {print(A.i)}", "s-attributed", "`A.i = 1`"),
        ("S -> A B {A.i = B.v}\nA -> a\nB -> b {B.v = 1}", "l-attributed", "to the right of `A`"),
        ("S -> A B {x = B.v; A.i = x}\nA -> a\nB -> b {B.v = 1}", "l-attributed", "depend on `B.v`"),
        ("S -> A {S.v = 1; A.i = S.v}\nA -> a", "l-attributed", "synthesized attribute of the head"),
        ("S -> A {A.i = A.v}\nA -> a {A.v = 1}", "l-attributed", "itself synthesizes"),
        ("S -> A {A.i = A.j; A.j = A.i}\nA -> a", "l-attributed", "closes a cycle"),
        ("S -> x A\nA -> a b | a c", "ll1", "`x • ab`, `x • ac`"),
        ("S -> A a\nA -> a | ε", "ll1", "`• aa`, `• a`"),
        ("E -> E + E | a", "lalr1", "`a+a • +a`"),
        ("S -> A x y | B x z\nA -> a\nB -> a", "lalr1", "`a • xy`, `a • xz`"),
        ("S -> A a | b\nA -> S c", "no-left-recursion", "`S -> A a`, `A -> S c`"),
        ("S -> a {print(1)} b", "postfix", "`print(1)`"),
        (SUM, "one-pass-ll", "`E` is left-recursive"),
        ("S -> a {print(stack[top].val)}", "one-pass-ll", "value stack"),
        ("E -> {print(1)} E + a | a", "one-pass-lr", "`E -> M E + a`"),
    ],
)
def test_the_reason_names_the_rule_or_an_input(text, name, words):
    reason = analysed(text).explanations[name][0]
    assert words in reason.text()
    assert reason.span and "analysis." not in reason.text("zh")


def test_first_and_follow_are_shown_as_in_the_textbook():
    analysis = analysed("S -> A b A\nA -> a | ε")
    assert analysis.first == {"S": ("a", "b"), "A": ("a", "ε")}
    assert analysis.follow == {"S": ("$",), "A": ("b", "$")}


def test_attributes_take_their_direction_from_where_they_are_set():
    found = attributes_of(read("S -> A {A.i = S.given; S.v = A.s}\nA -> a {A.t = 1; A.s = A.i}"))
    assert found == {"S": Attributes((), ("v",), ("given",)), "A": Attributes(("i",), ("t", "s"))}


def test_words_are_constants_locals_or_globals():
    text = "def f(x) = x + base\nS -> num {base = 1; t = nil; n += 1; if num.val > 1 then u = 1; print(t, u, f(1))}"
    assert names_of(read(text)) == Names({"nil"}, {"t"}, {"base", "n", "u"})


@pytest.mark.parametrize(
    ("statement", "is_effect"),
    [
        *[(text, True) for text in ("gen('x')", "S.v = newtemp()", "S.v = nextinstr", "S.v = lookup(1)", "n += 1")],
        ("S.v = fresh(1)", True),
        *[(text, False) for text in ("S.v = gen('x')", "t = 1", "S.v = max(1, nil)")],
    ],
)
def test_effects(statement, is_effect):
    scheme = read(f"def fresh(x) = made(x)\ndef made(x) = x || newlabel()\nS -> a {{{statement}}}")
    assert rules_of(scheme)[0][0].is_effect == is_effect


MARKED = "S -> M {A.i = M.s} A\nA -> a {print(A.i)}\nM -> ε {M.s = 1}"


@pytest.mark.parametrize(
    ("name", "text", "reference", "words"),
    [
        ("same-grammar", "X -> Y\nY -> num\nX -> X '-' Y", SUM, None),
        ("same-grammar", "E -> T - E | T\nT -> num", SUM, "`E -> T - E1` is not one"),
        ("same-grammar", "E -> E - T | T\nT -> num | id", SUM, "`T -> id` is not one"),
        ("same-grammar", "E -> T\nT -> num", SUM, "lacks 1"),
        ("same-grammar", "X -> Y - X | Y\nY -> num", SUM, "connected otherwise"),
        ("same-grammar", "E -> E - M T | T\nT -> num\nM -> ε", SUM, "`E -> E1 - M T` is not one"),
        ("same-grammar", "S -> A\nA -> N a\nN -> ε", MARKED, None),
        ("no-globals", "S -> a {t = 1; print(t, nil)}", SUM, None),
        ("no-globals", "S -> A {print(t)}\nA -> a {t = 1}", SUM, "`t` is a global"),
        ("stack-code", "S -> digit {stack[top].val = digit.lexval}", SUM, None),
        ("stack-code", SUM, SUM, "`E.v` names an attribute"),
        ("stack-code", "S -> a {print(1)}", SUM, "No action uses the stack"),
        ("stack-code", "S -> a {print(stack[top].val)} b", SUM, "before the end"),
        ("markers", MARKED, SUM, None),
        ("markers", "S -> M A {A.i = M.s}\nA -> a {print(A.i)}\nM -> ε {M.s = 1}", SUM, None),
        ("markers", "S -> {A.i = 1} A\nA -> a {print(A.i)}", SUM, "no plain copy"),
        ("markers", "S -> A {A.i = 1}\nA -> a {print(A.i)}", SUM, "no plain copy"),
        ("s-attributed", SUM, SUM, None),
        ("ll1", SUM, SUM, "cannot choose"),
    ],
)
def test_requirements(name, text, reference, words):
    scheme = read(text)
    reason = unmet(name, scheme, analyze(scheme), read(reference))
    assert reason is None if words is None else words in reason.text()


@pytest.mark.parametrize("name", OF_SCHEMES)
def test_every_requirement_can_fail_and_says_so_in_both_languages(name):
    scheme = read("S -> {A.i = A.s + n} A {n = 1}\nA -> A1 A2 {A.s = 1} | a {A.s = A.i}")
    reason = unmet(name, scheme, analyze(scheme), read(SUM))
    assert reason.code == "requirement-failed"
    assert all(name in reason.text(language) and "analysis." not in reason.text(language) for language in ("en", "zh"))
