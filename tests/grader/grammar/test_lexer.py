import re
from random import Random

import pytest

from grader.diagnostics import Unusable
from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar, Production, Terminal
from grader.grammar.parser import GaveUp, Rejected
from grader.grammar.patterns import may_start_with, pattern_fault, random_text, shortest_text
from tests.support.timing import cpu_time

ID, NUM = "[A-Za-z_][A-Za-z0-9_]*", "[0-9]+"


def lexed(text, *literals, **patterns):
    terminals = [Terminal(name, name) for name in literals] + [
        Terminal(name, "", each) for name, each in patterns.items()
    ]
    grammar = Grammar((Production("S", tuple(terminal.name for terminal in terminals)),), tuple(terminals))
    return [(token.symbol, token.text) for token in lexer_for(grammar).tokens(text)]


def test_the_longest_match_wins_and_a_literal_beats_a_pattern():
    assert lexed("int integer in", "int", id=ID) == [("int", "int"), ("id", "integer"), ("id", "in")]
    assert lexed("<=<", "<", "<=", "=") == [("<=", "<="), ("<", "<")]


def test_digits_need_no_blanks_between_them():
    assert lexed("10\t7\r\n", digit="[0-9]") == [("digit", "1"), ("digit", "0"), ("digit", "7")]


@pytest.mark.parametrize("patterns", [{"num": NUM, "one": "[0-9]"}, {"one": "[0-9]", "num": NUM}])
def test_the_narrower_of_two_patterns_wins_in_either_order(patterns):
    assert lexed("7 77", **patterns) == [("one", "7"), ("num", "77")]


def test_alternatives_match_longest_unless_a_repeat_is_lazy():
    assert lexed("1.5", num=r"[0-9]+|[0-9]+\.[0-9]+") == [("num", "1.5")]
    assert lexed('"a""b"', string="\".*?\"|'.*?'") == [("string", '"a"'), ("string", '"b"')]


def test_a_line_end_is_a_token_only_where_the_grammar_has_one():
    assert lexed("a \r\n a", "a", "\n") == [("a", "a"), ("\n", "\n"), ("a", "a")]
    assert lexed("a \n", "a", end=r"\n") == [("a", "a"), ("end", "\n")]
    assert lexed("a b, c", ",", field="[^,]+") == [("field", "a b"), (",", ","), ("field", "c")]


def test_look_alikes_are_read_as_their_twins():
    assert lexed("（１２–3）", "(", "-", ")", num=NUM)[1:4] == [("num", "12"), ("-", "-"), ("num", "3")]
    assert lexed("×*", "×", "*") == [("×", "×"), ("*", "*")]
    assert lexed("你好，", word="[^ ]+") == [("word", "你好，")]


def test_a_stray_character_is_rejected_at_its_offset():
    with pytest.raises(Rejected, match=r"`\\x00`") as caught:
        lexed("12 \0", num="[0-9]*")
    assert caught.value.offset == 3


@pytest.mark.parametrize(
    ("pattern", "text"), [("(a|aa)+b", "a" * 200), ("(a|aa)+b|a", ("a" * 22 + " ") * 400)], ids=len
)
@pytest.mark.no_cover
def test_a_slow_pattern_is_given_up(pattern, text):
    with cpu_time() as spent, pytest.raises(GaveUp, match="takes too long"):
        lexed(text, slow=pattern)
    assert spent.seconds < 5


@pytest.mark.parametrize(
    "pattern", ["[9-0]", "(a", "a)", "[a", "*", "((a{999}){999}){999}", "(?x)a {9} {9}", "(?R)", "(" * 99 + ")" * 99]
)
def test_an_unusable_pattern_is_refused(pattern):
    assert pattern_fault(pattern)
    with pytest.raises(Unusable, match="`bad`"):
        lexed("", bad=pattern)


@pytest.mark.parametrize(
    ("pattern", "shortest"),
    [
        (ID, "a"),
        ("[0-9]*", "1"),
        (r"\d+\.\d*(?:[eE][-+]?\d+)?", "1."),
        ("while|if|<=?", "<"),
        ('"[^"]*"', '""'),
        ("[^,\n]+", "a"),
        ("(?i)0x[0-9a-f]{2,4}", "0xaa"),
        ("(?!a)[ab]", "b"),
        (r"[\u4e00-\u9fff]+", "一"),
    ],
)
def test_samples_match_their_pattern(pattern, shortest):
    assert shortest_text(pattern) == shortest
    samples = {random_text(pattern, Random(seed)) for seed in range(30)}
    assert all(re.fullmatch(pattern, sample) for sample in samples)
    assert len(samples) > 1 or shortest == "b"


def test_a_pattern_that_matches_nothing_has_no_sample():
    assert shortest_text("(?!a)a") is None


@pytest.mark.parametrize(
    ("pattern", "starts"),
    [("[0-9]+", "1"), ("[a-z]*", "ab"), ("ab*", "a"), ("[^a]b", "b1+"), (r"\w\d", "ab1"), ("a?b", "ab1+")],
)
def test_only_a_plain_pattern_is_ruled_out_by_a_first_character(pattern, starts):
    assert "".join(character for character in "ab1+" if may_start_with(pattern, character)) == starts
