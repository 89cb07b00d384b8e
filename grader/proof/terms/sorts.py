"""A sort is the set of kinds that a value may have, as bits. The upper bits are the kinds of what lies inside it."""

from collections.abc import Iterable
from functools import reduce
from operator import or_

Sort = int

INTEGER, FRACTION, BOOLEAN = 1, 2, 4
WORD = 8  # a text that no number or boolean prints as, and not `nil`
NIL = 16
NUMERAL = 32  # any other text
EDGED = 64  # a label, a temporary or an instruction
TREE = 128  # terms too
LIST, MAP = 256, 512
SHOWN = 1024  # a text of which only what the comparison can see is kept

NUMBER = INTEGER | FRACTION
TEXT = WORD | NIL | NUMERAL
_INSIDE = 16
_OUTER = (1 << _INSIDE) - 1
ANY = (SHOWN - 1) | (SHOWN - 1) << _INSIDE


def within(sort: Sort, kinds: Sort) -> bool:
    return not sort & _OUTER & ~kinds


def at_any_depth(sort: Sort) -> Sort:
    return sort & _OUTER | sort >> _INSIDE


def holding(kind: Sort, contents: Iterable[Sort]) -> Sort:
    return kind | at_any_depth(union(contents)) << _INSIDE


def part_of(sort: Sort) -> Sort:
    """The sort of an item, an entry or a child."""
    kinds = sort >> _INSIDE
    return kinds | kinds << _INSIDE if kinds & (TREE | LIST | MAP) else kinds


def union(sorts: Iterable[Sort]) -> Sort:
    return reduce(or_, sorts, 0)
