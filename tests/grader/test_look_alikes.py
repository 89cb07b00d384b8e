import pytest

from grader.compare.modes import MODES, Context, comparison, distinct_signs_of
from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.grammar.lexer import Lexer
from grader.grammar.model import Terminal
from grader.judge import grade
from grader.look_alikes import TWINS, first_look_alike
from grader.notation.markup.characters import twin
from grader.notation.reader import read_scheme
from grader.report.model import Verdict
from tests.support.engine.exercises import changed, encoded

LENIENT = [mode for mode in MODES if mode != "exact"]
PRODUCTS = """\
E -> E1 * id { E.t = "[" || E1.t || " * " || id.lexeme || "]" }
E -> id { E.t = id.lexeme }
"""
TWO_PRODUCTS = PRODUCTS + """E -> E1 '×' id { E.t = "[" || E1.t || " × " || id.lexeme || "]" }\n"""


def folded_by_the_lexer():
    lexer = Lexer(tuple(Terminal(chr(code)) for code in range(ord("!"), ord("~") + 1)))
    first = {chr(code): lexer.scan(chr(code))[0] for code in range(0x80, 0x10000)}
    return {character: token.symbol for character, token in first.items() if len(token.symbol) == 1}


def verdict(reference, answer, mode):
    settings = f'title = "Products"\nresult = "t"\ncases = 30\ncompare = "{mode}"\n'
    exercise = load_exercise(encoded({"exercise.toml": settings, "reference.sdt": reference}))
    return grade(exercise, make_suite(exercise, 0), encoded({"answer.sdt": answer})).verdict


def test_whatever_the_lexer_folds_every_comparison_but_exact_folds():
    folded = folded_by_the_lexer()
    assert folded == TWINS
    assert (folded["×"], folded["【"]) == ("*", "[")
    for mode in MODES:
        for character, mark in folded.items():
            odd, usual = f"a {character} b", f"a {mark} b"
            same = [comparison(mode)(odd, usual, Context()), comparison(mode)(usual, odd, Context())]
            assert same == [mode != "exact"] * 2, (mode, character)


def test_a_scheme_differs_only_in_the_marks_that_it_reads_by_their_place():
    assert {character for character, mark in TWINS.items() if twin(character) != mark} == set("×÷·⋅∙‧。、″")


@pytest.mark.parametrize("mode", LENIENT)
def test_signs_that_are_told_apart_are_not_folded(mode):
    same, distinct = comparison(mode), Context(distinct_signs=frozenset("×"))
    assert not same("x = a × b\ny = a * b", "x = a * b\ny = a × b", Context())
    assert not same("x = a × b", "x = a * b", distinct)
    assert not same("x = a * b", "x = a × b", distinct)
    assert same("x = a * b", "x ＝ a ∗ b", distinct)


def test_a_raised_dot_is_no_decimal_point():
    assert not comparison("tokens")("2·50", "2·5", Context())
    assert comparison("tokens")("2 · 5", "2·5", Context())


def test_code_in_another_layout_may_use_signs():
    assert comparison("execution")("t1 = a[i]\nx = t1 * 2", "u = a【i】\nx = 2 × u", Context("x = a[i] * 2", ("t1",)))


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        (PRODUCTS, ""),
        (TWO_PRODUCTS, "×"),
        ("S -> id { print('【', id.lexeme, '×') }", ""),
        ("S -> a * a { print('×') }", ""),
        ("S -> a { print('×') } | b { print('*') }", "×"),
        ("S -> a { print('×') } | b { print('÷') }", ""),
        ("%token op [+*]\nS -> a { print('×') } | op { print(op.lexeme) }", "×"),
    ],
)
def test_the_signs_that_a_reference_tells_apart(text, signs):
    assert distinct_signs_of(read_scheme(text).scheme) == frozenset(signs)


@pytest.mark.parametrize(("mode", "wanted"), [("tokens", Verdict.ACCEPTED), ("exact", Verdict.WRONG_ANSWER)])
def test_a_scheme_that_writes_a_sign_for_its_twin(mode, wanted):
    assert verdict(PRODUCTS, changed(PRODUCTS, '" * "', '" × "'), mode) is wanted


def test_a_language_with_two_products_keeps_them_apart():
    assert verdict(TWO_PRODUCTS, TWO_PRODUCTS, "tokens") is Verdict.ACCEPTED
    for old, new in ('" × "', '" * "'), ('" * "', '" × "'):
        assert verdict(TWO_PRODUCTS, changed(TWO_PRODUCTS, old, new), "tokens") is Verdict.WRONG_ANSWER


@pytest.mark.parametrize(("line", "found"), [("x = a − b；", "−"), ("x\u00a0= 1", "\u00a0"), ("x = 1 // 中文", None)])
def test_the_character_that_a_compiler_stumbles_on(line, found):
    assert first_look_alike(line) == found
