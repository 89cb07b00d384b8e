"""A document's table as text: Markdown's table, but for the rows that only lay out a page."""

import re
from collections.abc import Iterator, Sequence

from grader.files.line_kinds import is_production, is_prose

_ACTION = re.compile(r"\{.*\}|\w\.\w+\s*:?=")


def table_lines(rows: Sequence[Sequence[str]], *, continued: bool = False) -> Iterator[str]:
    """A cell's lines are parted by newlines. A `continued` table had its header on an earlier page."""
    has_ruler = continued
    for row in rows:
        if _lays_out(row):
            for cell in filter(str.strip, row):
                yield from cell.strip("\n").split("\n")
            has_ruler = False
            continue
        cells = (re.sub(r"\n+", "<br>", cell.strip().replace("|", "\\|")) for cell in row)
        yield "| " + " | ".join(cells) + " |"
        if not has_ruler:
            yield "|" + "---|" * max(map(len, rows))
            has_ruler = True


def _lays_out(row: Sequence[str]) -> bool:
    """Whether it is a box round a listing, or a field of a report's form."""
    return len(row) < 2 or any(_stands_alone(cell.split("\n")) for cell in row)


def _stands_alone(lines: list[str]) -> bool:
    productions = sum(map(is_production, lines))
    if any(line.startswith(("|---|", "## ")) for line in lines):
        return True
    if productions > 1 and any(_ACTION.search(line) for line in lines):
        return True
    return sum(is_prose(line) and not _ACTION.search(line) for line in lines) > (0 if productions > 1 else 3)
