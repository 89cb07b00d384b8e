"""Where the answer stands in an output that has more: a trace, headings, a table, or a label before each value."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from grader.compare.words import Sort, pieces
from grader.judge.running.prompt_words import ANY_NAME, ANY_NUMBER, ECHO
from grader.judge.running.responses import Span, lines_of

COUNTER = "\1"  # in a label, the place of a number
BLANK_LINE = "\n"  # as a heading
LONGEST_START = 80  # characters of a line that its first pieces are looked for in

Start = tuple[str, ...]  # how a line starts


class OutputLine(NamedTuple):
    start: int  # within the output
    text: str

    @property
    def span(self) -> Span:
        return self.start, self.start + len(self.text)

    def from_(self, offset: int) -> "OutputLine":
        return OutputLine(self.start + offset, self.text[offset:])


class Pick(Enum):
    ALL = auto()
    FIRST = auto()
    LAST = auto()


@dataclass(frozen=True)
class AnswerPlace:
    """Each part narrows down the lines that those above it leave. None of them looks at what the answer should be."""

    prompt: str = ""  # is dropped from the start of any line
    after: str = ""  # the start of a line: the last such one, up to there, and all above it are dropped
    before: str = ""  # likewise: the next such line and all below it are dropped
    fixed: frozenset[str] = frozenset()  # whole lines that are dropped
    dropped: Start = ()  # lines that start so are dropped
    kept: frozenset[Start] = frozenset()  # only lines that start so are kept
    pick: Pick = Pick.ALL
    label: str = ""  # only what follows it on a line is kept
    mid_line: bool = False  # whether anything may precede the label
    unit: str = ""  # is dropped from the end of each line

    def lines_in(self, output: str, input: str) -> list[OutputLine]:
        """All of them, where the heading above the answer is missing."""
        lines = unprompted(output, self.prompt)
        if self.after:
            above = [(index, found) for index, line in enumerate(lines) if (found := starts(self.after, line, input))]
            if not above:
                return lines
            index, found = above[-1]
            lines = _trimmed([lines[index].from_(found.end()), *lines[index + 1 :]])
        if self.before:
            lines = lines[: next((at for at, line in enumerate(lines) if starts(self.before, line, input)), None)]
        lines = _trimmed([line for line in lines if line.text.strip() not in self.fixed])
        if self.dropped:
            lines = [line for line in lines if start_of(line.text, input) != self.dropped]
        if self.kept:
            lines = [line for line in lines if start_of(line.text, input) in self.kept]
        lines = {Pick.ALL: lines, Pick.FIRST: lines[:1], Pick.LAST: lines[-1:]}[self.pick]
        if self.label:
            pattern = pattern_of(self.label, input)
            find = pattern.search if self.mid_line else pattern.match
            lines = [line.from_(found.end()) for line in lines if (found := find(line.text))]
        return _trimmed([OutputLine(line.start, line.text.removesuffix(self.unit)) for line in lines])

    def answer_in(self, output: str, input: str) -> str:
        return "\n".join(line.text for line in self.lines_in(output, input))


def unprompted(output: str, prompt: str) -> list[OutputLine]:
    lines = [OutputLine(start, text) for (start, _), text in lines_of(output)]
    if prompt:
        prompts = re.compile(rf"(?:{re.escape(prompt)})*")
        lines = [line.from_(found.end()) for line in lines if (found := prompts.match(line.text))]
    return _trimmed(lines)


def starts(label: str, line: OutputLine, input: str) -> re.Match[str] | None:
    return pattern_of(label, input).match(line.text)


def pattern_of(label: str, input: str) -> re.Pattern[str]:
    return _compiled(label.replace(ECHO, input.strip()))


@lru_cache(1024)
def _compiled(label: str) -> re.Pattern[str]:
    if label == BLANK_LINE:
        return re.compile(r"\s*$")
    pattern = r"\s*+".join(re.escape(word).replace(COUNTER, "[0-9]++") for word in label.split())
    whole_word = "(?![A-Za-z])" if label[-1:].isascii() and label[-1:].isalpha() else ""
    return re.compile(rf"[ \t]*+{pattern}{whole_word}[ \t]*+")


def start_of(line: str, input: str) -> Start:
    """Its first word, number or mark. A name or a number says little, so a mark after it counts too."""
    found = _first_pieces(line[:LONGEST_START])
    if not found:
        return ()
    (sort, text), mark = found[0], tuple(text for sort, text in found[1:] if sort is Sort.MARK)
    if sort is Sort.NUMBER:
        return ANY_NUMBER, *mark
    is_name = sort is Sort.WORD and (text[-1].isdigit() or text in names_in(input))
    return (ANY_NAME, *mark) if is_name else (text,)


@lru_cache(256)
def names_in(input: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d]\w*", input))


@lru_cache(4096)
def _first_pieces(text: str) -> tuple[tuple[Sort, str], ...]:
    return tuple(islice((piece for piece in pieces(text) if piece.sort is not Sort.SIGN), 2))


def _trimmed(lines: list[OutputLine]) -> list[OutputLine]:
    filled = [index for index, line in enumerate(lines) if line.text.strip()]
    return lines[filled[0] : filled[-1] + 1] if filled else []
