"""An answer as a row of words, numbers and marks."""

import re
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from grader.look_alikes import SIGNS, plain

# Chinese and Japanese are written without blanks, so each of their characters is a word.
_IDEOGRAPH = r"\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_PIECE = re.compile(
    rf"""(?P<NUMBER> (?: [0-9]+ (?:\.[0-9]+)? | (?<![\w.)\]]) \.[0-9]+ ) (?:[eE][-+]?[0-9]+)? )
       | (?P<WORD>   [{_IDEOGRAPH}] | [^\W{_IDEOGRAPH}]+ )
       | (?P<SIGN>   (?<![A-Za-z0-9_)\]]) [-+] (?=\.?[0-9]) )
       | (?P<MARK>   \S )""",
    re.VERBOSE,
)


class Sort(Enum):
    NUMBER = auto()
    WORD = auto()
    SIGN = auto()  # a mark that touches the number after it, and no operand before it
    MARK = auto()


class Piece(NamedTuple):
    sort: Sort
    text: str


def pieces(text: str, twins: Mapping[str, str] = SIGNS) -> Iterator[Piece]:
    """A sign is always a piece of its own, so `a-4` is `a - 4`, and `9 5 -2 +` is `9 5 - 2 +`."""
    for match in _PIECE.finditer(plain(text)):
        # Twins come after the split, or the product `2·50` would be the number 2.5.
        yield Piece(Sort[str(match.lastgroup)], twins.get(match[0], match[0]))


def words_in(text: str) -> frozenset[str]:
    return frozenset(piece.text for piece in pieces(text) if piece.sort is Sort.WORD)
