"""Edits of a text that cannot be read: a mark that is missing or too many, or a keyword that is misspelt."""

import re
from collections.abc import Iterator, Sequence

from grader.diagnostics import Diagnostic, Severity
from grader.spelling import closest

PAIRS = (("{", "}"), ("(", ")"), ("[", "]"))
QUOTES = "'\"‘’“”"
_STRING = re.compile(r"""(?<![\w'])'[^'\n]*'|"[^"\n]*"|‘[^’\n]*’|“[^”\n]*”""")
_TOKEN = re.compile(rf"{_STRING.pattern}|[\w.$'′]+|:=|->|[=!<>]=|\|\||\S")
_REMARK = re.compile(r"//.*|^\s*#.*")
_MAY_END = re.compile(r"[\w;})\]'\"’”′]$")
_GOES_ON = re.compile(r"[-+*/^×‖,?:=<>!≠&]|\|\||(and|or|div|mod|then|else)$")
_KEYWORDS = ("if", "then", "else", "and", "not", "div", "mod", "print", "gen", "emit")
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
        yield from ((span.line, text) for text in _respelt(line))
        yield from ((span.line, text) for text in _near(line, column, span.end_column - 1))


def _unpaired(tokens: Sequence[re.Match[str]], opener: str, closer: str) -> int | None:
    """The last opener that is left when each closer takes the nearest."""
    open_ones: list[int] = []
    for at, token in enumerate(tokens):
        if token[0] == opener:
            open_ones.append(at)
        elif token[0] == closer and open_ones:
            open_ones.pop()
    return open_ones[-1] if open_ones else None


def _closed(line: str, opener: str, closer: str) -> Iterator[str]:
    tokens = list(_TOKEN.finditer(_REMARK.sub("", line)))
    if (start := _unpaired(tokens, opener, closer)) is None:
        return

    def goes_on(at: int) -> bool:
        """Whether the expression plainly does not end with this token."""
        if at == start or at + 1 == len(tokens):
            return at == start
        following = tokens[at + 1]
        is_inside = tokens[at][0] == ";" or following[0] == ";" or _GOES_ON.match(following[0])
        return bool(is_inside) or (following[0] in "([" and following.start() == tokens[at].end())

    ends = (at for at in range(start, len(tokens)) if at == start or _MAY_END.search(tokens[at][0]))
    for cut in (tokens[at].end() for at in sorted(ends, key=goes_on)):
        yield f"{line[:cut]}{' ' * (closer == '}')}{closer}{line[cut:]}"
    yield line[: tokens[start].start()] + line[tokens[start].end() :]


def _opened(line: str, opener: str, closer: str) -> Iterator[str]:
    backwards = list(_TOKEN.finditer(_REMARK.sub("", line)))[::-1]
    if (end := _unpaired(backwards, closer, opener)) is None:
        return

    def rank(at: int) -> tuple[bool, int]:
        """An action starts with a call or an assignment, and a call's arguments behind its name."""
        if opener == "{":
            return not (at > 0 and (backwards[at - 1][0] in ("=", ":=", "←", "(") or backwards[at][0] == "if")), -at
        return not (backwards[at + 1 :] and backwards[at + 1][0].isalpha()), at

    for cut in (backwards[at].start() for at in sorted(range(end, len(backwards)), key=rank)):
        yield f"{line[:cut]}{opener}{' ' * (opener == '{')}{line[cut:]}"
    yield line[: backwards[end].start()] + line[backwards[end].end() :]


def _respelt(line: str) -> Iterator[str]:
    """Keywords, and built-ins such as `gen` that need no commas, decide how a rule is read."""
    for word in re.finditer(r"[A-Za-z]{2,}", line):
        if word[0] not in _KEYWORDS and (right := closest(word[0], _KEYWORDS, prefixes=False)):
            yield line[: word.start()] + right + line[word.end() :]


def _near(line: str, start: int, end: int) -> Iterator[str]:
    if line[start : start + 1] in tuple(QUOTES):
        closer = {"‘": "’", "“": "”"}.get(line[start], line[start])
        cuts = [found.start() for found in re.finditer(r"\s*[),;}]|\s|$", line) if found.start() > start]
        yield from (line[:cut] + closer + line[cut:] for cut in cuts)
    yield line[:start] + line[end:]
    for mark in ("+", ",", ";", "=", "||", "->", "0", "then"):
        yield from (f"{line[:cut]} {mark} {line[cut:]}" for cut in (start, end))
