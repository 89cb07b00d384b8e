"""Glyphs joined into words, each with the gap that would be a blank before it. TeX draws no blanks."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from statistics import median

from grader.files.line_kinds import HAN
from grader.files.pdf.page import Box, Page, Run

_TIGHT = 0.1  # of the type size, like all gaps here
_BASE = attrgetter("base")
_HAN = re.compile(f"[{HAN}]")


def words_of(page: Page) -> list[Run]:
    glyphs = _not_struck_out(sorted(page.glyphs, key=_BASE), page.bars)
    stretched = [glyph for glyph in glyphs if glyph.ink]
    rows = _rows([glyph for glyph in glyphs if not glyph.ink])
    return [word for row in rows for word in _words(row)] + stretched


def _not_struck_out(glyphs: list[Run], bars: list[Box]) -> list[Run]:
    struck: set[int] = set()
    for bar in bars:
        y = (bar.top + bar.bottom) / 2
        near = glyphs[bisect_left(glyphs, y + 1, key=_BASE) : bisect_left(glyphs, y + 6, key=_BASE)]
        crossed = [x for x in near if 0.18 < (x.base - y) / x.size < 0.4 and bar.left < x.middle[0] < bar.right]
        if len(crossed) > 1 and sum(map(_width, crossed)) > 0.7 * bar.width:
            struck.update(map(id, crossed))
    return [glyph for glyph in glyphs if id(glyph) not in struck]


def _rows(glyphs: list[Run]) -> Iterator[list[Run]]:
    row: list[Run] = []
    for glyph in glyphs:
        if row and glyph.base - row[0].base > 0.06 * glyph.size:
            yield sorted(row, key=attrgetter("left"))
            row = []
        row.append(glyph)
    yield sorted(row, key=attrgetter("left"))


def _words(row: list[Run]) -> list[Run]:
    words: list[Run] = []
    blank = _least_blank(row)
    last: Run | None = None
    space: Run | None = None
    for glyph in row:
        if glyph.text == " ":
            space = glyph
            continue
        if last and glyph.text == last.text and glyph.left - last.left < min(_TIGHT * glyph.size, _width(last) / 2):
            continue  # drawn again, to look bold
        # A blank that the next glyph is drawn over is none.
        spaced = space is not None and _TIGHT * glyph.size < glyph.left - space.left < 1.5 * glyph.size
        is_close = bool(words) and glyph.left - words[-1].right < _TIGHT * glyph.size
        if last and is_close and not spaced and abs(glyph.size - last.size) < 0.05 * glyph.size:
            words[-1].text += glyph.text
            words[-1].right = max(words[-1].right, glyph.right)
        else:
            words.append(replace(glyph, blank=-0.2 if spaced else max(blank, _blank_between(last, glyph))))
        last, space = glyph, None
    return words


def _width(glyph: Run) -> float:
    return max(glyph.right - glyph.left, 0.01)


def _blank_between(last: Run | None, glyph: Run) -> float:
    if not last:
        return 0
    if "a" <= glyph.text <= "z" and last.text == ".":
        return 0.2  # MathJax sets a thin space after a dot
    if _HAN.search(pair := last.text[-1] + glyph.text[0]):  # spread to fill a line, and set off from Latin marks
        return 0 if any(mark.isascii() and mark.isalnum() for mark in pair) else 0.4
    return 0


def _least_blank(row: list[Run]) -> float:
    """Wider on a line whose letters are spread, as in a listing with fixed columns or a formula of LibreOffice."""
    tight = 0
    spread: dict[bool, list[float]] = {False: [], True: []}  # upright, and italic
    for last, glyph in pairwise(row):
        if "a" <= glyph.text <= "z" and "a" <= last.text <= "z":
            gap = (glyph.left - last.right) / glyph.size
            if gap < 0.025:
                tight += 1
            elif 0.05 * glyph.italic <= gap < 0.21:
                spread[glyph.italic].append(gap)
    if len(spread[False]) > tight:
        return median(spread[False]) + 0.24
    return 0.27 if len(spread[True]) > tight else 0.15
