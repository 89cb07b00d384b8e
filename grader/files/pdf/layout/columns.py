"""Parts a page that is set in two columns. A table of productions and rules has a gutter too, and is left whole."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from grader.files.line_kinds import has_label, has_rule, is_production, is_prose
from grader.files.pdf.layout.flow import Column
from grader.files.pdf.layout.phrases import Line, lined_up


def in_columns(lines: list[Line], whole: Column) -> Iterator[tuple[Column, list[Line]]]:
    """In the order of reading."""
    middle = whole.page.width / 2
    places = [middle + step * whole.size / 2 for step in sorted(range(-4, 5), key=abs)]
    gutter = min(places, key=lambda x: sum(_crosses(line, x, whole.size) for line in lines))
    pending: list[Line] = []
    for crosses, group in groupby(lines, lambda line: _crosses(line, gutter, whole.size)):
        stretch = list(group)
        left, right = _side(stretch, gutter, left=True), _side(stretch, gutter, left=False)
        if crosses or not _are_columns(left, right, gutter - whole.left):
            pending += stretch
            continue
        if pending:
            yield whole, pending
        pending = []
        yield replace(whole, right=max(line.right for line in left)), left
        yield replace(whole, left=min(line.left for line in right)), right
    if pending:
        yield whole, pending


def _crosses(line: Line, x: float, size: float) -> bool:
    return any(phrase.left - size / 4 < x < phrase.right + size / 4 for phrase in line.phrases)


def _side(lines: list[Line], gutter: float, *, left: bool) -> list[Line]:
    tables = [line for line in lines if line.rows and (line.left < gutter) == left]
    phrases = [run for line in lines if not line.rows for run in line.phrases if (run.left < gutter) == left]
    return sorted(lined_up(phrases) + tables, key=lambda line: line.base)


def _are_columns(left: list[Line], right: list[Line], width: float) -> bool:
    if len(left) < 3 or len(right) < 2:
        return False
    bare = [line for line in left if is_production(line.text) and not has_rule(line.text)]
    rules = [line for line in right if has_rule(line.text) and not is_production(line.text)]
    paired = sum(any(abs(rule.base - line.base) < line.size for rule in rules) for line in bare)
    productions = sum(is_production(line.text) or bool(line.rows) for line in right)
    if 2 * paired > len(bare) and not productions:
        return False
    prose = [
        sum(is_prose(line.text) and line.right - line.left > 0.75 * width and not has_rule(line.text) for line in side)
        for side in (left, right)
    ]
    has_own_start = productions > 1 or any(has_label(line.text) and len(line.text) > 6 for line in right)
    return all(prose) or (has_own_start and (any(prose) or sum(has_rule(line.text) for line in left) > 1))
