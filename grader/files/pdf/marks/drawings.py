"""The lines, shaded areas and pictures of a page, and the glyphs that are drawn as outlines."""

import ctypes
from collections.abc import Iterator
from dataclasses import astuple
from itertools import pairwise
from typing import Any

import pypdfium2
from pypdfium2 import raw

from grader.files.pdf.marks.budget import Budget
from grader.files.pdf.marks.matrix import Matrix, Point, box_round
from grader.files.pdf.marks.outlines import Outline, best_placed, recognised
from grader.files.pdf.page import Box, Page, Run

_THIN = 2.5  # points
_PLAIN_SEGMENTS = 6  # of a rectangle
_LARGEST_GLYPH = 60  # points
_MOST_SEGMENTS = 2000  # more make an illustration, which is not looked into


class Drawings:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._seen: dict[tuple[float, ...], tuple[list[Outline], Box]] = {}

    def add(self, sheet: pypdfium2.PdfPage, upright: Matrix, page: Page) -> None:
        outlined: list[list[Run]] = []
        objects = [raw.FPDFPage_GetObject(sheet, index) for index in range(raw.FPDFPage_CountObjects(sheet))]
        for item, kind, outer in self._walk(objects, upright):
            corners = [ctypes.c_float() for _ in range(4)]
            if not raw.FPDFPageObj_GetBounds(item, *corners):
                continue
            box = outer.box(*(corner.value for corner in corners))
            if not (box.width < 1e5 and box.height < 1e5 and abs(box.left) + abs(box.top) < 1e5):
                continue
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._add_path(item, _matrix(item).then(outer), box, page, outlined)
            elif not _add_line(box, page):  # dvips draws its lines as images
                page.pictures.append(box)
        if any(readings[0].text.isalnum() for readings in outlined):  # a dot alone is a list's bullet
            page.glyphs += best_placed(outlined)

    def _walk(self, objects: list[Any], outer: Matrix) -> Iterator[tuple[Any, int, Matrix]]:
        self._budget.spend(len(objects))
        for item in objects:
            kind = raw.FPDFPageObj_GetType(item)
            if kind == raw.FPDF_PAGEOBJ_FORM:
                inner = [raw.FPDFFormObj_GetObject(item, index) for index in range(raw.FPDFFormObj_CountObjects(item))]
                yield from self._walk(inner, _matrix(item).then(outer))
            elif kind in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE):
                yield item, kind, outer

    def _add_path(self, path: Any, matrix: Matrix, box: Box, page: Page, outlined: list[list[Run]]) -> None:
        filled, stroked = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(path, filled, stroked)
        count = raw.FPDFPath_CountSegments(path)
        is_small = max(box.width, box.height) < _LARGEST_GLYPH
        if not 1 < count < _MOST_SEGMENTS or (is_small and count > _PLAIN_SEGMENTS and outlined and not filled):
            return  # an outline may be stroked as well as filled
        if filled and is_small and (count > _PLAIN_SEGMENTS or (outlined and 3 < box.width / (box.height or 1) < 4)):
            if readings := self._readings(path, count, matrix):
                outlined.append(readings)
                return
            if count > 2 * _PLAIN_SEGMENTS and min(box.width, box.height) > 0.5:
                page.pictures.append(box)
                return
        contours = self._contours(path, count, matrix)
        areas = [box_round(contour) for contour in contours]
        is_straight = stroked and sum(map(len, contours)) == count  # a rounded corner is no edge of a tree
        # A frame may be filled between two rectangles.
        is_frame = len(areas) == 2 and all(abs(a - b) < _THIN for a, b in zip(*map(astuple, areas), strict=True))
        for contour, area in zip(contours, areas, strict=True):
            if _add_line(area, page):
                continue
            if stroked or is_frame:
                for edge in pairwise([*contour, contour[0]] if filled else contour):
                    line = box_round(list(edge))
                    if not _add_line(line, page) and is_straight and line.width + line.height > 8:
                        page.slants.append(line)
            elif filled:
                page.shades.append(area)

    def _readings(self, path: Any, count: int, matrix: Matrix) -> list[Run]:
        """A shape that was seen before is known by three of its points."""
        (x, y), *others = (matrix.point(*_point(path, index)[1]) for index in (0, count // 3, 2 * count // 3))
        key = (count, *(round(length, 2) for there in others for length in (there[0] - x, there[1] - y)))
        if key not in self._seen:
            contours = self._contours(path, count, matrix._replace(e=matrix.e - x, f=matrix.f - y))
            points = [point for contour in contours for point in contour]
            self._seen[key] = (recognised(contours), box_round(points)) if points else ([], Box(0, 0, 0, 0))
        outlines, ink = self._seen[key]
        return [outline.placed(Box(x + ink.left, y + ink.top, x + ink.right, y + ink.bottom)) for outline in outlines]

    def _contours(self, path: Any, count: int, matrix: Matrix) -> list[list[Point]]:
        """The ends of the lines and curves of each part of the path."""
        self._budget.spend(count)
        contours: list[list[Point]] = []
        curve_points = 0
        for index in range(count):
            kind, point = _point(path, index)
            if kind == raw.FPDF_SEGMENT_MOVETO or not contours:
                contours.append([])
            curve_points += kind == raw.FPDF_SEGMENT_BEZIERTO
            if curve_points % 3 == 0:
                contours[-1].append(matrix.point(*point))
        return [contour for contour in contours if len(contour) > 1]


def _add_line(box: Box, page: Page) -> bool:
    """Whether the box is thin enough to be a level or an upright line."""
    if min(box.width, box.height) > _THIN:
        return False
    (page.bars if box.width >= box.height else page.posts).append(box)
    return True


def _point(path: Any, index: int) -> tuple[int, Point]:
    segment, x, y = raw.FPDFPath_GetPathSegment(path, index), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return raw.FPDFPathSegment_GetType(segment), (x.value, y.value)


def _matrix(item: Any) -> Matrix:
    found = raw.FS_MATRIX(1, 0, 0, 1, 0, 0)
    raw.FPDFPageObj_GetMatrix(item, found)
    return Matrix(found.a, found.b, found.c, found.d, found.e, found.f)
