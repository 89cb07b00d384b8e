"""A program computes and prints exactly what the evaluator does."""

import pytest

from grader.sandbox.model import Ending
from grader.transform.targets import transform
from tests.support.engine.sandboxes import build_and_run
from tests.support.engine.transforming import LANGUAGES, answers_of, in_language, program_alike, refusal_of
from tests.support.engine.translating import scheme_of

INTEGERS = """
print(7 div 2, -7 div 2, 7 mod -2, -7 mod 2, 2 ^ 10, 1 - (2 - 3), (1 + 2) * 3, -(-4), abs(-3), max(1, 5, 3), min(4, 2))
print(1 < 2, 2 <= 1, 1 == 1 and not 2 != 2, false or 1 > 0, true || false, true + true, 1 ? 'y' : 'n', '' ? 1 : 0)
print(4000000000 * 2, 1 || 2, 'a' + 1, 1 + 2 + 'a', '5' == 5, 'ab' < 'b', max('a', 'b'), len('héllo'), len(1234))
print(repeat('ab', 3), repeat(2, 'c'), repeat('x', -1), 'héllo'[1], nil ? 1 : 0); print(); print('', 'a', '')
print(1 div 0)
print('a' * 2)
print('a'[1])
error('stop')
v = 1 > 2 ? error('no') : 5; if (v == 4) print('four') else if (v == 5) print('five') else print('more')
v = 1; v = v > 0 ? 'text' : v; print(v + 1, v || v, v == 'text', len(v), v ? 1 : 0, repeat(v, 2))
v = 'a'; v = 2; w = 'b'; w = true; print(v + v, v * 3, v == 2, w || w, v < 3, max(v, 1), min(v, 1), w, w + 1)
enter('k', 3); addtype('m', real); print(lookup('k') + 1, lookup('m'), lookup('none'), lookup('none') == nil)
print(newtemp(), newtemp(), newlabel(), new_thing, nextinstr); gen('a', 'b'); label('L'); print(nextinstr)
print(label || newlabel() || gen('goto', newlabel()) || 'x' || newtemp() || ' y' || label(newtemp()) || gen(''))
print(newtemp() == 't1', len(newlabel()), repeat(gen('nop'), 2), repeat(newtemp(), 2), gen('a') || '\\n' || gen('b'))
print(twice(4), twice('a'), factorial(10), counter); counter = counter + 1; print(seen(0)); newtemp(); print(newtemp())
"""
FRACTIONS = """
print(1 / 3, -2 / 3, 22 / 7, 1 / 3000000, 10 ^ 12 / 7, 1 / 8, 6 / 3, 0.1 + 0.2 == 0.3, 0.7 * 0.7, 1.5 - 1.5, 100 / 10)
print(2 ^ -70, 3 ^ 90, (-2) ^ 3, (2 / 3) ^ -2, 0 ^ 0, 2 ^ 0.5, 27 ^ (1 / 3), 4 ^ 1.5, 1 - 1 / 3 ^ 40, 0.25 ^ 0.5)
print(7.5 div 2, -7.5 mod 2, abs(-0.5), max(1 / 3, 0.3), min(-1 / 3, -0.3), 1 / 3 < 0.34, 0.5 || '', repeat('a', 4 / 2))
print(123456789012345678901234567890 * 10 + 1, -0.5 + 0.25, 0.25 - 0.5, 0 * -1.5); v = 'a'; v = 0.5; print(v + v, v)
print(1 / 0)
print(0 ^ -1)
print((-4) ^ 0.5)
print(9 ^ (9 ^ 9))
print(1 ^ (9 ^ 9), (-1) ^ (9 ^ 9))
print(repeat('a', 1.5))
"""
STRUCTURES = """
t = array(2, array(3, integer)); print(t, head(t), arg(t, 1) + 1, head(integer), len(t), t == array(2, arg(t, 2)), f())
t = mknode('+', mkleaf(id, a), mknode('-', mkleaf(4), mkleaf(id, a))); print(t, head(t), t == t, t == 3); print(dag(t))
x = append([1, 'b'], [2], 0.5); print(x, x[2][0], len(x), x + [1], x || [], x == x, get(x, 9), head(x), repeat([1], 2))
m = put(put({}, 'a', 1), 2, [3]); print(m, m['a'], get(m, 2), get(m, 'z', 0), len(m), m == put(m, 'a', 1), m ? 1 : 0)
print(max([1, 7, 3]), min([4, 2]), merge(nil, [1], makelist(2), makelist()), [] ? 1 : 0, put(nil, 1, 2), 'x' || [1])
j = makelist(nextinstr); gen('if a_b goto _'); gen('goto', '__'); backpatch(merge(j, makelist(101)), nextinstr)
print([1][3])
print(arg(f(1), 2))
print(put({}, 1, 2)[3])
gen('nop'); backpatch(makelist(100), 1)
print(f(1) + 1)
print(max([]))
"""
DEFINITIONS = "def twice(x) = x + x\ndef factorial(n) = n < 2 ? 1 : n * factorial(n - 1)\ndef seen(unused) = counter\n"


