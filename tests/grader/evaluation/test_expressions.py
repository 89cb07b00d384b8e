"""The operators and built-ins, one expression at a time."""

import pytest

from tests.support.engine.translating import printed, run_action, translator_of

NUMBERS = {
    "1 / 4": "0.25",
    "6 / 3": "2",
    "0.1 + 0.2 == 0.3": "true",
    "1 / 3 * 3": "1",
    "2 / 3": "0.666666666666667",
    "-1 / 30000": "-0.0000333333333333333",
    "10 ^ 20 / 3": "33333333333333333333.333333",
    "2 ^ (-30)": "0.000000000931322574615478515625",
    "1.50 * 2": "3",
    "-7 div 2, 7 div -2, 7.5 div 2": "-3 -3 3",
    "-7 mod 2, 7 % -2, 7.5 mod 2": "-1 1 1.5",
    "2 ** 10, pow(2, -1), 0 ^ 0, (-1) ^ (10 ^ 30 + 1)": "1024 0.5 1 -1",
    "9 ^ 0.5, 8 ^ (1 / 3), 2 ^ 0.5": "3 2 1.4142135623731",
    "len(10 ^ 5000)": "5001",
    "1 + (2 > 1)": "2",
    "max(1, 2.5, 2), min([3, 1]), max('a', 'b'), abs(-2.5), MAX(1, 2)": "2.5 1 b 2.5 2",
}
LOGIC = {
    "1 < 2, 2 <= 1, 'a' < 'b', 1 != 1": "true false true false",
    "true || false, false || false, 'a' || true": "true false atrue",
    "0 == 0 || 1 / 0 > 1, false and 1 / 0, true or 1 / 0": "true false true",
    "not 0, not 'x', not nil, 2 and 3": "true false true true",
    "1 > 2 ? 1 / 0 : 'no'": "no",
    "integer == 'integer', '7' == 7, integer == real": "true true false",
    "array(2, integer) == array(2, integer), array(2, a) == array(3, a), f(1) == g(1)": "true false false",
    "[1, [2]] == [1, [2]], [1] == [1, 2], put({}, a, 1) == put({}, a, 1), {} == []": "true false true false",
    "mknode('+', mkleaf(num, 1)) == mknode('+', mkleaf(num, 1))": "true",
}
TEXTS = {
    "'a' || 1 || 2.5, 1 || 2, 'n' + 1, 1 + 1 + 'x'": "a12.5 12 n1 2x",
    "label || newlabel()": "label L1",
    "newtemp() || '=' || newtemp || '' || new Temp()": "t1 = t2 t3",
    "'goto ' || new() || ' ' || new_label()": "goto L1 L2",
    "gen('x' '=' 1) || gen('goto', 5) || label(done) || 'rest'": "x = 1\ngoto 5\ndone:\nrest",
    "gen(a) || '\\n' || gen(b)": "a\nb",
    "repeat('ab', 2), repeat('x', -1) || len('abc'), 'abc'[1]": "abab 3 b",
    "repeat(gen(nop), 2) || 'x'": "nop\nnop\nx",
}
STRUCTURES = {
    "array(2, array(3, integer))": "array(2, array(3, integer))",
    "head(array(2, t)), arg(array(2, t), 1), arg(array(2, t), 2), head(integer), len(f(1, 2))": "array 2 t integer 2",
    "mknode('+', new Node('-', mkleaf(id, a), new Leaf(num, 4)), mkleaf(c))": "(+ (- a 4) c)",
    "dag(mknode('*', mknode('+', mkleaf(a), mkleaf(a)), mknode('+', a, a)))": "1: a\n2: + 1 1\n3: * 2 2",
    "[1, 'a'][1], append([1], 2), [1] || [2], [1] + [], len([]), repeat([0], 2)": "a [1, 2] [1, 2] [1] 0 [0, 0]",
    "merge(makelist(1), nil, makelist(), makelist(2)), head([5, 6]), get([5], 1)": "[1, 2] 5 nil",
    "put(put({}, a, 1), 2, b), get({}, a), get({}, a, 0), put({}, 1, b)['1'], len({})": "{a: 1, 2: b} nil 0 b 0",
}
FAULTS = {
    "print(1 / 0)": ("arithmetic", "Division by zero"),
    "print(1 mod 0)": ("arithmetic", "Division by zero"),
    "print(0 ^ (-1))": ("arithmetic", "Division by zero"),
    "print((-8) ^ 0.5)": ("arithmetic", "negative"),
    "print(count * 2)": ("wrong-kind", "`*` needs a number, but got the text `count`"),
    "print('1' - 1)": ("wrong-kind", "`lexval`"),
    "print([1] < 2)": ("wrong-kind", "the list `[1]`"),
    "print(max([]))": ("wrong-kind", "`max`"),
    "print(append(1, 2))": ("wrong-kind", "needs a list"),
    "print(put([], 1, 2))": ("wrong-kind", "needs a map"),
    "print([1][0.5])": ("wrong-kind", "whole number"),
    "print([1][1])": ("no-such-item", "count from 0"),
    "print([1][-1])": ("no-such-item", "no item -1"),
    "m = {}; print(m[a])": ("no-such-item", "no key `a`"),
    "print(arg(f(1), 0))": ("no-such-item", "count from 1"),
    "print(abs(1, 2))": ("wrong-arguments", "Write `abs(x)`"),
    "def f(a) = a\nprint(f(1, 2))": ("wrong-arguments", "Write `f(a)`"),
    "error('bad', 'type')": ("error-called", "bad type"),
    "l = []; append(l, 1)": ("discarded-value", "x = append(x, ...)"),
    "backpatch(makelist(100), 1)": ("backpatch", "has not been generated"),
    "gen('goto a_b'); backpatch(makelist(100), 1)": ("backpatch", "no hole"),
}
ACTIONS = {
    "print(1, 2); printf('a'); print()": ["1 2", "a", ""],
    "gen(a, b); print(nextinstr); label(L); emit(c); print(nextquad)": ["a b", "101", "L:", "c", "103"],
    "code = gen(a); print(nextinstr, code)": ["100 a"],
    "print(0); gen('j _ _ __'); gen('goto', _); backpatch([100, 101], 7)": ["0", "j _ _ 7", "goto 7"],
    "addtype(p, real); enter(q, integer, 4); print(lookup(p), lookup(q), lookup(r))": ["p : real", "real integer nil"],
    "enter(table, q, char, 4); print(lookup(q))": ["char"],
    "a = [1]; b = append(a, 2); print(b[1]); c = append(a, 3); print(a, b, c)": ["2", "[1] [1, 2] [1, 3]"],
    "a = put({}, k, 1); b = put(a, k, 2); c = put(a, j, 3); print(b, a, c, b)": ["{k: 2} {k: 1} {k: 1, j: 3} {k: 2}"],
    "a = b = 2; a += b; print(a, b)": ["4 2"],
    "def fact(n) = n == 0 ? 1 : n * fact(n - 1)\nprint(fact(5))": ["120"],
    "def even(n) = n == 0 or odd(n - 1)\ndef odd(n) = n != 0 and even(n - 1)\nprint(even(5001))": ["false"],
    "def scaled(n) = n * unit\nunit = 3; print(scaled(2))": ["6"],
}


