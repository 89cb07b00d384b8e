"""Knows MathJax's glyphs by their outlines. Typora and others print a formula so, with no text in it."""

import math
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from grader.files.pdf.marks.characters import BRACKETS, PIECES, character
from grader.files.pdf.marks.matrix import Point, box_round
from grader.files.pdf.page import AXIS, Box, Run

TABLE = Path(__file__).with_name("outlines.tsv")
_TOLERANCE = 0.012


class Outline(NamedTuple):
    """Lengths are in thousandths of the type size, from the glyph's origin, downwards."""

    text: str
    italic: bool
    advance: float
    box: Box
    measures: list[float]

    def placed(self, ink: Box) -> Run:
        unit = (ink.width + ink.height) / (self.box.width + self.box.height)
        left, size = ink.left - self.box.left * unit, 1000 * unit
        run = Run(self.text, left, max(left + self.advance * unit, ink.right), ink.top - self.box.top * unit, size)
        run.italic = self.italic
        if self.text in PIECES or (self.text in BRACKETS and self.box.height > 1100):
            run.ink, run.base = ink, (ink.top + ink.bottom) / 2 + AXIS * size
        return run


def measures(contours: list[list[Point]]) -> list[float]:
    """Of the polygons through the ends of the curves. Neither place, size nor a repeated point changes them."""
    box = box_round([point for contour in contours for point in contour])
    span = box.width + box.height
    if not span:
        return []
    scaled = [[((x - box.left) / span, (y - box.top) / span) for x, y in contour] for contour in contours]
    edges = [edge for contour in scaled for edge in pairwise([*contour, contour[0]])]
    length = sum(math.dist(*edge) for edge in edges) or 1
    area = abs(sum(x * next_y - next_x * y for (x, y), (next_x, next_y) in edges)) / 2
    centre = (
        sum(math.dist(start, end) * (start[axis] + end[axis]) for start, end in edges) / length for axis in (0, 1)
    )
    return [box.width / span, length / 4, 4 * area, *centre, *scaled[0][0]]


def recognised(contours: list[list[Point]]) -> list[Outline]:
    """The likeliest first. A full stop and a centred dot differ only in where they stand."""
    if not (found := measures(contours)):
        return []
    near = (known for known in _outlines() if abs(known.measures[0] - found[0]) < _TOLERANCE)
    alike = [known for known in near if math.dist(known.measures, found) < _TOLERANCE]
    return sorted(alike, key=lambda known: math.dist(known.measures, found))


def best_placed(readings: list[list[Run]]) -> list[Run]:
    """One of each glyph's readings: that which stands on the line of a glyph drawn near it, in its size."""
    chosen = []
    for index, options in enumerate(readings):
        near = [other[0] for other in readings[max(index - 4, 0) : index + 5] if len(other) == 1]
        fitting = (
            glyph
            for glyph in options
            if any(abs(glyph.base - other.base) + abs(glyph.size - other.size) < 0.04 * other.size for other in near)
        )
        chosen.append(next(fitting, options[0]))
    return chosen


@cache
def _outlines() -> list[Outline]:
    found = []
    for line in TABLE.read_text("utf-8").splitlines()[1:]:
        code, font, *numbers = line.split("\t")
        advance, left, top, right, bottom, *rest = map(float, numbers)
        text = character(chr(int(code, 16)), font, True)
        found.append(Outline(text, "Italic" in font, advance, Box(left, top, right, bottom), rest))
    return found
