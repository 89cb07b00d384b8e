"""Running headers, footers and page numbers."""

import re

from grader.files.line_kinds import ARROW, has_label
from grader.files.pdf.layout.phrases import Line
from grader.files.pdf.page import Page

_MARGIN = 0.14  # of the height of an ordinary page
_NUMBERED_MARGIN = 0.22  # LaTeX's own page number stands high
_ORDINARY_HEIGHT = 820  # points
_COUNTED = r"page\s*\d+(?:\s*(?:of|/)\s*\d+)?|第\s*\d+\s*页(?:\W*共\s*\d+\s*页)?|共\s*\d+\s*页"
_PAGE_NUMBER = re.compile(rf"(?i)[-–—·\s]*(?:{_COUNTED}|\d{{1,3}}(?:\s*(?:/|of)\s*\d{{1,3}})?)[-–—·\s]*")
_DATE = re.compile(r"\d{1,4}[/.-]\d{1,2}[/.-]\d{1,4}\b.*\d:\d\d")
_HOMEWORK = re.compile(rf"{ARROW}|[{{}}=←]|\w\(.*\)\W*$|^\W*$")


def without_margins(pages: list[tuple[Page, list[Line]]], size: float) -> list[list[Line]]:
    edges = [_edge_groups(page, lines) for page, lines in pages]
    kept = []
    for number, (page, lines) in enumerate(pages):
        others = [line for groups in edges[:number] + edges[number + 1 :] for group in groups for line in group]
        body = [line for _, found in pages for line in found]
        dropped = [
            line
            for group in edges[number]
            if _is_running(group, page, lines, size) or all(_repeats(line, others, body, page) for line in group)
            for line in group
        ]
        kept.append([line for line in lines if not any(line is other for other in dropped)])
    return kept


def _edge_groups(page: Page, lines: list[Line]) -> list[list[Line]]:
    """The few lines at the top, and those at the bottom, that a gap sets off from the rest."""
    groups = []
    for ordered in (lines, lines[::-1]):
        for count in (1, 2, 3):
            group, rest = ordered[:count], ordered[count:]
            if len(group) < count or group[-1].rows or _depth(group[-1], page) > _NUMBERED_MARGIN:
                break
            if not rest or _distance(group[-1], rest[0]) > 1.5 * group[-1].size or _depth(group[-1], page) < 0.04:
                groups.append(group)
                break
    return groups


def _distance(one: Line, other: Line) -> float:
    return max(one.base - other.last_base, other.base - one.last_base)


def _depth(line: Line, page: Page) -> float:
    return min(line.base, page.height - line.base) / _ORDINARY_HEIGHT


def _is_running(group: list[Line], page: Page, lines: list[Line], size: float) -> bool:
    """By what one page shows."""
    inner = group[-1]
    is_top = inner.base < page.height / 2
    phrases = [phrase for line in group for phrase in line.phrases]
    if _depth(inner, page) < 0.045 and any(_DATE.match(x.text) or re.fullmatch(r"\d+/\d+", x.text) for x in phrases):
        return True  # a browser's
    if inner.size > 1.12 * max(size, 11) or any(_HOMEWORK.search(line.text) for line in group):
        return False
    if len(phrases) == 1 and _PAGE_NUMBER.fullmatch(inner.text):
        is_label = is_top and inner.text.isdigit() and inner.left < page.width / 3 and _depth(inner, page) > 0.07
        return len(lines) > 1 and not is_label
    if _depth(inner, page) > _MARGIN or len(lines) == len(group):
        return False
    ends = [phrase for phrase in phrases if phrase.left > 0.4 * page.width or not is_top]
    if any(_PAGE_NUMBER.fullmatch(phrase.text) for phrase in ends) and len(inner.phrases) < 4:
        return True
    wide = [bar.top - inner.base for bar in page.bars if bar.width > 0.55 * page.width]
    is_underlined = any(0 < drop < inner.size for drop in wide) and not any(drop < 0 for drop in wide)
    return is_top and is_underlined and (len(phrases) > 1 or not has_label(inner.text))


def _repeats(line: Line, others: list[Line], body: list[Line], page: Page) -> bool:
    """Whether other pages have it in the same place, where they have nothing else."""
    if _depth(line, page) > _MARGIN or _HOMEWORK.search(line.text):
        return False
    same = sum(abs(other.base - line.base) < 1.5 and _wording(other) == _wording(line) for other in others)
    level = sum(abs(other.base - line.base) < line.size for other in body) - 1
    return same > 0 and 2 * same >= level


def _wording(line: Line) -> str:
    text = "".join(phrase.text for phrase in line.phrases if not _PAGE_NUMBER.fullmatch(phrase.text))
    return re.sub(rf"(?i){_COUNTED}|\d+\s*/\s*\d+|\s", "", text)
