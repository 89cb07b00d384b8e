"""Edits of a text that cannot be read: a mark that is missing, or one too many."""

import re
from collections.abc import Iterator, Sequence

from grader.diagnostics import Diagnostic, Severity

PAIRS = ("{}", "()", "[]")
QUOTES = "'\"‘’“”"
_STRING = re.compile(r"""(?<![\w'])'[^'\n]*'|"[^"\n]*"|‘[^’\n]*’|“[^”\n]*”""")
_TOKEN = re.compile(r"""(?<![\w'])'[^'\n]*'|"[^"\n]*"|‘[^’\n]*’|“[^”\n]*”|[\w.$'′]+|:=|->|[=!<>]=|\|\||\S""")
_REMARK = re.compile(r"//.*|^\s*#.*")
_VALUE_ENDS = re.compile(r"[\w)\]'\"’”′]$")
_GOES_ON = re.compile(r"[-+*/^×‖,?:=<>!≠&]|\|\||(and|or|div|mod|then|else)$")
MOST_LINES = 3


def line_edits(lines: Sequence[str], own: Sequence[int], faults: Sequence[Diagnostic]) -> Iterator[tuple[int, str]]:
    """A line's number and its new text, the likeliest first. `own` are the lines of the answer."""
    code = {number: _STRING.sub("", _REMARK.sub("", lines[number - 1])) for number in own}
    spans = [fault.span for fault in faults if fault.span and fault.severity is Severity.ERROR]
    for opener, closer in PAIRS:
        excess = {number: text.count(opener) - text.count(closer) for number, text in code.items()}
        if total := sum(excess.values()):
            blamed = [span.line for span in spans]
            uneven = sorted((number for number in own if excess[number] * total > 0), key=lambda n: n not in blamed)
            for number in uneven[:MOST_LINES]:
                mend = _closed if total > 0 else _opened
                yield from ((number, text) for text in mend(lines[number - 1], opener, closer))
                later = [each for each in own if number < each <= number + 3] if total > 0 else []
                yield from ((each, f"{lines[each - 1]} {closer}") for each in later)
    for span in spans[:MOST_LINES]:
        line, column = lines[span.line - 1], span.column - 1
        yield from ((span.line, text) for text in _near(line, column, span.end_column - 1))


def _unpaired(tokens: Sequence[re.Match[str]], opener: str, closer: str) -> list[int]:
    """Which openers are left when each closer takes the nearest."""
    open_ones: list[int] = []
    for at, token in enumerate(tokens):
        if token[0] == opener:
            open_ones.append(at)
        elif token[0] == closer and open_ones:
            open_ones.pop()
    return open_ones


def _closed(line: str, opener: str, closer: str) -> Iterator[str]:
    tokens = list(_TOKEN.finditer(_REMARK.sub("", line)))
    for start in _unpaired(tokens, opener, closer)[-1:]:
        ends = [
            at
            for at in range(start, len(tokens))
            if _VALUE_ENDS.search(tokens[at][0]) or tokens[at][0] in (opener, ";", "}")
        ]

        def rank(at: int) -> tuple[bool, int]:
            following = tokens[at + 1] if tokens[at + 1 :] else None
            goes_on = following and (
                _GOES_ON.match(following[0]) or (following[0] in "([" and following.start() == tokens[at].end())
            )
            return bool(goes_on) or at == start, at

        for at in sorted(ends, key=rank):
            yield f"{line[: tokens[at].end()]}{' ' * (closer == '}')}{closer}{line[tokens[at].end() :]}"
        yield line[: tokens[start].start()] + line[tokens[start].end() :]


def _opened(line: str, opener: str, closer: str) -> Iterator[str]:
    tokens = list(_TOKEN.finditer(_REMARK.sub("", line)))[::-1]
    for end in _unpaired(tokens, closer, opener)[-1:]:
        starts = range(end, len(tokens))

        def is_likely(at: int) -> bool:
            """A rule starts with a call or an assignment, and a call's arguments behind its name."""
            if opener == "{":
                return at > 0 and (tokens[at - 1][0] in ("=", ":=", "←", "(") or tokens[at][0] == "if")
            return bool(tokens[at + 1 :]) and tokens[at + 1][0].isalpha()

        for at in sorted(starts, key=lambda at: (not is_likely(at), -at if opener == "{" else at)):
            yield f"{line[: tokens[at].start()]}{opener}{' ' * (opener == '{')}{line[tokens[at].start() :]}"
        yield line[: tokens[end].start()] + line[tokens[end].end() :]


def _near(line: str, start: int, end: int) -> Iterator[str]:
    if line[start : start + 1] in tuple(QUOTES):
        closer = {"‘": "’", "“": "”"}.get(line[start], line[start])
        cuts = [found.start() for found in re.finditer(r"\s*[),;}]|\s|$", line) if found.start() > start]
        yield from (line[:cut] + closer + line[cut:] for cut in cuts)
    yield line[:start] + line[end:]
    for mark in ("+", ",", ";", "=", "||", "->", "0", "then"):
        yield from (f"{line[:cut]} {mark} {line[cut:]}" for cut in (start, end))