def check_each_action(actions, language):
    """One program holds all the actions, each behind a letter of its own."""
    lines = dict(zip("abcdfghijklmnopqrstuvwxyz", actions.strip().splitlines(), strict=False))
    source = DEFINITIONS + "".join(f"S -> '{letter.upper()}!' {{ {line} }}\n" for letter, line in lines.items())
    program_alike(scheme_of(source, form="scheme"), language, [f"{letter.upper()}!" for letter in lines])


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("actions", [INTEGERS, FRACTIONS], ids=["integers", "fractions"])
def test_numbers_and_text(actions, language):
    check_each_action(actions, language)


@pytest.mark.needs("sandbox", "c")
def test_c_refuses_a_huge_power_before_working_on_it():
    made = transform(scheme_of("S -> num1 / num2 { print((num1.val / num2.val) ^ (9 ^ 9)) }"), "c")
    _, runs = build_and_run({"a.c": made.text}, "2/1", "1/9", "10/3", cpu_seconds=0.1)
    assert [(run.ending, run.stderr) for run in runs] == [(Ending.EXITED, b"error: a number is too large\n")] * 3


@pytest.mark.parametrize("language", [in_language("python"), in_language("java")])
def test_terms_trees_lists_and_maps(language):
    check_each_action(STRUCTURES, language)


@pytest.mark.parametrize("value", ["array(2, int)", "mkleaf(1)", "[1]", "{}", "makelist(1)", "head(a)"])
def test_c_says_that_it_covers_numbers_and_text(value):
    reason, text = refusal_of(f"S -> x {{ S.v = {value} }}", "c")
    assert (reason, "numbers and text" in text) == ("beyond-c", True)


@pytest.mark.needs("sandbox", "c")
def test_an_integer_too_large_for_c_is_an_error_and_no_wrong_answer():
    made = transform(scheme_of("S -> num1 * num2 - num3 { print(num1.val * num2.val + num1.val - num3.val) }"), "c")
    inputs = ["3000000000*3000000000-1", "4000000000*4000000000-1", "9000000000000000000*1-0", f"1*1-{10**20}"]
    assert answers_of(made.text, "c", inputs) == ["9000000002999999999\n", "ERROR", "ERROR", "ERROR"]
    assert [each.code for each in made.diagnostics] == ["64-bit"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_tokens_are_scanned_and_valued_as_by_the_lexer(language):
    source = r"""
        %token real [0-9]+|[0-9]+\.[0-9]*([eE][-+]?[0-9]{1,2})?
        %token word [^\s0-9;"<=]\w*
        %token string "([^"\\]|\\.)*"
        %token code <[a-f0-9]+
        S -> I S | ε
        I -> real { print('real', real.val + 1) } | digit { print('digit', digit.val) } | word { print(word.val + 1) }
        I -> string { print(string) } | code { print(code.lexeme) } | if { print('if') } | '<' | '<=' { print('le') }
        I -> '\n' { print('line') } | ';' '7' { print('seven') }
    """
    inputs = [
        "1 12 3.50 2.e2 1.5e-3x",
        "if iffy 变量 été",
        '"a \\" b" <a0 <=< <x',
        "a\nb\n",
        ";7",
        ";8",
        '"open',
        "",
        "\t 1 ",
    ]
    program_alike(source, language, inputs)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_token_may_spell_a_number_or_not(language):
    source = "%token item [a-z0-9.+-]+\nS -> item S { print(item.val + 1) } | ε"
    program_alike(source, language, ["12 ab 1.50 -3 +4 1e2 e1 . 1.2.3 0x1 inf .5"])


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ('%token s /".*+"/\nS -> s { print(s) }', "pattern-not-plain"),
        ("%token s [a-z]+(?!x)\nS -> s { print(s) }", "pattern-not-plain"),
        ("%token s [ab]*a[ab]{12}\nS -> s { print(s) }", "patterns-too-large"),
        ("S -> a { S.v = print(1) }", "no-value"),
    ],
)
def test_what_a_program_cannot_do_is_refused(source, reason):
    assert refusal_of(source, "python")[0] == reason
