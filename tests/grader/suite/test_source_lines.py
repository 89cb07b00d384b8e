"""Labs with string literals, and with a line end for a token."""

from random import Random

import pytest

from grader.exercise.suites import make_suite, oracle_for
from grader.suite.inputs.lexemes import Vocabulary
from grader.suite.model import Pool
from grader.suite.reference.left_out import Reason
from grader.suite.shrink import shrink
from tests.support.engine.labs import FREE, lab

LINES = r"""%ignore #.*
%token str /PATTERN/
P -> P1 L | L
L -> show I '\n' { print(I.s) }
I -> I1 '+' str { I.s = I1.s || str.lexeme }
I -> str { I.s = str.lexeme }
"""


def lines_lab(pattern=r'"[^"\n]*"'):
    return lab(FREE, LINES.replace("PATTERN", pattern))


@pytest.mark.parametrize(
    ("pattern", "some", "has_escapes"),
    [
        (r'"[^"\n]*"', {'""', '"#"', '"a b"', '"show"', '"+"'}, False),
        (r'"([^"\\\n]|\\.)*"', {'"a#b"', r'"\""'}, True),
        ("'[^']'", {"'#'", "' '", "'+'"}, False),
        ("'([^']|'')*'", {"'a''b'"}, False),
    ],
)
def test_a_literal_holds_what_its_pattern_allows(pattern, some, has_escapes):
    oracle = oracle_for(lines_lab(pattern))
    shelves = Vocabulary(oracle.reference, oracle.spelling, Random(0)).shelves["str"]
    texts = {*shelves.short, *shelves.medium, *shelves.long, *shelves.telling}
    assert some <= texts
    assert all(text.isascii() and text.isprintable() and "$" not in text for text in texts)
    assert any("\\" in text for text in texts) == has_escapes


def test_an_opener_in_a_string_is_no_comment():
    oracle = oracle_for(lines_lab())
    tokens = {token for case in make_suite(lines_lab()).cases for token in oracle.spelling.tokens(case.input)}
    assert any("#" in token for token in tokens)
    assert oracle.observe('show "a#b" +\n').expected is None
    assert oracle.spelling.comments.opens_in('show "a#b')
    case = oracle.case('show "a" + "so a#b c" # note\n', Pool.HIDDEN, "random")
    small = shrink(oracle, case, lambda each: "#" in each.expected, ())
    assert oracle.spelling.tokens(small.input) == ("show", '"#"', "\n")


def test_a_line_that_cannot_be_broken_keeps_to_the_stated_length():
    assert oracle_for(lines_lab()).examine("show " + '"a"+' * 30 + '"a"\n').reason is Reason.SIZE
    assert max(len(line) for case in make_suite(lines_lab()).cases for line in case.input.split("\n")) <= 120
