"""How many of the printed lines a student has right, however the answer is broken into lines."""

import re
from collections.abc import Callable, Sequence

from grader.judge.answers.computed.leniency import SEPARATORS, Leniency, words

_NUMBERING = re.compile(r"(?m)^[^\S\n]*(?:[(（]\d+[)）]|\d+ ?(?:[:)：）]|\. ))")
_ADDTYPE = re.compile(r"add_?type\s*\(\s*(\w+)(?:\.entry)?\s*,(.*)\)", re.IGNORECASE)


def spellings(written: str, expected: Sequence[str]) -> list[str]:
    """As it is, and without what a student may add: numbers before instructions, and the calls of `addtype`."""
    bare = written if any(map(_NUMBERING.match, expected)) else _NUMBERING.sub("", written)
    calls = "\n".join(_ADDTYPE.sub(r"\1 : \2", part) for part in re.split(r"[\n;]", bare))
    return list(dict.fromkeys([written, bare, *([calls] if _ADDTYPE.search(bare) else [])]))


def right_lines(
    expected: Sequence[str], written: str, in_any_order: bool, fresh: Callable[[], Leniency]
) -> tuple[list[bool], int]:
    """Whether each expected line is there in its place, and how many lines the student has."""
    if fresh().same("\n".join(expected), written):
        return [True] * len(expected), len(expected)
    found = [_in_a_row(expected, written, fresh())]
    for ends in ("\n", "[\n;；]", "[\n;；,，]"):
        lines, leniency = [line for line in re.split(ends, written) if line.strip()], fresh()
        found.append(
            (
                _in_any_order(expected, lines, leniency) if in_any_order else _in_order(expected, lines, leniency),
                len(lines),
            )
        )
    return max(found, key=lambda each: sum(each[0]) / max(len(expected), each[1]))


def _in_any_order(expected: Sequence[str], lines: list[str], leniency: Leniency) -> list[bool]:
    left, right = list(lines), []
    for wanted in expected:
        line = next((line for line in left if leniency.same(wanted, line)), None)
        right.append(line is not None)
        if line is not None:
            left.remove(line)
    return right


def _in_order(expected: Sequence[str], lines: list[str], leniency: Leniency) -> list[bool]:
    """With a line too many or too few, those count that come before and after the fault."""
    if len(lines) == len(expected):
        return [leniency.same(wanted, line) for wanted, line in zip(expected, lines, strict=True)]
    right, shorter = [False] * len(expected), min(len(lines), len(expected))
    for places in (range(shorter), range(-1, -shorter - 1, -1)):
        for place in places:
            if sum(right) == shorter or not leniency.same(expected[place], lines[place]):
                break
            right[place] = True
    return right


def _in_a_row(expected: Sequence[str], written: str, leniency: Leniency) -> tuple[list[bool], int]:
    """The student's words, cut into lines as long as the expected ones."""
    wanted = list(map(words, expected))
    found = [word for word in words(written) if word not in SEPARATORS or any(word in line for line in wanted)]
    if len(written.split()) == 1 and all(len("".join(line)) == 1 for line in wanted):
        found = list("".join(found))  # `95-2+`
    right = []
    for line in wanted:
        right.append(leniency.same_words(line, found[: len(line)]))
        del found[: len(line)]
    return right, len(expected) + len(found)
