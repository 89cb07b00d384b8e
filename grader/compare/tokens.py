"""`tokens`: the same words, numbers and marks, whatever the spacing."""

import operator
from collections.abc import Callable
from itertools import islice, takewhile

from grader.compare.context import Context
from grader.compare.numbers import same_number
from grader.compare.words import Piece, Sort, pieces

MINUS_SIGN = Piece(Sort.SIGN, "-")
NO_CONTEXT = Context()


def same_tokens(expected: str, actual: str, context: Context) -> bool:
    return expected.strip() == actual.strip() or same_pieces(expected, actual, context=context)


def same_pieces(
    expected: str, actual: str, same_word: Callable[[str, str], bool] = operator.eq, context: Context = NO_CONTEXT
) -> bool:
    twins = context.twins(expected)
    wanted = list(pieces(expected, twins))
    # Each piece may gain a sign. Reading no further than that makes a flood of output cheap.
    found = list(islice(pieces(actual, twins), 2 * len(wanted) + 1))
    if len(wanted) == 1 and found[:1] == [Piece(Sort.SIGN, "+")]:
        del found[0]  # before a lone number, a plus cannot be an operator
    while wanted and found:
        if not _take_alike(wanted, found, same_word):
            return False
    return not wanted and not found


def _take_alike(wanted: list[Piece], found: list[Piece], same_word: Callable[[str, str], bool]) -> bool:
    """Takes the last piece off each row, and says whether they match."""
    left, right = wanted.pop(), found.pop()
    if left.sort is Sort.WORD and right.sort is Sort.WORD:
        return same_word(left.text, right.text)
    if left.sort is not Sort.NUMBER or right.sort is not Sort.NUMBER:
        return left.text == right.text
    # C prints a zero that came from below as -0.000000. Any other sign is a mark that both sides must have.
    if found[-1:] == [MINUS_SIGN] and _minuses(found) > _minuses(wanted):
        return same_number(left.text, found.pop().text + right.text) and same_number("0", right.text)
    return same_number(left.text, right.text)


def _minuses(row: list[Piece]) -> int:
    """How many minuses end the row."""
    return sum(1 for _ in takewhile(lambda piece: piece.text == "-", reversed(row)))
