"""Fills in the alternatives that `...` stands for, as in `D -> 0 | 1 | ... | 9`, actions included."""

import re
from dataclasses import replace
from string import ascii_lowercase, ascii_uppercase, digits

from grader.notation.faults import Findings, unreadable
from grader.notation.layout.drafts import RawAlternative, RawPiece
from grader.notation.limits import MAX_PRODUCTIONS
from grader.notation.source import STRING, Excerpt, is_string

_ELLIPSIS = re.compile(r"\.{2,}|(?:\. ){2}\.|·{3}")
_PART = re.compile(rf"\w+|{STRING}|[^\s;]")
_SEQUENCES = (digits, ascii_lowercase, ascii_uppercase)


def with_ranges_filled(
    drafts: list[RawAlternative], findings: Findings, *, extends: bool = False
) -> list[RawAlternative]:
    """In a text that `extends` a given scheme, dots that make no range stand for the given productions."""
    drafts = [part for draft in drafts for part in _ellipsis_apart(draft)]
    filled: list[RawAlternative] = []
    for index, draft in enumerate(drafts):
        if not _ELLIPSIS.fullmatch(draft.body):
            filled.append(draft)
            continue
        ends = [each for each in filled[-1:] + drafts[index + 1 : index + 2] if _may_end_a_range(each, draft)]
        if extends and len(ends) < 2:
            continue
        with findings.independent():
            filled += _between(ends, draft)
        if len(filled) > MAX_PRODUCTIONS:
            findings.stop(unreadable(draft.text.span, "many-productions", limit=MAX_PRODUCTIONS))
    return filled


def _ellipsis_apart(draft: RawAlternative) -> list[RawAlternative]:
    """`1 | 2 ... | 9` and `0 ... 9` leave out a bar or two, with actions or without."""
    for index, piece in enumerate(draft.pieces[1:], 1):
        gap = None if piece.is_action else re.fullmatch(r"(\.{3,})\s*(\w?)", piece.text.text)
        if gap and draft.pieces[index - 1].is_action:
            dots, last = ([RawPiece(piece.text.group(gap, group))] if gap[group] else [] for group in (1, 2))
            runs = (draft.pieces[:index], dots, last + draft.pieces[index + 1 :])
            return [replace(draft, pieces=pieces) for pieces in runs if pieces]
    found = re.fullmatch(r"(\w?)\s*(\.{3,})\s*(\w?)", draft.pieces[0].text.text) if draft.pieces else None
    if not found or found[0] == found[2] or draft.body != found[0]:
        return [draft]
    parts = [[RawPiece(draft.pieces[0].text.group(found, group))] for group in (1, 2, 3) if found[group]]
    return [replace(draft, pieces=pieces) for pieces in [*parts[:-1], parts[-1] + draft.pieces[1:]]]


def _character(draft: RawAlternative) -> str:
    return draft.head.source.string(draft.body) if is_string(draft.body) else draft.body


def _may_end_a_range(draft: RawAlternative, ellipsis: RawAlternative) -> bool:
    return draft.name == ellipsis.name and len(_character(draft)) == 1


def _between(ends: list[RawAlternative], ellipsis: RawAlternative) -> list[RawAlternative]:
    span = ellipsis.pieces[0].text.span
    if len(ends) < 2 or not any(_character(ends[0]) in row and _character(ends[1]) in row for row in _SEQUENCES):
        raise unreadable(span, "bad-range")
    first, last = ends
    low, high = ord(_character(first)), ord(_character(last))
    if low >= high:
        raise unreadable(span, "bad-range")
    if first.actions and [len(_parts(a)) for a in first.actions] != [len(_parts(a)) for a in last.actions]:
        raise unreadable(span, "uneven-range")
    place = ellipsis.pieces[0].text
    made = []
    for code in range(low + 1, high):
        actions = iter(last.actions)
        pieces = [
            RawPiece(_stepped(piece.content, next(actions), code - low, high - low, place), is_action=True)
            if piece.is_action
            else RawPiece(place.in_place_of(place.source.stand_in(chr(code)), 0, len(place.text)))
            for piece in first.pieces
        ]
        made.append(replace(ellipsis, pieces=pieces))
    return made


def _parts(action: Excerpt) -> list[str]:
    return _PART.findall(action.text)


def _stepped(first: Excerpt, last: Excerpt, step: int, steps: int, place: Excerpt) -> Excerpt:
    """The first action, with each part that differs from the last's moved `step` of the way there."""
    source, others = first.source, iter(_parts(last))

    def moved(part: re.Match[str]) -> str:
        start, end = (source.string(text) if is_string(text) else text for text in (part[0], next(others)))
        if start == end:
            return part[0]
        if all(re.fullmatch("[0-9]{1,9}", text) for text in (start, end)) and (int(end) - int(start)) % steps == 0:
            value = str(int(start) + (int(end) - int(start)) // steps * step)
        elif len(start) == len(end) == 1 and ord(end) - ord(start) == steps:
            value = chr(ord(start) + step)
        else:
            raise unreadable(place.span, "uneven-range")
        return source.stand_in(value) if is_string(part[0]) else value

    return first.sub(_PART, moved)