@pytest.mark.parametrize(("expression", "shown"), (NUMBERS | LOGIC | TEXTS | STRUCTURES).items())
def test_an_expression_prints_as(expression, shown):
    assert printed(run_action(f"print({expression})")) == shown.split("\n")


@pytest.mark.parametrize(("code", "lines"), ACTIONS.items())
def test_an_action_prints(code, lines):
    assert printed(run_action(code)) == lines


@pytest.mark.parametrize(("code", "expected"), FAULTS.items())
def test_a_fault_says_what_went_wrong(code, expected):
    run = run_action(code)
    assert (run.status, run.problem.code, run.limit) == ("error", expected[0], None)
    assert expected[1] in run.problem.text()
    assert run.problem.span.line == code.count("\n") + 1
    assert run.problem.text("zh") != run.problem.text()


@pytest.mark.parametrize(
    ("text", "shown"),
    [("007", "7 007 0071"), ("2.50", "2.5 2.50 2.501"), ("1e3", "1000 1e3 1e31"), ("x1", "x1 x1 x11"), ("٣", "٣ ٣ ٣1")],
)
def test_a_token_gives_its_number_or_its_text(text, shown):
    translator = translator_of("S -> word { print(word.val, word.name, word + 1) }", tokens={"word": r"\S+"})
    assert printed(translator.run(text)) == [shown]


def test_a_run_reports_its_new_names_and_its_largest_integer():
    run = run_action("print(newtemp(), newlabel(), (0 - 70000) * 70000 div 70000, newtemp())")
    assert (run.generated_names, run.largest_integer) == (("t1", "L1", "t2"), 4_900_000_000)
