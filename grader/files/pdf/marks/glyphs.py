"""The glyphs of a page. PDFium's own order, blanks and line ends are guesses, and are not used."""

import ctypes
import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median
from typing import Any

import pypdfium2
from pypdfium2 import raw

from grader.files.pdf.marks.brackets import bracket_seen, with_its_pieces
from grader.files.pdf.marks.budget import Budget
from grader.files.pdf.marks.characters import BRACKETS, PIECES, character, is_doubled
from grader.files.pdf.marks.matrix import Matrix
from grader.files.pdf.page import AXIS, UNKNOWN, Page, Run

_ITALIC = re.compile(r"(?i)ital|obli|math|CM(MI|TI|SL)")
_STRETCHING = re.compile(r"(?i)CMEX|Extension|[tp]xex|OpenSymbol|_Size\d")
_TURNS = [(1, 0, 0, -1), (0, 1, 1, 0), (-1, 0, 0, 1), (0, -1, -1, 0)]  # by quarter turns of the text


@dataclass(frozen=True, eq=False)
class _Style:
    font: str
    size: float
    turn: int | None  # None at an angle, as a watermark is
    italic: bool
    stretches: bool


@dataclass(slots=True)
class _Drawn:
    index: int
    codes: str
    style: _Style
    origin: tuple[float, float]
    corners: tuple[float, float, float, float]


def read_glyphs(sheet: pypdfium2.PdfPage, budget: Budget) -> tuple[Page, Matrix]:
    """The page with its glyphs, and the map that turns most of them upright. The others are left out."""
    text = sheet.get_textpage()
    budget.spend(text.count_chars())
    drawn = _drawn(text.raw)
    turns = Counter(glyph.style.turn for glyph in drawn if glyph.style.turn is not None)
    turn = turns.most_common(1)[0][0] if turns else sheet.get_rotation() // 90
    paper = Matrix(*_TURNS[turn], 0, 0).box(*sheet.get_bbox())
    upright = Matrix(*_TURNS[turn], -paper.left, -paper.top)
    page = Page(paper.width, paper.height)
    bitmaps: dict[_Style, list[Run]] = defaultdict(list)
    widths: dict[tuple[str, _Style], float] = {}
    for glyph in drawn:
        style = glyph.style
        if style.turn != turn:
            continue
        left, base = upright.point(*glyph.origin)
        ends = upright.point(*glyph.corners[:2])[0], upright.point(*glyph.corners[2:])[0]
        left, right = min(left, *ends), max(ends)  # an italic letter leans out of its own width
        shown = character(glyph.codes, style.font, raw.FPDFText_HasUnicodeMapError(text.raw, glyph.index) != 1)
        if is_doubled(glyph.codes):  # Word may give one doubled letter to several glyphs
            first = widths.setdefault((glyph.codes, style), right - left)
            shown = shown if abs(first - (right - left)) < 0.01 * style.size else UNKNOWN
        run = Run(shown, left, right, base, style.size, style.italic)
        if not shown or not math.isfinite(left + right + base):
            continue
        if shown in BRACKETS or shown == UNKNOWN:
            _measure_bracket(run, glyph, text, upright, budget)
        if not style.font:
            if shown == "=" and upright.box(*text.get_charbox(glyph.index)).height < 0.2 * (right - left):
                run.text = "-"  # the companion of T1, in which a listing's minus is set, has it at that code
            bitmaps[style].append(run)
        page.glyphs.append(run)
    for runs in bitmaps.values():
        _mend_size(runs)
    return page, upright


def _measure_bracket(run: Run, glyph: _Drawn, text: pypdfium2.PdfTextPage, upright: Matrix, budget: Budget) -> None:
    """Gives it its ink if it is stretched, and its character if it had none."""
    style, corners = glyph.style, text.get_charbox(glyph.index)
    ink = upright.box(*corners)
    if corners == glyph.corners and ink.width < style.size:  # one character that stands for several glyphs
        ink = with_its_pieces(text.page, ink, upright, budget)
    if run.text == UNKNOWN and ink.height > max(0.85 * style.size, 2.4 * ink.width) and ink.width > 0:
        run.text = bracket_seen(text.page, ink, upright, budget)
    if ink.height > 1.15 * style.size or style.stretches or run.text in PIECES:
        run.left, run.right = min(run.left, ink.left), max(run.right, ink.right)
        run.ink, run.base = ink, (ink.top + ink.bottom) / 2 + AXIS * style.size


def _drawn(text: Any) -> list[_Drawn]:
    found: list[_Drawn] = []
    styles: dict[tuple[object, ...], _Style] = {}
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    name, matrix = ctypes.create_string_buffer(128), raw.FS_MATRIX()
    last_owner, style = b"", None
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        if code in (10, 13, 32) and raw.FPDFText_IsGenerated(text, index):
            continue
        if code == 2 and raw.FPDFText_IsHyphen(text, index):
            code = ord("-")
        codes = chr(code) if code <= 0x10FFFF else UNKNOWN
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        raw.FPDFText_GetLooseCharBox(text, index, box)
        origin, corners = (x.value, y.value), (box.left, box.bottom, box.right, box.top)
        owner = bytes(raw.FPDFText_GetTextObject(text, index))
        if style is None or owner != last_owner:
            last_owner, name.value = owner, b""
            raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
            raw.FPDFText_GetMatrix(text, index, matrix)
            key = (name.value, raw.FPDFText_GetFontSize(text, index), matrix.a, matrix.b, matrix.c, matrix.d)
            style = styles.get(key) or styles.setdefault(key, _style(*key))
        elif origin == found[-1].origin and corners == found[-1].corners:  # a ligature, or a surrogate pair
            found[-1].codes += codes
            continue
        found.append(_Drawn(index, codes, style, origin, corners))
    return found


def _style(name: bytes, size: float, a: float, b: float, c: float, d: float) -> _Style:
    font = re.sub(r"^[A-Z]{6}\+", "", name.decode("latin-1"))
    along = math.hypot(a, b)
    height = abs(size * (a * d - b * c)) / along if along else 0
    if not 0 < height < math.inf:
        return _Style(font, 0, None, False, False)
    quarters = math.atan2(b * size, a * size) / (math.pi / 2)
    turn = round(quarters) % 4 if abs(quarters - round(quarters)) < 0.03 else None
    stretches = bool(_STRETCHING.search(font)) or height > 1.2 * abs(size) * along
    return _Style(font, height, turn, bool(_ITALIC.search(font)), stretches)


def _mend_size(runs: list[Run]) -> None:
    """A Type 3 font chooses its own unit, so that the size it is set in may mean nothing."""
    advance = median(run.right - run.left for run in runs)
    if advance > 0 and not 0.1 < advance / runs[0].size < 2:
        for run in runs:
            run.size = 2 * advance
