import re

import pytest

from grader.diagnostics import Unusable
from grader.transform.targets import transform
from tests.support.engine.random_schemes import random_scheme
from tests.support.engine.transforming import (
    LANGUAGES,
    PYTHON_FIRST,
    all_strings,
    answers_of,
    program_alike,
    refusal_of,
)
from tests.support.engine.translating import case_named, scheme_of

SUMS = case_named("sums from left to right")["scheme"]
AWKWARD = r"""
def int(class, return) = class + return
translate -> { 表达式.in = 1; 表达式.true = 2 } 表达式 '*/' E' E_prime
    { static = 表达式.值; print(static, E'.int, E'.INT_MAX, E_prime.x, 表达式.名) }
表达式 -> '\\u000a' { lines = int(表达式.in, 表达式.true); 表达式.值 = lines; 表达式.名 = 0
    print('"); exit(3); //', '\\', '??/', '%s %n') }
表达式 -> '\'"??/' { match = 1; END = 2; errno = 3; EOF = 4; 表达式.值 = match + END + errno + EOF
    表达式.名 = '中文😀\n$translator\n@@ emit' }
E' -> '/*' { index = index + 1; E'.int = index; E'.INT_MAX = 2 }
E_prime -> size { size.t = 1; None = 2; parse_E_prime = 3; String = 4; lookahead = 5
    E_prime.x = size.t + None + parse_E_prime + String + lookahead }
"""
AWKWARD_INPUTS = ["\\u000a */ /* size", "'\"??/ */ /* size", "*/"]
SHAPES = {
    "left factoring": (
        "S -> { L.k = 2 } L { print(L.n) }\nL -> digit { t = digit.val; print(t) } , { L1.k = L.k + t } L1 "
        "{ L.n = L1.n + t } | digit { L.n = digit.val * L.k } | digit ; { L.n = 0 }",
        "3 , ;",
        ["left-factored"],
    ),
    "two tokens of lookahead": (
        "S -> { print('set') } A = A | { print('get') } A\nA -> x { print('x') } | y",
        "x y =",
        ["lookahead"],
    ),
    "a prefix hidden in a nonterminal": (
        "S -> V = F { print('set', V.n) } | F { print(F.n) }\nF -> V { F.n = V.n } | y { F.n = 9 }\n"
        "V -> x { V.n = 0 } | * V1 { V.n = V1.n + 1 }",
        "x * =",
        ["left-factored"],
    ),
    "a dangling else": ("S -> i S { print('if') } | i S l S { print('else') } | x", "i l x", ["left-factored"]),
    "precedence": (
        "%left +\n%right ^\nE -> E + E { print('+') } | E ^ E { print('^') } | x { print('x') }",
        "x + ^",
        ["left-recursion-removed", "left-factored"],
    ),
    "an action before left recursion": (
        "E -> { print('+') } E1 + T | T\nT -> x { print('x') } | ε",
        "x +",
        ["tree-first"],
    ),
    "a global that substitution would make local": (
        "S -> A B { print(n) } | y\nA -> S x { n = 1 }\nB -> z { n = 5 }",
        "x y z",
        ["tree-first"],
    ),
    "actions that differ before a long prefix": (
        "S -> { A.d = 1 } A y | { A.d = 2 } A\nA -> x { A1.d = A.d * 3 } A1 | ε { print(A.d) }",
        "x y",
        ["tree-first"],
    ),
}


def test_a_function_a_nonterminal_with_attributes_as_arguments_and_results():
    text = transform(scheme_of(SUMS), "python").text
    assert (
        """
def parse_R(R_in):
    if sees("+"):  # R -> + T R
        match("+")
        T_val = parse_T()
        R1_in = R_in + T_val
        R1_val = parse_R(R1_in)
"""
        in text
    )
    assert "static Number parse_R(Number R_in) {" in transform(scheme_of(SUMS), "c").text
    assert "static BigInteger parse_R(BigInteger R_in) {" in transform(scheme_of(SUMS), "java").text


@pytest.mark.parametrize("language", ["python", "c", "java"])
def test_only_the_support_that_the_scheme_needs_is_there(language):
    text = transform(scheme_of("S -> a { print('a') } S | ε"), language).text
    assert not re.search(r"Fraction|Rational|BigInteger|Natural|Term|Value|EDGES|backpatch|fail", text)
    assert len(text.splitlines()) < 140


@pytest.mark.parametrize("language", PYTHON_FIRST)
@pytest.mark.parametrize(("source", "words", "notes"), SHAPES.values(), ids=SHAPES)
def test_a_grammar_is_brought_into_shape_first_and_a_note_says_how(source, words, notes, language):
    inputs = all_strings(words, 5)
    program_alike(
        source, language, inputs[:40] + inputs[40::7] + ["x + x ^ x ^ x + x", "i i x l x", "* * * x = * x", "y x z"]
    )
    made = transform(scheme_of(source), language)
    assert [each.code for each in made.diagnostics if each.severity == "note" and each.code != "64-bit"] == notes


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("S -> a S a | b S b | ε { print(1) }", "not-predictive"),
        ("S -> A | B\nA -> a { print(1) }\nB -> a { print(2) }", "not-predictive"),
        ("%left l\n%left i\nS -> i S { print(1) } | i S l S | x", "precedence-needed"),
        ("S -> a S { print(1) }", "unproductive"),
    ],
)
def test_a_grammar_beyond_recursive_descent_is_refused(source, reason):
    assert refusal_of(source, "python")[0] == reason


@pytest.mark.parametrize("language", LANGUAGES)
def test_names_do_not_clash_and_text_does_not_become_code(language):
    program_alike(AWKWARD, language, AWKWARD_INPUTS)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_rejection_is_all_that_is_printed_and_comes_before_an_error(language):
    source = "S -> digit { print(6 div digit.val); condition: digit.val != 5 } S | ε"
    program_alike(source, language, ["12", "12x", "0", "0x", "15", "05", "1" * 3000])


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_roots_attributes_are_printed_if_nothing_else_is(language):
    quiet = transform(scheme_of("S -> a { S.x = S.k + 1; S.y = 'two' }"), language, inherit={"k": "0.5"})
    assert answers_of(quiet.text, language, ["a"]) == ["1.5\ntwo\n"]
    program_alike("S -> a { print('noise'); S.x = 1; S.y = 2 }", language, ["a"], result="y")


def test_a_result_must_exist_and_the_root_must_get_what_it_inherits():
    assert refusal_of(SUMS, "python", result="value")[0] == "no-such-result"
    with pytest.raises(Unusable, match=r"S\.k"):
        transform(scheme_of("S -> a { S.x = S.k + 1 }"), "python")


def random_schemes(seed):
    state = bool(seed % 2)
    yield random_scheme(seed, state=state)
    yield random_scheme(seed, left_recursive=True, state=not state)
    yield random_scheme(seed, attribution="s", form="definition", left_recursive=True, state=state)


@pytest.mark.parametrize("language", PYTHON_FIRST)
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(1, 2))])
def test_programs_keep_the_behaviour_of_random_schemes(seed, language):
    for made in random_schemes(seed):
        program_alike(made.scheme, language, made.inputs + made.near_misses, result="t" if seed % 2 else None)
