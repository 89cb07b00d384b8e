"""Splits an input into tokens: the longest match wins, a literal beats a pattern; blanks and comments are skipped."""

import gc
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import chain, takewhile
from random import Random
from time import process_time

from grader.diagnostics import Unusable, error
from grader.grammar.model import Grammar, Terminal
from grader.grammar.patterns import (
    LINEAR,
    MATCH_SECONDS,
    Matcher,
    count_matches,
    matcher_for,
    may_start_with,
    pattern_fault,
    random_text,
    shortest_text,
)
from grader.grammar.places import InputText
from grader.grammar.rejection import GaveUp, Rejected, said_at, shown_terminal
from grader.grammar.sets import CACHED_GRAMMARS, END
from grader.grammar.tree import Token
from grader.look_alikes import TWINS
from grader.messages import message

STRAY = "$stray"  # the symbol of a character that starts no token
COMMENT = "%ignore"
SECONDS_A_CHARACTER = 50e-6
SAMPLES = 12
LONGEST_REMEMBERED = 200  # characters, as many as a suite's input has


class Lexer:
    def __init__(self, terminals: tuple[Terminal, ...], ignored: tuple[str, ...] = ()) -> None:
        self._patterns = {terminal.name: terminal.pattern for terminal in terminals if terminal.pattern is not None}
        for name, pattern in (*self._patterns.items(), *((COMMENT, pattern) for pattern in ignored)):
            if fault := pattern_fault(pattern):
                raise Unusable(error("unreadable", message("grammar.bad-token", name=name, reason=fault)))
        self._matchers = [(name, matcher_for(pattern)) for name, pattern in self._patterns.items()]
        self._ignored = ignored
        self._timed = not all(map(LINEAR.fullmatch, (*self._patterns.values(), *ignored)))
        # A pattern such as `[^,]+` does not keep blanks from being skipped; one such as `\n` does.
        self._blank_matchers = [
            (name, match) for name, match in self._matchers if (shortest_text(self._patterns[name]) or "").isspace()
        ]
        self._matchers_at = {chr(code): self._possible_at(chr(code)) for code in range(128)}
        literals = {each.spelling or each.name: each.name for each in terminals if each.pattern is None}
        self._literals: dict[str, list[tuple[str, str]]] = {}
        for spelling in sorted(filter(None, literals), key=len, reverse=True):
            self._literals.setdefault(spelling[0], []).append((spelling, literals[spelling]))
        spelt = set("".join(literals))
        # Most tokens are marks that nothing else starts with.
        self._lone_marks = {
            first: found[0][1]
            for first, found in self._literals.items()
            if [spelling for spelling, _ in found] == [first] and self._matchers_at.get(first) == []
        }
        self._twins = {ord(mark): twin for mark, twin in TWINS.items() if mark not in spelt}

    def tokens(self, text: str) -> list[Token]:
        """Raises Rejected at a character that starts no token."""
        *tokens, last = self.scan(text)
        if last.symbol == STRAY:
            raise stray(last)
        return tokens

    def scan(self, text: str) -> Sequence[Token]:
        """The tokens and then END, or those up to the first STRAY."""
        return _remembered(self, text) if len(text) <= LONGEST_REMEMBERED else self._scan(text)

    def _scan(self, text: str) -> list[Token]:
        sweeps = _full_sweeps() if self._timed else 0
        try:
            return self._scan_in_time(text)
        except GaveUp:
            if _full_sweeps() == sweeps:
                raise
        return self._scan_in_time(text)  # the time went on collecting the process's garbage

    def _scan_in_time(self, text: str) -> list[Token]:
        plain = text if text.isascii() else text.translate(self._twins)
        readings = (text,) if plain == text else (text, plain)
        allowed = MATCH_SECONDS + SECONDS_A_CHARACTER * len(text)
        deadline = process_time() + allowed if self._timed else 0.0
        tokens, offset, size, source = [], 0, len(text), InputText(text)
        while offset < size:
            if mark := self._lone_marks.get(text[offset]):
                tokens.append(Token(mark, text[offset], offset, source))
                offset += 1
                continue
            character = plain[offset]
            symbol, end, reading = STRAY, offset, plain
            for spelling, name in self._literals.get(character, ()):
                if plain.startswith(spelling, offset):
                    symbol, end = name, offset + len(spelling)
                    break
            matchers = self._matchers_at.get(text[offset])
            for name, match in self._possible_at(text[offset]) if matchers is None else matchers:
                for candidate in readings:
                    try:
                        reach = match(candidate, offset, _left_until(deadline) if deadline else 0.0)
                    except (TimeoutError, MemoryError):
                        raise GaveUp(offset, (), message("grammar.pattern-too-slow", name=name)) from None
                    is_tie = reach == end and symbol in self._patterns and name != COMMENT
                    if reach > end or (is_tie and self.is_narrower(name, symbol)):
                        symbol, end, reading = name, reach, candidate
            if end == offset and not character.isspace():
                return [*tokens, Token(STRAY, text[offset], offset, source)]
            if end > offset and symbol != COMMENT:
                tokens.append(Token(symbol, reading[offset:end], offset, source))
            offset = max(end, offset + 1)
        tokens.append(Token(END, "", size, source))
        return tokens

    def sample(self, name: str) -> str | None:
        """A short text that is read as the token class, and not as a literal or another class."""
        pattern, random = self._patterns[name], Random(0)
        drawn = (random_text(pattern, random, extra=attempt // 4) for attempt in range(2 * SAMPLES))
        with suppress(GaveUp):
            for text in takewhile(bool, chain([shortest_text(pattern)], drawn)):
                if text and [token.symbol for token in self.scan(text)] == [name, END]:
                    return text
        return None

    def is_narrower(self, name: str, other: str) -> bool:
        """Between two patterns the narrower wins (`digit` over `num`), whatever the order of the productions."""
        return (self._breadths[name], name) < (self._breadths[other], other)

    def _possible_at(self, character: str) -> list[tuple[str, Matcher]]:
        """The token classes worth trying where the input has this character, and last the comments."""
        matchers = self._blank_matchers if character.isspace() else self._matchers
        comments = [(COMMENT, matcher_for(pattern)) for pattern in self._ignored if may_start_with(pattern, character)]
        if character.isascii():  # any other may stand for its twin
            matchers = [(name, match) for name, match in matchers if may_start_with(self._patterns[name], character)]
        return [*matchers, *comments]

    @cached_property
    def _breadths(self) -> dict[str, int]:
        patterns = self._patterns
        samples = {random_text(each, Random(seed), seed % 4) for each in patterns.values() for seed in range(SAMPLES)}
        return {name: count_matches(pattern, sorted(filter(None, samples))) for name, pattern in patterns.items()}


def lexer_for(grammar: Grammar) -> Lexer:
    """Raises Unusable if a token's pattern is."""
    return _lexer_of(grammar.terminals, grammar.ignored)


_lexer_of = lru_cache(CACHED_GRAMMARS)(Lexer)


@lru_cache(maxsize=1024)  # a class's schemes have few different sets of terminals, and all get the same inputs
def _remembered(lexer: Lexer, text: str) -> tuple[Token, ...]:
    return tuple(lexer._scan(text))


def stray(token: Token) -> Rejected:
    return Rejected(token.offset, (), said_at(token, "stray-character", found=shown_terminal(token.text)))


def _full_sweeps() -> int:
    return int(gc.get_stats()[-1]["collections"])


def _left_until(deadline: float) -> float:
    seconds = deadline - process_time()
    if seconds <= 0:
        raise TimeoutError
    return seconds
