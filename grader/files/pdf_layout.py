"""Lines, subscripts, powers and fractions, from where a PDF puts its runs of text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, takewhile

from grader.files.raised_text import subscript, superscript

_SMALL = 0.9  # of the line's type size: scripts are smaller
_WIDEST_LETTER = 0.62  # of the type size, in a typewriter font
_LONGEST_FRACTION = 200  # runs
_BEFORE_FRACTION = tuple("=+-−*∗×·⋅(,←")


@dataclass(frozen=True)
class TextRun:
    text: str
    x: float
    y: float
    size: float

    @property
    def reach(self) -> float:
        """The furthest right that it can end."""
        return self.x + _WIDEST_LETTER * self.size * len(self.text.strip("\n"))


def page_text(runs: list[TextRun]) -> str:
    text = "\n".join(map(_line_text, _lines(list(_with_fractions_joined(runs)))))
    text = re.sub(r"\s*\n(?=[₀-₉])", "", text)  # a cell beside it may put the subscript out of its line
    lines = [line.rstrip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and re.fullmatch(r"[-– ]*\d{1,3}[-– ]*", lines[-1]):
        lines.pop()  # the page's number, which may fall inside a production
    return "".join(f"{line}\n" for line in lines)


def _with_fractions_joined(runs: list[TextRun]) -> Iterator[TextRun]:
    index = 0
    while index < len(runs):
        sign = runs[index]
        yield sign
        index += 1
        if not sign.text.rstrip().endswith(_BEFORE_FRACTION):
            continue
        above, below = _fraction_after(sign, runs[index : index + _LONGEST_FRACTION])
        if below:
            numerator, denominator = (" ".join(_line_text(part).split()) for part in (above, below))
            yield replace(sign, text=f" (({numerator})/({denominator}))")
            index += len(above) + len(below)


def _fraction_after(sign: TextRun, runs: list[TextRun]) -> tuple[list[TextRun], list[TextRun]]:
    """Runs just above the sign's line, then runs just below it that start back under them; or nothing."""

    def rise(run: TextRun) -> float:
        return (run.y - sign.y) / (sign.size or 1)

    def is_above(run: TextRun) -> bool:
        return not run.text.strip() or (run.x > sign.x and 0.1 < rise(run) < 1.5)

    def is_below(run: TextRun) -> bool:
        is_power = run.size < _SMALL * sign.size and rise(run) < 0.1
        return not run.text.strip() or (run.x > sign.x and (-1.5 < rise(run) < -0.1 or is_power))

    above = list(takewhile(is_above, runs))
    below = list(takewhile(is_below, runs[len(above) :]))
    upper, lower = ([run for run in part if run.text.strip()] for part in (above, below))
    if not upper or not lower or any("=" in run.text for run in upper):
        return [], []
    is_stacked = lower[0].x < upper[-1].reach and min(upper[0].x, lower[0].x) < sign.reach + sign.size
    return (above, below[: below.index(lower[-1]) + 1]) if is_stacked else ([], [])


def _lines(runs: list[TextRun]) -> list[list[TextRun]]:
    """By height: the line ends that pypdf guesses also fall round subscripts."""
    lines: list[list[TextRun]] = []
    for run in runs:
        base = max(lines[-1][:3], key=lambda earlier: earlier.size) if lines else None
        if base and (not run.text.strip() or abs(run.y - base.y) < 0.7 * max(base.size, run.size)):
            lines[-1].append(run)
        elif run.text.strip():
            lines.append([run])
    return lines


def _levels(line: list[TextRun]) -> Iterator[int]:
    """1 for a raised run, -1 for a lowered one. Each is set against the text before it, since cells may not align."""
    base = largest = max((run for run in line if run.text.strip()), key=lambda run: run.size)
    for run in line:
        if run.text.strip() and run.size > _SMALL * largest.size:
            base = run
        rise = run.y - base.y if run.text.strip() else 0
        yield 0 if abs(rise) <= 0.05 * base.size else 1 if rise > 0 else -1


def _line_text(line: list[TextRun]) -> str:
    text, reach = "", line[0].x
    for level, group in groupby(zip(_levels(line), line, strict=True), lambda placed: placed[0]):
        joined = ""
        for _, run in group:
            words = run.text.strip("\n")
            if words.strip():
                joined += "  " * (run.x > reach + run.size and not level)  # the next column
                reach = run.reach
            joined += words
        text = text.rstrip(" ") + (superscript if level > 0 else subscript)(joined.lstrip()) if level else text + joined
    return text
