"""Tables that cross a page break."""

import re

from grader.files.line_kinds import has_rule, is_production
from grader.files.pdf.layout.phrases import Line


def join_tables(earlier: list[Line], later: list[Line], headers: set[str]) -> bool:
    """Drops a repeated header from the later page. True if that page starts with the rest of a ruled table.

    `headers` are the wordings of the earlier lines that could be headers.
    """
    if not earlier or not later:
        return False
    upper, lower = earlier[-1], later[0]
    if not lower.rows:
        in_table = is_production(upper.text) or has_rule(upper.text) or len(upper.phrases) > 1
        if in_table and header_wording(lower) in headers:
            del later[0]
        return False
    if not upper.rows or len(upper.rows[-1]) != len(lower.rows[0]) or abs(upper.left - lower.left) > upper.size:
        return False
    if header_wording(lower) in headers or lower.rows[0] == upper.rows[0]:  # Markdown makes any first row a header
        del lower.rows[0]
    elif header_wording(lower) and any(has_rule(cell) for cell in upper.rows[-1]):
        return False  # another table, with a header of its own
    if lower.rows and len(lower.rows[0]) == len(upper.rows[-1]) and _is_one_row(upper.rows[-1], lower.rows[0]):
        upper.rows[-1] = [
            "\n".join(filter(None, parts)) for parts in zip(upper.rows[-1], lower.rows.pop(0), strict=True)
        ]
    if not lower.rows:
        del later[0]
    return bool(lower.rows)


def header_wording(line: Line) -> str:
    """Empty for a line that is no header."""
    cells = line.rows[0] if line.rows else [phrase.text for phrase in line.phrases]
    if sum(map(bool, cells)) < 2 or any(has_rule(cell) or is_production(cell) for cell in cells):
        return ""
    return re.sub(r"\s", "", "|".join(cells))


def _is_one_row(upper: list[str], lower: list[str]) -> bool:
    """A row that was cut has its production in one half only: the lower, if it is centred."""
    halves = [any(map(is_production, row)) for row in (upper, lower)]
    return halves[0] != halves[1] and not all(lower if halves[0] else upper)
