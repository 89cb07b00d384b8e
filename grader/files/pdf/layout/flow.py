"""The lines of one column or cell, in the form that they were typed in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median_low

from grader.files.line_kinds import ARROW
from grader.files.pdf.layout.formulas import with_bare_fractions
from grader.files.pdf.layout.phrases import Line, blanks
from grader.files.pdf.layout.rows import with_productions_first
from grader.files.pdf.layout.wrapping import Vocabulary, unwrapped
from grader.files.pdf.page import Page
from grader.files.tables import table_lines


@dataclass(frozen=True)
class Column:
    page: Page
    left: float
    right: float
    size: float  # of the document's ordinary text
    vocabulary: Vocabulary

    def tidied(self, lines: list[Line]) -> list[Line]:
        lines = [self._without_equation_number(line) for line in lines]
        lines = with_productions_first(_without_line_numbers(with_bare_fractions(lines)), self.page.bars)
        return unwrapped(lines, self._edge, self.vocabulary)

    def texts(self, lines: list[Line], *, continued: bool = False) -> Iterator[str]:
        """`continued` if the first line is a table that began on the page before."""
        steps = [lower.base - upper.last_base for upper, lower in pairwise(lines)]
        usual = min(median_low([step for step in steps if step > self.size] or [0]), 2 * self.size)
        for index, line in enumerate(lines):
            if index and (steps[index - 1] > 1.45 * max(usual, line.size) or line.rows or lines[index - 1].rows):
                yield ""
            if line.rows:
                yield from table_lines(line.rows, continued=continued and not index)
            elif self._is_heading(line):
                yield f"## {line.text}"
            else:
                indent = " " * blanks((line.left - self.left) / line.size)
                yield indent + line.text.replace("\n", f"\n{indent}    ")

    def _without_equation_number(self, line: Line) -> Line:
        *others, last = line.phrases
        if others and re.fullmatch(r"\(\d+(\.\d+)*\)", last.text) and last.right > self.right - 3 * self.size:
            return replace(line, phrases=others)
        return line

    def _is_heading(self, line: Line) -> bool:
        is_large = all(phrase.size > 1.12 * self.size for phrase in line.phrases)
        is_plain = not re.search(rf"{ARROW}|[={{}}|;\n←，。]|\w\(|[a-zA-Z]\.[a-z]", line.text)
        is_whole = len(line.phrases) == 1 or bool(re.search(r"\d", line.phrases[0].text))  # not a table's header
        return is_large and is_plain and is_whole and len(line.text) < 60 and bool(re.search(r"\d|\w\w", line.text))

    def _edge(self, line: Line) -> float:
        """A shaded listing, or a table with level lines, may be narrower than the column."""
        edges = [self.right]
        x, y = line.phrases[0].middle
        for shade in self.page.shades:
            if shade.height > 2 * line.size and shade.holds(x, y) and shade.right > line.right - 1:
                edges.append(shade.right - min(line.left - shade.left, line.size))
        spanning = [bar for bar in self.page.bars if bar.left < line.left + 1 and bar.right > line.right - 1]
        above = {round(bar.right) for bar in spanning if bar.top < y}
        edges += [bar.right - line.size / 2 for bar in spanning if bar.top > y and round(bar.right) in above]
        return min(edges)


def _without_line_numbers(lines: list[Line]) -> list[Line]:
    """Numbers that count up by one beside lines that follow each other closely."""
    lists: list[list[int]] = []
    for index, line in enumerate(lines):
        if _number(line) is None:
            continue
        last = lines[lists[-1][-1]] if lists else None
        if last and index - lists[-1][-1] < 4 and _is_next(last, line, index - lists[-1][-1]):
            lists[-1].append(index)
        else:
            lists.append([index])
    numbered = {index for found in lists if _is_listing([lines[index] for index in found]) for index in found}
    bare = (replace(line, phrases=line.phrases[1:]) if index in numbered else line for index, line in enumerate(lines))
    return [line for line in bare if line.phrases]


def _number(line: Line) -> int | None:
    return int(line.phrases[0].text) if re.fullmatch("[0-9]{1,3}", line.phrases[0].text) else None


def _is_next(last: Line, line: Line, distance: int) -> bool:
    above, number = last.phrases[0], line.phrases[0]
    is_aligned = min(abs(number.right - above.right), abs(number.left - above.left)) < 1.5
    is_close = line.base - last.base < 1.9 * max(line.size, last.size) * distance
    return is_aligned and is_close and int(number.text) == int(above.text) + 1


def _is_listing(lines: list[Line]) -> bool:
    is_code = any(re.search(rf"{ARROW}|[={{}};]", line.text) for line in lines)
    return (is_code and len(lines) > 1) or any(line.phrases[0].size < 0.85 * line.size for line in lines)
