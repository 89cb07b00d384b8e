"""The lines of a text without its markup, each production starting one, to be taken from the top."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from grader.notation.faults import Findings, unreadable
from grader.notation.layout.declarations import is_declaration
from grader.notation.layout.heads import Start, production_starts, productions_apart, with_plain_names
from grader.notation.layout.shapes import LineShapes, is_sentence
from grader.notation.limits import MAX_LINES
from grader.notation.patterns import ARROW, BAR, NAME
from grader.notation.source import CELL, Excerpt


class Lines:
    def __init__(self, text: Excerpt, findings: Findings) -> None:
        text = with_plain_names(_without_bullets(_without_yacc_code(text)))
        text = text.unwrap(rf"(?m)^[ \t]*({NAME})[ \t]*\n\s*(?={ARROW}|:(?![=:]))", "", " ")
        self._lines = [part for line in text.lines() for part in productions_apart(line) if part.text.strip()]
        if len(self._lines) > MAX_LINES:
            findings.stop(unreadable(self._lines[MAX_LINES].span, "many-lines", limit=MAX_LINES))
        self._starts = production_starts(self._lines)
        self._next = 0
        self.shapes = LineShapes(frozenset(start.name for start in self._starts.values()))

    def __iter__(self) -> Iterator[tuple[Excerpt, Start | None]]:
        """Each line that `take` has not taken meanwhile."""
        while self._next < len(self._lines):
            start = self._starts.get(self._next)
            yield self.take(), start

    def take(self) -> Excerpt:
        self._next += 1
        return self._lines[self._next - 1]

    def below(self) -> Excerpt | None:
        """The next line, unless it starts a production, an alternative or a declaration."""
        if self._next >= len(self._lines) or self._next in self._starts:
            return None
        line = self._lines[self._next]
        return None if is_declaration(line.text) or re.match(rf"\s*{BAR}", line.text) else line


def indent_of(line: Excerpt) -> int:
    return len(line.text[: len(line.text) - len(line.text.lstrip())].replace(CELL, "\t").expandtabs(4))


def _without_yacc_code(text: Excerpt) -> Excerpt:
    text = text.sub(r"(?ms)^%\{.*?(?:^%\}|\Z)|^%union\s*\{[^{}]*\}", "")
    sections = list(re.finditer(r"(?m)^%%[ \t]*$", text.text))
    if len(sections) != 2:
        return text
    code = text[sections[1].start() :].lines()
    after = dropwhile(lambda line: not is_sentence(line.text) or line.text.rstrip().endswith(";"), code)
    return text[: sections[1].start()].extended(*(part for line in after for part in (line, "\n")))


def _without_bullets(text: Excerpt) -> Excerpt:
    """Slides put the production's bullet before each of its lines, inside an action too."""
    found = re.search(rf"(?m)^([ \t]*)([-+*•])[ \t]+(?:\(?\d+[.)] *)?{NAME} *{ARROW}", text.text)
    if not found:
        return text
    text = text.sub(rf"(?m)^{found[1]}{re.escape(found[2])}(?=[ \t])", found[1] + " ")
    return text.sub(rf"(?m)^[ \t]+{re.escape(found[2])}(?=[ \t]+\{{)", found[1] + "    ")
