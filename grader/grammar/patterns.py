"""Token patterns: checking them, and sample texts that match them."""

from __future__ import annotations

import re
import string
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from random import Random

from grader.messages import Message, message

LONGEST_PATTERN = 500
DEEPEST_GROUP = 20
LARGEST_EXPANSION = 2_000  # characters, once counted repeats are written out, as the engine does to compile them
MATCH_SECONDS = 0.2
ATTEMPTS = 30

# Samples take the earliest of these that fits, so they are plain to read.
ALPHABET = string.ascii_lowercase + "1234567890" + string.ascii_uppercase + string.punctuation
RARE_ALPHABET = "中éαя \n\t"
# Character classes of which only the last repeats: matching never backtracks.
LINEAR = re.compile(r"(?:\[\^?(?:\w-\w|[\w.,]|\\[dwn])+\]|\\[dw]|\w)+[*+]?", re.ASCII)
OPENING_MARK = re.compile(r"(?:\(\?[ms]+\))?(?:\\[^\w\s]|[-/#%;!@~\"'])(?![*?{])")  # as a comment or a string has
CHARACTER = re.compile(
    r"\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\\[pPN]\{[^}]*\}|\\[pP]\w|\\x\w\w|\\u\w{4}|\\U\w{8}|\\.|.", re.DOTALL
)
GROUP = re.compile(r"\((?:\?(?:P?<\w+>|>|[aimsu]*:|(?P<assertion><?[=!]))|(?![?*]))")
ASSERTION = re.compile(r"[$^]|\\[AbBZz]|\(\?[aimsu]+\)")
REPEAT = re.compile(r"(?:(?P<mark>[*+?])|\{(?=,?\d)(?P<least>\d*)(?P<comma>,?)(?P<most>\d*)\})(?P<manner>[?+]?)")

Matcher = Callable[[str, int, float], int]


class BadPattern(ValueError):
    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Repeat:
    """A piece of a pattern: one character's pattern, or a choice of sequences."""

    what: str | Choice
    least: int = 1
    most: int | None = 1
    is_lazy: bool = False  # it is taken as few times as will do


Choice = tuple[tuple[Repeat, ...], ...]


def pattern_fault(pattern: str) -> Message | None:
    """Why the pattern cannot be a token's, if so."""
    try:
        matcher_for(pattern)
    except BadPattern as bad:
        return bad.reason
    return None


@lru_cache(256)
def matcher_for(pattern: str) -> Matcher:
    """A function from a text, an offset and seconds of CPU time to where the match ends (the offset, if none).

    It raises TimeoutError when the time is spent.
    """
    if _expansion(structure_of(pattern)) > LARGEST_EXPANSION:
        raise BadPattern(message("grammar.pattern-too-large"))
    if LINEAR.fullmatch(pattern):
        try:
            plain = re.compile(pattern).match
        except re.error as problem:
            raise BadPattern(message("grammar.pattern-invalid", reason=str(problem))) from None
        return lambda text, offset, _: found.end() if (found := plain(text, offset)) else offset

    import regex  # slow to load, and the usual patterns do without it

    # The longest alternative wins, as in Lex, unless the pattern asks for a lazy repeat. `$` ends any line.
    longest = "|" in pattern and not re.search(r"(?<!\\)[*+?}]\?", pattern)
    try:
        timed = regex.compile(pattern, regex.MULTILINE | (regex.POSIX if longest else 0)).match
    except (regex.error, ValueError, OverflowError) as problem:
        raise BadPattern(message("grammar.pattern-invalid", reason=str(problem))) from None
    return lambda text, offset, seconds: found.end() if (found := timed(text, offset, timeout=seconds)) else offset


def may_start_with(pattern: str, character: str) -> bool:
    """False only where it is plain that no token of the pattern does."""
    if LINEAR.fullmatch(pattern):
        return re.match(str(structure_of(pattern)[0][0].what), character) is not None
    opening = OPENING_MARK.match(pattern)
    return not opening or len(structure_of(pattern)) > 1 or opening[0][-1] == character


def matches(pattern: str, text: str) -> bool:
    """Whether the whole text is one token of the pattern."""
    return _first_match(pattern, [text]) is not None


def matches_only_empty(pattern: str) -> bool:
    return "" in _shortest(structure_of(pattern)) and shortest_text(pattern) is None


def count_matches(pattern: str, texts: Iterable[str]) -> int:
    return sum(1 for _ in _matching(pattern, texts))


@lru_cache(256)
def shortest_text(pattern: str) -> str | None:
    """A shortest text that is not empty, or None if none is found."""
    structure, random = structure_of(pattern), Random(0)
    drawn = (_drawn(structure, random, extra=attempt % 3) for attempt in range(ATTEMPTS))
    return _first_match(pattern, _shortest(structure)) or _first_match(pattern, sorted(drawn, key=_plainness))


def random_text(pattern: str, random: Random, extra: int = 2) -> str | None:
    """A text in which each repeat runs up to `extra` more times than it must."""
    drawn = (_drawn(structure_of(pattern), random, extra) for _ in range(ATTEMPTS))
    return _first_match(pattern, drawn) or shortest_text(pattern)


