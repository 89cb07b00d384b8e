"""Markers and stack code, which follow the same plan."""

import pytest

from grader.analysis.analyze import analyze
from grader.transform.targets import transform
from tests.support.engine.transforming import all_strings, refusal_of, rewritten_alike
from tests.support.engine.translating import scheme_of

SCALED = (
    "S -> a { A.i = 2 } A { print(A.v) }\nA -> digit { A1.i = A.i * 2 } A1 { A.v = A1.v + digit.val } | ε { A.v = A.i }"
)
SOURCES = {
    "uses at different depths": (
        "S -> a A { C.i = A.s } C | b A a { C.i = A.s } C\nA -> digit { A.s = digit.val }\nC -> b { print(C.i) }",
        "a b 7",
    ),
    "effects between symbols": ("S -> a { print(1) } S { print(2) } b { print(3) } | ε { print(0) }", "a b"),
    "a local assigned again": (
        "S -> a { t = 1 } b { print(t); t = t + 1 } a { if (t > 5) t = 0 } b { t = t * 2; S.v = t }",
        "a b",
    ),
    "an attribute assigned again": (
        "S -> digit { A.i = 1; if (digit.val > 5) A.i = 2 } A { S.v = A.v; S.v = S.v + 1 }\nA -> a { A.v = A.i }",
        "a 7 3",
    ),
    "a result set early": (
        "S -> a { S.x = 1; S.y = 2 } S1 { S.z = S.x + S1.z } | b { S.x = 0; S.y = 0; S.z = 4 }",
        "a b",
    ),
    "results that swap in the first slot": (
        "F -> F1 a { F.x = F1.y; F.y = F1.x + F1.y; print(F1.x) } | b { F.x = 0; F.y = 1 }",
        "a b",
    ),
    "results that a first marker holds crosswise": (
        "S -> a T { print(T.x, T.y) }\nT -> { x = 5; T.y = x; T.x = 6; A.y = 7 } A\nA -> b { print(A.y) }",
        "a b",
    ),
    "a token in the first slot": ("S -> num a { S.val = 1; S.lexeme = 'w'; S.rest = num.val || num }", "a 12"),
    "a token read by a marker": (
        "S -> id { print(id, id.name) } num { A.i = num.val } A\nA -> ; { print(A.i) }",
        "q 4 ;",
    ),
    "a lone token": ("S -> num { S.val = num.val }", "4"),
    "a global named as a field": (
        "S -> a { A.offset = offset; offset = offset + 4 } A S | ε\nA -> b { print(A.offset, offset) }",
        "a b",
    ),
    "words named as stack pointers": (
        "S -> a { top = top + 1; print(top, ntop) } S { S.n = top } | ε { S.n = 0 }",
        "a",
    ),
    "a chain": ("S -> a { A.i = A.j = B.i = newtemp() } A B\nA -> b { print(A.i, A.j) }\nB -> a { print(B.i) }", "a b"),
    "a list that a first symbol has too": (
        "S -> B { print(B.truelist) }\nB -> B1 a | b { B.truelist = makelist(1) }",
        "a b",
    ),
    "marker names that are taken": ("M -> a { N.i = P } N { print(1) } a\nN -> b { print(N.i) }", "a b"),
    "a condition": ("S -> digit { condition: digit.val > 4 } a { S.v = 1 }", "3 7 a"),
}


def test_markers_give_a_definition_with_copy_rules_at_the_ends():
    text = rewritten_alike(SCALED, "markers", ["a", "a12"])
    assert "A -> digit N A1 { N.i = A.i; A1.i = N.s; A.v = A1.v + digit.val }" in text
    assert "N -> ε { N.s = N.i * 2 }" in text
    assert analyze(scheme_of(text)).properties["one-pass-lr"]


def test_stack_code_reads_an_inherited_attribute_below_the_body():
    text = rewritten_alike(SCALED, "stack-code", ["a", "a12"])
    assert "N -> ε { stack[top].i = stack[top-2].i * 2 }" in text
    assert "A -> digit N A1 { stack[top-2].v = stack[top].v + stack[top-2].val; top = top - 2 }" in text


def test_a_copy_at_a_known_depth_needs_no_marker():
    source = "D -> T { L.t = T.t } L\nT -> int { T.t = integer }\nL -> { L1.t = L.t } L1 , id | id { print(L.t) }"
    assert set(scheme_of(rewritten_alike(source, "stack-code", ["int a, b"])).grammar.alternatives) == {"D", "T", "L"}


@pytest.mark.parametrize("target", ["markers", "stack-code"])
@pytest.mark.parametrize(("source", "words"), SOURCES.values(), ids=SOURCES)
def test_the_behaviour_is_kept(source, words, target):
    rewritten_alike(source, target, all_strings(words, 5 if len(words) < 6 else 4))


@pytest.mark.parametrize("target", ["markers", "stack-code"])
def test_precedence_still_decides_after_a_marker(target):
    source = "%left +\n%left *\nE -> E + { print('(') } E { print('+') } | E * E { print('*') } | x { print('x') }"
    rewritten_alike(source, target, ["x+x*x+x", "x*x+x"])


def test_a_marker_that_spoils_the_lr_grammar_is_named():
    prefix = "E -> { print('+') } E1 + a | a { print('a') }"
    rewritten_alike(prefix, "markers", ["a", "a+a+a"])
    assert [each.code for each in transform(scheme_of(prefix), "markers").diagnostics] == ["not-lalr1"]
    reason, text = refusal_of(prefix, "stack-code")
    assert (reason, "E -> M E + a" in text) == ("marker-conflict", True)


def test_a_value_that_may_be_missing_is_not_copied_into_a_marker():
    source = "S -> T { if (T.big) print(T.n) } a\nT -> a { T.big = true; T.n = 1 } | b { T.big = false }"
    assert refusal_of(source, "markers")[0] == "partial"
    rewritten_alike(source, "stack-code", ["aa", "ba"])


def test_stack_code_for_a_grammar_that_is_not_lr_runs_on_the_tree_and_says_so():
    source = "S -> a S1 a { S.n = S1.n + 1 } | ε { S.n = 0 }"
    rewritten_alike(source, "stack-code", ["aaaa", "aaa"])
    assert [each.code for each in transform(scheme_of(source), "stack-code").diagnostics] == ["not-lalr1"]


def test_an_ambiguous_grammar_is_told_to_settle_its_own_conflicts_first():
    text = """
    S -> { B.size = 8 } B { print(B.width) }
    B -> { B1.size = B.size } B1 { B2.size = B.size / 2 } B2 { B.width = B1.width + B2.width }
    B -> x { B.width = B.size }
    """
    assert "conflicts of its own" in refusal_of(text, "markers")[1]
