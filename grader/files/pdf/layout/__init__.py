"""Makes text of the marks on a document's pages, by geometry alone wherever that decides."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from grader.files.pdf.layout.breaks import header_wording, join_tables
from grader.files.pdf.layout.columns import in_columns
from grader.files.pdf.layout.figures import unread_marks, without_labels
from grader.files.pdf.layout.flow import Column
from grader.files.pdf.layout.formulas import with_formulas
from grader.files.pdf.layout.grids import grids_of, join_strokes, lines_and_tables
from grader.files.pdf.layout.margins import without_margins
from grader.files.pdf.layout.phrases import Line
from grader.files.pdf.layout.words import words_of
from grader.files.pdf.layout.wrapping import Vocabulary
from grader.files.pdf.page import Page, Run

_WATERMARK = 4  # times the size of ordinary text


def page_texts(drawn: Iterable[Page]) -> list[str]:
    pages = []
    for page in drawn:
        pages.append((page, words_of(page)))
        page.glyphs = []
    size = _ordinary_size([word for _, words in pages for word in words])
    vocabulary = Vocabulary(word.text for _, words in pages for word in words)
    wholes = [Column(page, 0, page.width, size, vocabulary) for page, _ in pages]
    found = [(whole.page, _lines(words, whole)) for whole, (_, words) in zip(wholes, pages, strict=True)]
    bodies = without_margins(found, size)
    continued, headers = [False], set[str]()
    for earlier, later in pairwise(bodies):
        headers |= set(filter(None, map(header_wording, earlier)))
        continued.append(join_tables(earlier, later, headers))
    left = _left_margin([line for lines in bodies for line in lines], size)
    return [_text(*page, left) for page in zip(bodies, wholes, continued, strict=False)]


def _ordinary_size(words: list[Run]) -> float:
    """That of prose, which is often larger than that of listings and tables, and may be rarer."""
    widths: Counter[float] = Counter()
    for word in words:
        widths[round(word.size, 1)] += round(word.right - word.left)
    return max((size for size, width in widths.items() if size and 5 * width > widths.total()), default=10)


def _left_margin(lines: list[Line], size: float) -> float:
    """A table's frame or a list's label may stand a little outside it."""
    lefts = sorted(line.left for line in lines if not line.rows) or [0]
    return median_low(left for left in lefts if left < lefts[0] + size)


def _lines(words: list[Run], whole: Column) -> list[Line]:
    page, size = whole.page, whole.size
    join_strokes(page)
    words = with_formulas([word for word in words if word.ink or word.size < _WATERMARK * size], page, size)
    grids = grids_of(page)
    words += unread_marks(page, words, [grid.box for grid in grids], size)
    return without_labels(lines_and_tables(words, grids, whole), page, size)


def _text(lines: list[Line], whole: Column, continued: bool, left: float) -> str:
    # Margins are taken to be alike, unless the text shows that the right one is narrower.
    ends = sorted(line.right for line in lines)
    whole = replace(whole, left=left, right=max([whole.page.width - left, *ends[-2:-1]]))
    texts: list[str] = []
    for column, own in in_columns(lines, whole):
        texts += column.texts(column.tidied(own), continued=continued and not texts)
    return "".join(f"{text.rstrip()}\n" for text in texts)
