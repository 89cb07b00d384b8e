import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.compare.modes import MODES, Context, comparison
from grader.diagnostics import Unusable
from tests.support.timing import cpu_time


def same(mode, expected, actual, text="", names=()):
    return comparison(mode)(expected, actual, Context(text, tuple(names)))


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("6", "6.000000"),
        ("6", " 6.0\r\n"),
        ("6", "+6"),
        ("-4", "-4.000000"),
        ("-4", "−4"),
        ("0", "-0.000000"),
        ("x = 0", "x=-0"),
        ("1000000", "1e+06"),
        ("0.0001", "1.0E-4"),
        ("0.5", ".5"),
        ("0.6875", "0.687500"),
        ("0.0078125", "0.007812"),
        ("0.00000001", "0.000000"),
        ("-0.00000001", "-0.000000"),
        ("0.333333333333333", "0.333333"),
        ("1234.5678", "1234.57"),
        ("100000.5", "100000"),
        ("9\n5\n-\n2\n+", "9 5 - 2 +"),
        ("9 5 - 2 +", "9 5-2+"),
        ("9 5 - 2 +", "9 5 -2 +"),
        ("1 1 - 0 +", "1 1 -0 +"),
        ("a - 4", "a-4"),
        ("(+ (- a 4) c)", "( + (-a 4)c )"),
        ("t1 = a + b", "t1=a+b"),
        ("array(2, integer)", "array（２，integer）"),
        ("Accepted!", "Accepted！"),
        ("类型 错误", "类型错误"),
        ("x 是整数 5", "x是整数5.0"),
        ("1 .. 5", "1..5"),
        ("", "\n"),
    ],
)
def test_tokens_takes_any_spacing_and_numbers_by_value(expected, actual):
    assert same("tokens", expected, actual)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("4", "-4"),
        ("-4", "4"),
        ("-4", "--4"),
        ("-0.5", "0.5"),
        ("0.0000005", "-0.0000005"),
        ("6", "6.0000001"),
        ("1234567", "1.23457e+06"),
        ("9007199254740993", "9007199254740992"),
        ("0.6875", "0.6876"),
        ("0.001", "0.001002"),
        ("1234.5678", "1234.6"),
        ("9 5 -", "95-"),
        ("1 2 +", "1 +2 +"),
        ("a 0", "a-0"),
        ("a - 0", "a 0"),
        ("t1", "t 1"),
        ("t1", "t01"),
        ("Accepted!", "accepted!"),
        ("Accepted!", "Accepted"),
        ("类型错误", "类型正确"),
        ("6", "6 6"),
        ("6", ""),
        ("6", "nan"),
        ("0.5", "inf"),
        ("22", "2²"),
        ("", "0"),
    ],
)
def test_tokens_tells_wrong_answers(expected, actual):
    assert not same("tokens", expected, actual)


def test_characters_drops_blanks_and_nothing_else():
    assert same("characters", "9\n5\n-", "95－")
    assert not same("characters", "6", "6.0")


def test_exact_frees_only_line_ends():
    assert same("exact", "a b\nc", "a b\r\nc\r\n")
    assert not same("exact", "a b", "a  b")
    assert not same("exact", "a", "a ")


def test_unordered_counts_lines_and_compares_each_by_tokens():
    assert same("unordered", "p : real\nq : 2", "q:2.0\n\np:real\n")
    assert not same("unordered", "a\na\nb", "a\nb\nb")
    assert not same("unordered", "a b\nc", "b a\nc")
    assert not same("unordered", "a\nb", "a b")


def test_unordered_finds_a_pairing_that_the_first_fit_misses():
    assert same("unordered", "0.1000009\n0.1", "0.1000001\n0.1000018")


@pytest.mark.parametrize(
    ("actual", "right"),
    [
        ("u = a + b v = u * c", True),
        ("t2 = a + b t1 = t2 * c", True),
        ("_T0=a+b _T1=_T0*c", True),
        ("$0 = a + b $1 = $0 * c", True),
        ("%t = a + b t = %t * c", True),
        ("$u = a + b v = u * c", False),
        ("u = a + b u = u * c", False),
        ("u = a + b v = w * c", False),
        ("x = a + b v = x * c", False),
        ("u = b + a v = u * c", False),
        ("1 = a + b 2 = 1 * c", False),
    ],
)
def test_renaming_is_one_to_one_and_avoids_the_input(actual, right):
    assert same("renaming", "t1 = a + b t2 = t1 * c", actual, "x=(a+b)*c", ["t1", "t2"]) is right


def test_a_generated_name_cannot_become_a_word_of_the_answer():
    assert not same("renaming", "goto L1", "goto goto", "", ["L1"])


HOSTILE = ["1e999999999", "1e-999999999", "1e" + "9" * 5000, "9" * 300_000, "0." + "3" * 300_000, "-" * 300_000 + "1"]
HOSTILE += ["(" * 300_000, "a\n" * 200_000, "x = x * x " * 50_000, "\x00\udcff", "x = " + "9" * 5000, "a." * 100_000]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.no_cover
def test_hostile_output_is_wrong_and_cheap(mode):
    with cpu_time() as spent:
        for expected in ("0.5", "7", "t1 = a + 1\nx = t1"):
            assert not any(same(mode, expected, actual, "x=a+1", ["t1"]) for actual in HOSTILE)
    assert spent.seconds < 10


@pytest.mark.parametrize("mode", MODES)
@given(
    st.text("019.e-+ \nax=:(),[]ifgot_", max_size=20) | st.text(max_size=20), st.text("01.e-+ \nax=:(),", max_size=20)
)
def test_any_text_equals_itself_and_not_itself_with_more(mode, text, other):
    assert same(mode, text, text)
    assert not same(mode, text + " 7 ?", text)
    assert same(mode, text, other) in (True, False)


def test_an_unknown_mode_names_the_known_ones():
    with pytest.raises(Unusable, match="tokens, characters"):
        comparison("token")
