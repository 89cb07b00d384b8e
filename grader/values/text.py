"""Text that is joined in constant time, so that code built with `||` costs no more than its length."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from grader.values.limits import CHARACTERS_A_STEP, Budget

# What a piece of text wants between itself and its neighbour.
TIGHT, BLANK, LINE = range(3)
_SHORT = 128  # up to this length, copying is cheaper than linking


@dataclass(slots=True, eq=False, repr=False)
class Rope:
    """Text that is never empty, with the edges of a label, a temporary or an instruction."""

    parts: tuple[str | Rope, ...]
    length: int
    first: str
    last: str
    opening: int
    closing: int


Text = str | Rope


def edged(text: Text, opening: int, closing: int) -> Text:
    if isinstance(text, Rope):
        return Rope(text.parts, text.length, text.first, text.last, opening, closing)
    return Rope((text,), len(text), text[0], text[-1], opening, closing) if text else text


def length_of(text: Text) -> int:
    return len(text) if isinstance(text, str) else text.length


def join(left: Text, right: Text, budget: Budget) -> Text:
    if not left or not right:
        return left or right
    if isinstance(left, str):
        if isinstance(right, str) and len(left) + len(right) <= min(_SHORT, budget.size):
            return left + right
        left = Rope((left,), len(left), left[0], left[-1], TIGHT, TIGHT)
    if isinstance(right, str):
        right = Rope((right,), len(right), right[0], right[-1], TIGHT, TIGHT)
    gap = _gap(max(left.closing, right.opening), left.last, right.first)
    length = left.length + len(gap) + right.length
    budget.check_size(length)
    before = left.parts[0] if len(left.parts) == 1 else left
    after = right.parts[0] if len(right.parts) == 1 else right
    if length <= _SHORT and isinstance(before, str) and isinstance(after, str):
        parts: tuple[Text, ...] = (before + gap + after,)
    else:
        parts = (before, gap, after)
    return Rope(parts, length, left.first, right.last, left.opening, right.closing)


def pieces(text: Text) -> Iterator[str]:
    """The text from left to right, with an empty piece for each link followed, so that a reader can count its work."""
    pending = [text]
    while pending:
        current = pending.pop()
        if isinstance(current, str):
            yield current
        else:
            pending.extend(current.parts[::-1])
            yield ""


def flatten(text: Text, budget: Budget) -> str:
    if isinstance(text, str):
        return text
    budget.spend(text.length // CHARACTERS_A_STEP)
    only = text.parts[0]
    if len(text.parts) == 1 and isinstance(only, str):
        return only
    found = list(pieces(text))
    budget.spend(len(found) // 4)
    return "".join(found)


def _gap(wanted: int, before: str, after: str) -> str:
    """An edge adds nothing where the author has already put the blank or the line break."""
    if wanted == LINE:
        return "" if "\n" in (before, after) else "\n"
    return " " if wanted == BLANK and not (before.isspace() or after.isspace()) else ""
