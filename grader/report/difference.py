"""Where a wrong answer first departs from the expected one, by the exercise's own comparison."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from grader.compare.modes import Context, comparison
from grader.compare.words import pieces
from grader.look_alikes import signs_told_apart

Same = Callable[[str, str], bool]
_SIGIL = re.compile(r"(?<!\w)[$%@#]\w")


class Place(NamedTuple):
    """A stretch of an answer. It is empty at the end of one that has nothing to set against the other's."""

    start: int
    end: int


def first_difference(expected: str, actual: str, mode: str, context: Context) -> tuple[Place, Place]:
    """A place in each of two answers that differ. Unless the mode is `exact`, both must be `look_alikes.plain`."""
    mode = "renaming" if mode == "execution" else mode  # code that does something else has no first wrong token
    compare = comparison(mode)
    # A part of the answer must tell the same signs apart as the whole does.
    context = replace(context, distinct_signs=context.distinct_signs | signs_told_apart(expected))

    def same(first: str, second: str) -> bool:
        return compare(first, second, context)

    if mode == "unordered":
        return _first_unmatched_lines(expected, actual, same)
    wanted = list(_units(expected, mode))
    found = list(islice(_units(actual, mode), 2 * len(wanted) + 1))
    in_expected, in_actual = _agreeing(
        [each.end for each in wanted], [each.end for each in found], expected, actual, same
    )
    return _first(wanted[in_expected:], expected), _first(found[in_actual:], actual)


def _units(text: str, mode: str) -> Iterator[Place]:
    if mode in ("exact", "characters"):
        yield from (Place(*each.span()) for each in re.finditer(r"\r\n|[\s\S]" if mode == "exact" else r"\S", text))
        return
    end, sigil = 0, 0
    for piece in pieces(text, twins={}):
        start = text.find(piece.text, end)
        end = start + len(piece.text)
        if mode == "renaming" and _SIGIL.match(text, start):
            sigil = 1  # `$1` is one name
        else:
            yield Place(start - sigil, end)
            sigil = 0


def _agreeing(wanted: list[int], found: list[int], expected: str, actual: str, same: Same) -> tuple[int, int]:
    """How many units of each agree, given where they end. The comparison itself is asked about their beginnings."""

    def differs(count: int, extra: int) -> bool:
        if count > len(wanted) or count + extra > len(found):
            return True
        return not same(expected[: wanted[count - 1]], actual[: found[count + extra - 1]])

    agreed = extra = 0
    while True:
        counts = range(agreed + 1, len(wanted) + 1)
        agreed += bisect_left(counts, True, key=lambda count: differs(count, extra))
        if differs(agreed + 1, extra + 1):
            return agreed, agreed + extra
        agreed, extra = agreed + 1, extra + 1  # two units stand for one, as `-0.0` does for `0`


def _first_unmatched_lines(expected: str, actual: str, same: Same) -> tuple[Place, Place]:
    wanted, found = _lines(expected), _lines(actual)
    shared = Counter(wanted.values()) & Counter(found.values())
    missing, spare = _without(wanted, shared), _without(found, shared)
    spare = spare[: 2 * len(missing) + 1]  # keeps a flood of output cheap
    for line in list(missing):
        if partner := next((other for other in spare if same(wanted[line], found[other])), None):
            missing.remove(line)
            spare.remove(partner)
    return _first(missing, expected), _first(spare, actual)


def _lines(text: str) -> dict[Place, str]:
    return {Place(*line.span()): line[0] for line in re.finditer(r"\S(?:.*\S)?", text)}


def _without(lines: dict[Place, str], texts: Counter[str]) -> list[Place]:
    seen: Counter[str] = Counter()
    left = []
    for place, text in lines.items():
        seen[text] += 1
        if seen[text] > texts[text]:
            left.append(place)
    return left


def _first(places: list[Place], text: str) -> Place:
    return places[0] if places else Place(len(text), len(text))
