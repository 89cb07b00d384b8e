"""Edits of the text itself, where a slip keeps it from being read as it was meant: a mark, a keyword, a symbol."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from grader.analysis.names import STACK_POINTERS
from grader.builtins.registry import BUILTINS
from grader.diagnostics import Severity
from grader.notation.reader import Reading
from grader.notation.readings.coherence import Kind
from grader.spelling import POSSIBLE, closest

PAIRS = (("{", "}"), ("(", ")"), ("[", "]"))
QUOTES = "'\"‘’“”"
_STRING = re.compile(r"""(?<![\w'])'[^'\n]*'|"[^"\n]*"|‘[^’\n]*’|“[^”\n]*”""")
_TOKEN = re.compile(rf"{_STRING.pattern}|[\w.$'′]+|:=|->|[=!<>]=|\|\||\S")
_REMARK = re.compile(r"//.*|^\s*#.*")
_MAY_END = re.compile(r"[\w;})\]'\"’”′]$")
_GOES_ON = re.compile(r"[-+*/^×‖,?:=<>!≠&]|\|\||(and|or|div|mod|then|else)$")
_KEYWORDS = ("if", "then", "else", "and", "not", "div", "mod", "print", "gen", "emit")
_SLOT = re.compile(r"\[\s*n?top\b")
MOST_LINES = 3


def line_edits(lines: Sequence[str], own: Sequence[int], reading: Reading) -> Iterator[tuple[int, str]]:
    """A line's number and its new text, the likeliest first. `own` are the lines of the answer."""
    code = {number: _STRING.sub("", _REMARK.sub("", lines[number - 1])) for number in own}
    spans = [fault.span for fault in reading.diagnostics if fault.span and fault.severity is Severity.ERROR]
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
    for span in [end.span for end in reading.loose_ends if end.span and end.kind is Kind.UNKNOWN_PROCEDURE][
        :MOST_LINES
    ]:
        yield from ((span.line, text) for text in _respelt(lines[span.line - 1], BUILTINS))
    for number in own if any(map(_SLOT.search, code.values())) else ():
        yield from ((number, text) for text in _with_slot_mended(lines[number - 1]))
    for span in spans[:MOST_LINES]:
        line, column = lines[span.line - 1], span.column - 1
        yield from ((span.line, text) for text in chain(_respelt(line, _KEYWORDS), _with_other_symbol(line)))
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


def _respelt(line: str, known: Collection[str]) -> Iterator[str]:
    """Keywords and built-ins decide how a rule is read: `gen` needs no commas, and `lookup` needs an `enter`."""
    for word in re.finditer(r"[A-Za-z]{2,}", line):
        if word[0] not in known and (right := closest(word[0], known, prefixes=False)):
            yield line[: word.start()] + right + line[word.end() :]


def _with_slot_mended(line: str) -> Iterator[str]:
    """`val[tpo]` and `val[1-top]` are not read as the stack at all."""
    for word in re.finditer(r"(?<=\[)[A-Za-z]+", line):
        if word[0] not in STACK_POINTERS:
            rights = (right for right in sorted(STACK_POINTERS) if closest(word[0], [right], POSSIBLE))
            yield from (line[: word.start()] + right + line[word.end() :] for right in rights)
    if (swapped := re.sub(r"\[(\d+)(\W+)(n?top)\]", r"[\3\2\1]", line)) != line:
        yield swapped


def _with_other_symbol(line: str) -> Iterator[str]:
    """A symbol stands twice, where its rules name another that is missing."""
    bare = list(re.finditer(r"(?<![\w.'])[^\W\d][\w'′]*(?![\w.'′(])", line))
    words = [word[0] for word in bare]
    missing = dict.fromkeys(label for label in re.findall(r"([^\W\d][\w'′]*)\.[^\W\d]", line) if label not in words)
    for word in (each for each in bare if words.count(each[0]) > 1):
        yield from (line[: word.start()] + label + line[word.end() :] for label in missing)


def _near(line: str, start: int, end: int) -> Iterator[str]:
    if line[start : start + 1] in tuple(QUOTES):
        closer = {"‘": "’", "“": "”"}.get(line[start], line[start])
        cuts = [found.start() for found in re.finditer(r"\s*[),;}]|\s|$", line) if found.start() > start]
        yield from (line[:cut] + closer + line[cut:] for cut in cuts)
    yield line[:start] + line[end:]
    for mark in ("+", ",", ";", "=", "||", "->", "0", "then"):
        yield from (f"{line[:cut]} {mark} {line[cut:]}" for cut in (start, end))
