"""Text that remembers, through every rewriting, where each of its characters stood in the author's file."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from grader.diagnostics import Span

FIRST_STAND_IN = 0xF0000
STRING = "[\U000f0000-\U000fffff]"  # a pattern: the one private-use character that stands in for a string
CELL = "\x1f"  # the border between two cells of a table; patterns count it as a blank
HEADING = "heading:"  # what is left of a heading or a block's end: prose, which parts the text above from that below


class Source:
    """The author's text, and the strings that were taken out of it so that no later stage looks into them."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._line_starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", text))]
        self._strings: list[tuple[str, str]] = []

    def whole(self) -> Excerpt:
        size = len(self.text)
        return Excerpt(self, self.text, list(zip(range(size), range(1, size + 1), strict=True)))

    @cached_property
    def lines(self) -> list[str]:
        return re.split(r"\r\n?|\n", self.text)

    def excerpt(self, lines: Iterable[int]) -> Excerpt:
        """The lines of these numbers, from 1, in the order given."""
        texts: list[str] = []
        places: list[tuple[int, int]] = []
        for number in lines:
            line, start = self.lines[number - 1], self._line_starts[number - 1]
            end = min(start + len(line) + 1, len(self.text))
            texts.append(f"{line}\n")
            places += zip(range(start, start + len(line)), range(start + 1, end + 1), strict=False)
            places.append((min(start + len(line), end), end))
        return Excerpt(self, "".join(texts), places)

    def span(self, start: int, end: int) -> Span:
        first, last = bisect_right(self._line_starts, start), bisect_right(self._line_starts, max(start, end - 1))
        return Span(first, start - self._line_starts[first - 1] + 1, last, end - self._line_starts[last - 1] + 1)

    def stand_in(self, value: str, quote: str = "'") -> str:
        self._strings.append((value, quote))
        return chr(FIRST_STAND_IN + len(self._strings) - 1)

    def string(self, stand_in: str) -> str:
        return self._strings[ord(stand_in) - FIRST_STAND_IN][0]

    def quote(self, stand_in: str) -> str:
        return self._strings[ord(stand_in) - FIRST_STAND_IN][1]

    def shown(self, text: str) -> str:
        """Rewritten text for a message: on one line, its strings back in their quotes."""
        return " ".join(re.sub(STRING, lambda found: repr(self.string(found[0])), text).split())


def is_string(text: str) -> bool:
    return len(text) == 1 and FIRST_STAND_IN <= ord(text) <= 0xFFFFF


@dataclass(frozen=True, slots=True)
class Excerpt:
    source: Source
    text: str
    places: list[tuple[int, int]]  # for each character, the offsets of the author's text that it came from

    def __bool__(self) -> bool:
        return bool(self.text)

    def __getitem__(self, part: slice) -> Excerpt:
        return Excerpt(self.source, self.text[part], self.places[part])

    def __str__(self) -> str:
        return self.source.shown(self.text)

    @property
    def span(self) -> Span:
        return self.span_of(0, len(self.text))

    def span_of(self, start: int, end: int) -> Span:
        if not self.places:
            return self.source.span(0, 0)
        first = self.places[min(start, len(self.places) - 1)]
        return self.source.span(first[0], max(first[1], self.places[max(end, 1) - 1][1]))

    def holds_one_of(self, spans: Iterable[Span]) -> bool:
        """Whether one of them starts inside it."""
        own = self.span
        start, end = (own.line, own.column), (own.end_line, own.end_column)
        return any(start <= (each.line, each.column) < end for each in spans)

    def group(self, found: re.Match[str], group: int | str = 0) -> Excerpt:
        return self[found.start(group) : found.end(group)]

    def strip(self) -> Excerpt:
        start = len(self.text) - len(self.text.lstrip())
        return self[start : max(start, len(self.text.rstrip()))]

    def split(self, separator: str | re.Pattern[str]) -> Iterator[Excerpt]:
        start = 0
        for found in re.finditer(separator, self.text):
            yield self[start : found.start()]
            start = found.end()
        yield self[start:]

    def lines(self) -> list[Excerpt]:
        return list(self.split("\n"))

    def join(self, parts: Iterable[Excerpt | str]) -> Excerpt:
        """The parts in a row. Plain text takes the place of what precedes it, or of this excerpt's start."""
        texts: list[str] = []
        places: list[tuple[int, int]] = []
        for part in parts:
            if isinstance(part, str):
                texts.append(part)
                places += (places[-1:] or self.places[:1] or [(0, 0)]) * len(part)
            else:
                texts.append(part.text)
                places += part.places
        return Excerpt(self.source, "".join(texts), places)

    def in_place_of(self, new: str, start: int, end: int) -> Excerpt:
        place = (self.places[min(start, len(self.places) - 1)][0], self.places[max(end - 1, 0)][1])
        return Excerpt(self.source, new, [place] * len(new))

    def extended(self, *parts: Excerpt | str) -> Excerpt:
        return self.join([self, *parts])

    def sub(self, pattern: str | re.Pattern[str], new: str | Callable[[re.Match[str]], Replacement]) -> Excerpt:
        """Like `re.sub`, with no escapes in `new`. Plain text takes the place of what it replaces."""
        parts: list[Excerpt | str] = []
        done = 0
        for found in re.finditer(pattern, self.text):
            made = new if isinstance(new, str) else new(found)
            if made == found[0]:
                continue
            start, end = found.span()
            parts.append(self[done:start])
            for part in made if isinstance(made, tuple) else (made,):
                parts.append(self.in_place_of(part, start, end) if isinstance(part, str) else part)
            done = end
        return self.join([*parts, self[done:]]) if parts else self

    def unwrap(self, pattern: str | re.Pattern[str], before: str = "", after: str = "") -> Excerpt:
        """Keeps of each match only its last group, between `before` and `after`."""
        return self.sub(pattern, lambda found: (before, self.group(found, found.lastindex or 0), after))


Replacement = str | Excerpt | tuple[str | Excerpt, ...]
