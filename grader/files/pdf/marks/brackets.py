"""Stretched brackets. Word and browsers may give such a glyph no character, so it is told by its shape."""

import pypdfium2
from pypdfium2 import raw

from grader.files.pdf.marks.budget import Budget
from grader.files.pdf.marks.matrix import Matrix
from grader.files.pdf.page import UNKNOWN, Box, clusters

_WIDTH, _HEIGHT = 24, 96  # pixels
_LOOKING_COST = 300  # marks


def with_its_pieces(sheet: pypdfium2.PdfPage, ink: Box, upright: Matrix, budget: Budget) -> Box:
    """Where a tall bracket is named as a whole, PDFium gives the place of its first piece only."""
    boxes = [ink]
    for item in sheet.get_objects([raw.FPDF_PAGEOBJ_TEXT], max_depth=1):
        budget.spend(1)
        box = upright.box(*item.get_bounds())
        if box.left <= ink.right and ink.left <= box.right and box.width < 3 * ink.width:
            boxes.append(box)
    return next(whole for whole, pieces in clusters(boxes, 0.1) if ink in pieces)


def bracket_seen(sheet: pypdfium2.PdfPage, ink: Box, upright: Matrix, budget: Budget) -> str:
    budget.spend(_LOOKING_COST)
    rows = _dark_spans(sheet, ink, upright)
    if len(rows) < 0.9 * _HEIGHT:
        return UNKNOWN
    if all(end - start > 0.6 for start, end in rows[2:-2]):
        return "|"
    top, upper, near, middle, lower, bottom = (
        rows[round(share * (len(rows) - 1))] for share in (0.01, 0.25, 0.38, 0.5, 0.75, 0.99)
    )
    if abs(sum(top) - sum(bottom)) > 0.5 or abs(sum(upper) - sum(lower)) > 0.3 or abs(sum(top) - sum(middle)) < 0.3:
        return UNKNOWN
    opens = sum(middle) < sum(top)
    if abs(sum(middle) - sum(near)) > 0.25:  # the point of a brace
        return "{" if opens else "}"
    if top[1] - top[0] > 0.8:
        return "[" if opens else "]"
    return "(" if opens else ")"


def _dark_spans(sheet: pypdfium2.PdfPage, ink: Box, upright: Matrix) -> list[tuple[float, float]]:
    """Where the ink of each row starts and ends, as shares of the width."""
    left, bottom, _, top = sheet.get_bbox()
    if sheet.get_rotation():
        return []
    across, down = _WIDTH / ink.width, _HEIGHT / ink.height
    from_screen = Matrix(1, 0, 0, -1, left, max(top, bottom))
    matrix = from_screen.then(upright).then(Matrix(across, 0, 0, down, -ink.left * across, -ink.top * down))
    bitmap = pypdfium2.PdfBitmap.new_native(_WIDTH, _HEIGHT, raw.FPDFBitmap_Gray)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, _WIDTH, _HEIGHT)
    raw.FPDF_RenderPageBitmapWithMatrix(bitmap, sheet, raw.FS_MATRIX(*matrix), raw.FS_RECTF(0, 0, _WIDTH, _HEIGHT), 0)
    pixels = bytes(bitmap.buffer)
    rows = ([x for x in range(_WIDTH) if pixels[y * bitmap.stride + x] < 160] for y in range(_HEIGHT))
    return [(dark[0] / _WIDTH, (dark[-1] + 1) / _WIDTH) for dark in rows if dark]