def _first_match(pattern: str, texts: Iterable[str]) -> str | None:
    return next(_matching(pattern, texts), None)


def _matching(pattern: str, texts: Iterable[str]) -> Iterator[str]:
    """Stops at the first text that takes too long."""
    match = matcher_for(pattern)
    with suppress(TimeoutError):
        yield from (text for text in texts if text and match(text, 0, MATCH_SECONDS) == len(text))


def _plainness(text: str) -> tuple[bool, int]:
    return text.isspace(), len(text)


@lru_cache(256)
def structure_of(pattern: str) -> Choice:
    if len(pattern) > LONGEST_PATTERN:
        raise BadPattern(message("grammar.pattern-too-large"))
    choice, end = _read_choice(pattern, 0, depth=0)
    if end < len(pattern):
        raise BadPattern(message("grammar.pattern-unbalanced"))
    return choice


def _read_choice(pattern: str, at: int, depth: int) -> tuple[Choice, int]:
    if depth > DEEPEST_GROUP:
        raise BadPattern(message("grammar.pattern-too-large"))
    branches: list[list[Repeat]] = [[]]
    while at < len(pattern) and pattern[at] != ")":
        if pattern[at] == "|":
            branches.append([])
            at += 1
            continue
        piece, at = _read_atom(pattern, at, depth)
        if repeat := REPEAT.match(pattern, at):
            piece = Repeat(piece.what, *_bounds(repeat), is_lazy=repeat["manner"] == "?") if piece.most else piece
            at = repeat.end()
        branches[-1].append(piece)
    return tuple(map(tuple, branches)), at


def _read_atom(pattern: str, at: int, depth: int) -> tuple[Repeat, int]:
    """An assertion becomes a piece that is taken no times: samples are checked against the real pattern."""
    if assertion := ASSERTION.match(pattern, at):
        return Repeat("", 0, 0), assertion.end()
    if group := GROUP.match(pattern, at):
        choice, end = _read_choice(pattern, group.end(), depth + 1)
        if end == len(pattern):
            raise BadPattern(message("grammar.pattern-unbalanced"))
        return Repeat(choice, 0, 0) if group["assertion"] else Repeat(choice), end + 1
    character = CHARACTER.match(pattern, at)
    if character is None or pattern[at] == "(":
        raise BadPattern(message("grammar.pattern-unsupported", text=pattern[at : at + 4]))
    return Repeat(character[0]), character.end()


def _bounds(repeat: re.Match[str]) -> tuple[int, int | None]:
    if repeat["mark"]:
        return int(repeat["mark"] == "+"), 1 if repeat["mark"] == "?" else None
    least = int(repeat["least"] or 0)
    return least, (int(repeat["most"]) if repeat["most"] else None) if repeat["comma"] else least


def _expansion(what: str | Choice) -> int:
    if isinstance(what, str):
        return 1
    return 1 + sum(
        (piece.least + (piece.most != piece.least) or 1) * _expansion(piece.what) for branch in what for piece in branch
    )


@lru_cache(1024)
def _characters(atom: str) -> str:
    """Characters that one character's pattern matches."""
    if len(atom) == 1 and atom != ".":
        return atom
    if pattern_fault(atom):
        return ""
    escaped = "".join(chr(int(code, 16)) for code in re.findall(r"\\(?:u(?=\w{4})|x)([0-9a-fA-F]{2,4})", atom))
    for alphabet in (ALPHABET, atom + escaped + RARE_ALPHABET):
        if found := "".join(character for character in alphabet if matches(atom, character)):
            return found
    return ""


def _shortest(what: str | Choice) -> set[str]:
    """The shortest text, and the shortest that is not empty."""
    if isinstance(what, str):
        return {_characters(what)[:1]}
    texts = []
    for branch in what:
        options = [sorted(_shortest(piece.what), key=len) if piece.most != 0 else [""] for piece in branch]
        required = "".join(own[0] * piece.least for own, piece in zip(options, branch, strict=True))
        texts += [required] if required else ["", *(own[-1] for own in options)]
    return {min(texts, key=len), min(filter(None, texts), key=_plainness, default="")}


def _drawn(what: str | Choice, random: Random, extra: int) -> str:
    if isinstance(what, str):
        characters = _characters(what)
        if len(characters) > len(string.ascii_letters + string.digits + "_"):  # "anything but": keep it readable
            characters = "".join(filter(str.isalnum, characters))
        return random.choice(characters) if characters else ""
    text = ""
    for piece in random.choice(what):
        most = piece.least + extra if piece.most is None else min(piece.most, piece.least + max(extra, 1))
        inner = extra if piece.most == 1 else extra // 2  # nested repeats would multiply
        for _ in range(random.randint(piece.least, max(most, piece.least))):
            if len(text) < LARGEST_EXPANSION:
                text += _drawn(piece.what, random, inner)
    return text
