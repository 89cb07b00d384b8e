import pytest

from grader.transform.targets import transform
from tests.support.engine.transforming import all_strings, refusal_of, rewritten_alike
from tests.support.engine.translating import scheme_of

TARGET = "no-left-recursion"
BRACKETS = {
    "+": "E -> E1 + E2 { E.t = '(' || E1.t || '+' || E2.t || ')' }",
    "*": "E -> E1 * E2 { E.t = '(' || E1.t || '*' || E2.t || ')' }",
    "^": "E -> E1 ^ E2 { E.t = '(' || E1.t || '^' || E2.t || ')' }",
    "-": "E -> - E1 %prec NEG { E.t = '(-' || E1.t || ')' }",
    "!": "E -> E1 ! { E.t = '(' || E1.t || '!)' }",
}


def operators(precedences, marks):
    return "\n".join([*precedences.split(";"), *(BRACKETS[mark] for mark in marks.split()), "E -> x { E.t = 'x' }"])


def test_the_textbook_example_comes_out_as_in_the_textbook():
    source = "E -> E1 - T { E.val = E1.val - T.val }\nE -> T { E.val = T.val }\nT -> num { T.val = num.val }"
    assert rewritten_alike(source, TARGET, ["9-5-2", "7", "9-"]).splitlines()[:3] == [
        "E -> T { E'.inh = T.val } E' { E.val = E'.syn }",
        "E' -> - T { E'1.inh = E'.inh - T.val } E'1 { E'.syn = E'1.syn }",
        "E' -> ε { E'.syn = E'.inh }",
    ]


SOURCES = {
    "printing": ("E -> E + { print('(') } a { print('+') } | E - a { print('-') } | a { print('a') }", "a + -"),
    "attributes that swap": ("F -> F1 a { F.x = F1.y; F.y = F1.x + F1.y; print(F.y) } | b { F.x = 0; F.y = 1 }", "a b"),
    "locals": ("L -> L1 a { t = L1.n * 2 } b { u = t + 1; L.n = u } | ε { t = 3; L.n = t }", "a b"),
    "a local set first": ("L -> { k = 2 } L1 a { L.n = L1.n * k } | b { L.n = 1 }", "a b"),
    "a global": ("L -> L a { n = n + 1; print(n) } | b { n = n + 10 }", "a b"),
    "an inherited copy": (
        "S -> a { L.k = 3 } L { S.v = L.v }\nL -> { L1.k = L.k } L1 b { L.v = L1.v + L1.k } | a { L.v = L.k }",
        "a b",
    ),
    "indirect": (
        "S -> A a { S.t = A.t || 'a'; print(1) } | b { S.t = 'b' }\n"
        "A -> A1 c { A.t = '[' || A1.t || ']' } | S d { t = S.t; A.t = '<' || t || '>'; print(2) } | ε { A.t = '' }",
        "a b c d",
    ),
    "a cycle of three with an inherited copy": (
        "S -> { A.k = 2 } A { S.n = A.n }\nA -> { B.k = A.k } B a { t = B.n; A.n = t + 1 } | a { A.n = 0 }\n"
        "B -> { C.k = B.k } C { t = B.k; B.n = C.n * t }\nC -> { A.k = C.k } A b { C.n = A.n + C.k } | b { C.n = 5 }",
        "a b",
    ),
    "behind an empty symbol": ("L -> M L1 a { L.n = L1.n + M.n } | b { L.n = 0 }\nM -> ε { M.n = 2 }", "a b"),
    "names that are taken": (
        "S -> E E' { S.inh = E.inh || E.in_inh || E'.v }\nE' -> b { E'.v = 7 }\n"
        "E -> E1 a { E.inh = E1.inh + 1; E.in_inh = E1.in_inh * 2 } | a { E.inh = 0; E.in_inh = 1 }",
        "a b",
    ),
    "Chinese names": ("表 -> 表1 a { 表.长 = 表1.长 + 1 } | b { 表.长 = 0 }", "a b"),
    "a list that is left out": (
        "S -> B { print(B.truelist) }\nB -> B1 a { B.truelist = merge(B1.truelist, makelist(1)) } | B1 c | b",
        "a b c",
    ),
    "a scratch attribute": ("P -> S\nS -> S1 a { S.begin = newlabel(); gen(S.begin) } | b", "a b"),
    "an attribute assigned to a token": ("L -> L1 id { id.n = L1.n + 1; L.n = id.n } | ';' { L.n = 0 }", "q ;"),
    "a condition": ("L -> L1 a { L.n = L1.n + 1; condition: L.n < 3 } | b { L.n = 0 }", "a b"),
    "a dangling else beside it": (
        "S -> i E S { print('if') } | i E S l S { print('else') } | x\nE -> E a { print('a') } | a",
        "i a l x",
    ),
}


@pytest.mark.parametrize(("source", "words"), SOURCES.values(), ids=SOURCES)
def test_the_behaviour_is_kept(source, words):
    rewritten_alike(source, TARGET, [*all_strings(words, 5 if len(words) < 4 else 4), "i a a i a x l x"])


@pytest.mark.parametrize(
    ("precedences", "marks"),
    [
        ("%left +;%left *", "+ *"),
        ("%left + *", "+ *"),
        ("%left +;%right ^", "+ ^"),
        ("%left +;%right NEG", "+ -"),
        ("%left +;%right NEG;%right ^", "+ - ^"),
        ("%left *;%left !", "* !"),
        ("", "+ * !"),
    ],
)
def test_an_operator_grammar_gets_a_nonterminal_a_level(precedences, marks):
    binary = [mark for mark in marks.split() if mark in "+*^"]
    operands = ["x", *(["- x", "- - x"] * ("-" in marks)), *(["x !"] * ("!" in marks))]
    inputs = [f"{a} {p} {b} {q} x" for a in operands for b in operands for p in binary for q in binary]
    assert "%left" not in rewritten_alike(operators(precedences, marks), TARGET, [*inputs, "x x", "x +"])


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("E -> { print('+') } E1 + a | a", "effect-first"),
        ("S -> { L.d = 0 } L\nL -> { L1.d = L.d + 1 } L1 a | a { print(L.d) }", "inherited-changes"),
        ("A -> A { print(1) } | a", "ambiguous"),
        ("L -> L a { print(1) } | L a a { print(2) } | b", "ambiguous"),
        (operators("%right NEG;%left +", "+ -"), "no-levels"),
        (operators("%left +", "+ *"), "no-levels"),
        (operators("%nonassoc +", "+"), "no-levels"),
        ("S -> a | A\nA -> A b { print(1) }", "no-base"),
        ("S -> T { if (T.big) print(T.n) }\nT -> T1 a { T.big = true; T.n = 1 } | b { T.big = false }", "partial"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(source, reason):
    assert refusal_of(source, TARGET)[0] == reason


def test_exponential_growth_is_cut_short():
    heads = "ABCDFGHJKM"
    cycle = [f"{head} -> {following} x | {following} y" for head, following in zip(heads, heads[1:] + "A", strict=True)]
    assert refusal_of("\n".join([*cycle, "A -> z"]), TARGET)[0] == "too-many-productions"


def test_an_attribute_that_the_root_loses_is_mentioned():
    made = transform(scheme_of("S -> S1 a { S.begin = 1; print(S.begin) } | b"), TARGET)
    assert [each.code for each in made.diagnostics] == ["attribute-dropped"]
