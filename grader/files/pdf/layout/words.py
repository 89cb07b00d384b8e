"""Glyphs joined into words, each with the gap that would be a blank before it. TeX draws no blanks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from grader.files.line_kinds import HAN
from grader.files.pdf.page import Run

_TIGHT = 0.1  # of the type size, like all gaps here
_HAN = re.compile(f"[{HAN}]")


def words_of(glyphs: list[Run]) -> list[Run]:
    stretched = [glyph for glyph in glyphs if glyph.ink]
    rows = _rows([glyph for glyph in glyphs if not glyph.ink])
    return [word for row in rows for word in _words(row)] + stretched


def _rows(glyphs: list[Run]) -> Iterator[list[Run]]:
    row: list[Run] = []
    for glyph in sorted(glyphs, key=attrgetter("base")):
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
    if "a" <= glyph.text <= "z" and (last.text == "." or (glyph.italic and last.text.islower())):
        return 0.23  # MathJax sets a thin space after a dot, and LibreOffice between a formula's letters
    if _HAN.search(pair := last.text[-1] + glyph.text[0]):  # spread to fill a line, and set off from Latin marks
        return 0 if any(mark.isascii() and mark.isalnum() for mark in pair) else 0.4
    return 0


def _least_blank(row: list[Run]) -> float:
    """Wider on a line whose letters are spread, as in a listing with fixed columns or a formula of LibreOffice."""
    tight = upright = italic = 0
    for last, glyph in pairwise(row):
        if "a" <= glyph.text <= "z" and "a" <= last.text <= "z":
            gap = (glyph.left - last.right) / glyph.size
            tight += gap < 0.025
            upright += 0.025 <= gap < 0.21 and not glyph.italic
            italic += 0.05 <= gap < 0.21 and glyph.italic
    return 0.42 if upright > tight else 0.23 if italic > tight else 0.15
