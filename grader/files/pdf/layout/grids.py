"""Tables with drawn lines between their columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from grader.files.line_kinds import has_rule, is_production
from grader.files.pdf.layout.flow import Column
from grader.files.pdf.layout.phrases import Line, lines_of
from grader.files.pdf.layout.rows import shared_out, starts_row, whole_productions
from grader.files.pdf.page import Box, Page, Run, clusters

_TOUCHING = 2.5  # points
_NARROWEST = 5  # of a row or a column; less is a double line


@dataclass
class Grid:
    box: Box
    bars: list[Box]
    posts: list[Box]

    def bands(self) -> Iterator[list[Box]]:
        """The cells of each row. A line that crosses only some columns parts no rows."""
        box = self.box
        levels = [bar.top for bar in self.bars if bar.width > 0.9 * box.width]
        for top, bottom in pairwise(_apart([box.top, *levels, box.bottom])):
            slack = min(0.3 * (bottom - top), 6)
            sides = [post.left for post in self.posts if post.top < top + slack and post.bottom > bottom - slack]
            yield [Box(left, top, right, bottom) for left, right in pairwise(_apart([box.left, *sides, box.right]))]


def join_strokes(page: Page) -> None:
    """Producers draw a table's line a cell at a time, and some draw it twice."""
    page.bars = _joined(page.bars)
    page.posts = [_flipped(post) for post in _joined([_flipped(post) for post in page.posts])]


def _flipped(box: Box) -> Box:
    return Box(box.top, box.left, box.bottom, box.right)


def _joined(bars: list[Box]) -> list[Box]:
    levels: list[list[Box]] = []
    for bar in sorted(bars, key=lambda bar: bar.top):
        if levels and bar.top - levels[-1][0].top < 1:
            levels[-1].append(bar)
        else:
            levels.append([bar])
    whole: list[Box] = []
    for level in levels:
        for index, bar in enumerate(sorted(level, key=lambda bar: bar.left)):
            if index and bar.left - whole[-1].right < min(_TOUCHING, 0.1 * max(bar.width, whole[-1].width)):
                whole[-1] = whole[-1].joined(bar)
            else:
                whole.append(bar)
    return whole


def _apart(places: list[float]) -> list[float]:
    kept: list[float] = []
    last = 0.0
    for place in sorted(places):
        if not kept or place - last > _NARROWEST:
            kept.append(place)
        last = place
    return kept


def grids_of(page: Page) -> list[Grid]:
    """A table inside another comes first."""
    grids = []
    for box, lines in clusters(page.bars + page.posts, _TOUCHING) if page.posts else []:
        bars, posts = [line for line in lines if line.width >= line.height], [x for x in lines if x.width < x.height]
        grid = Grid(box, bars, posts)
        if any(bar.width > 0.9 * box.width for bar in bars) and any(len(cells) > 1 for cells in grid.bands()):
            grids.append(grid)
    return sorted(grids, key=lambda grid: grid.box.width * grid.box.height)


def lines_and_tables(words: list[Run], grids: list[Grid], column: Column) -> list[Line]:
    tables: list[Line] = []
    for grid in grids:
        box = grid.box
        inside, outside = _parted(words, box)
        inner = [table for table in tables if box.holds(table.left, table.base)]
        bands = list(grid.bands())
        own = replace(column, size=max(column.size, median([word.size for word in inside] or [0])))
        rows = [row for cells in bands for row in _rows(cells, inside, inner, own) if any(row)]
        if not _is_frame(rows, bands, column.size):
            place = Run("", box.left, box.right, box.top + _NARROWEST, column.size)
            tables = [table for table in tables if not box.holds(table.left, table.base)]
            words, tables = outside, [*tables, Line([place], place.base, rows, box.bottom)]
    return _in_order(lines_of(words) + tables)


def _is_frame(rows: list[list[str]], bands: list[list[Box]], size: float) -> bool:
    """Round a listing. It may have a shadow, or a line beside the numbers of the lines."""
    numbers = [number for row in rows for number in row[0].split()]
    is_numbered = len(bands) == 1 and len(numbers) > 1 and all(map(str.isdigit, numbers))
    return is_numbered or not rows or all(sum(cell.width > size for cell in cells) < 2 for cells in bands)


def _in_order(lines: list[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: line.base)


def _parted(words: list[Run], box: Box) -> tuple[list[Run], list[Run]]:
    inside: list[Run] = []
    outside: list[Run] = []
    for word in words:
        (
            inside if box.holds(word.left + min(word.right - word.left, word.size) / 2, word.middle[1]) else outside
        ).append(word)
    return inside, outside


def _rows(cells: list[Box], words: list[Run], tables: list[Line], page_column: Column) -> list[list[str]]:
    """One row, unless the band holds several productions, each with rules beside it."""
    words = [word for word in words if cells and cells[0].top <= word.middle[1] < cells[0].bottom]
    columns, contents = [], []
    for cell in cells:
        inside, words = _parted(words, cell)
        lines = _in_order(lines_of(inside) + [table for table in tables if cell.holds(table.left, table.base)])
        left = min((line.left for line in lines), default=cell.left)
        padding = min(left - cell.left, page_column.size)
        is_centred = all(abs(line.left + line.right - cell.left - cell.right) < 4 for line in lines)
        columns.append(replace(page_column, left=cell.right if is_centred else left, right=cell.right - padding))
        contents.append(columns[-1].tidied(lines))
    rows = [contents]
    for lines in contents:
        if (
            sum(map(starts_row, lines)) > 1
            and is_production(lines[0].text)
            and not any(has_rule(x.text) for x in lines)
        ):
            productions = whole_productions(lines)
            shares = [
                None if other is lines else shared_out(productions, other, page_column.page.bars) for other in contents
            ]
            rows = [
                [share[index] if share else [production] for share in shares]
                for index, production in enumerate(productions)
            ]
            break
    return [["\n".join(column.texts(lines)) for column, lines in zip(columns, row, strict=True)] for row in rows]
