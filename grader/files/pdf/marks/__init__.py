"""Asks PDFium what is drawn on each page, and where."""

from collections.abc import Iterator

import pypdfium2

from grader.files.pdf.marks.budget import Budget
from grader.files.pdf.marks.drawings import Drawings
from grader.files.pdf.marks.glyphs import read_glyphs
from grader.files.pdf.page import Page


def read_pages(document: pypdfium2.PdfDocument) -> Iterator[Page]:
    budget = Budget()
    drawings = Drawings(budget)
    for sheet in document:
        page, upright = read_glyphs(sheet, budget)
        drawings.add(sheet, upright, page)
        sheet.close()
        # What runs over the right edge is kept, as the author wrote it. Browsers draw the next page's text below.
        page.glyphs = [glyph for glyph in page.glyphs if 0 <= glyph.base <= page.height]
        yield page
