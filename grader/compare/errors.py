"""The texts that `[errors]` asks of an input to reject, and how one is found in what a submission printed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from grader.compare.words import Sort, pieces, words_in
from grader.grammar.places import place_of
from grader.look_alikes import plain

FIELD = re.compile(r"\{(\w+)\}")
SYNTAX_FIELDS, SEMANTIC_FIELDS = ("line", "column", "token"), ("message",)
LONGEST_LINE = 500  # a longer one is no error's text, and would make matching slow
_ANY_TEXT, _ANY_NUMBER = r"\s*+\S.*?", r"-?[0-9]++"
# A prompt with no line end, or the name of an exception, may stand before the text on its line.
_PROMPT = r"(?:.*?[>:?$#\]])??"
_PROMPT_OF_WORDS = r"(?:.*?(?:(?<![0-9]):|[>?$#\]]))??"  # or `2:14: error` would pass for `14: error`


@dataclass(frozen=True)
class ErrorFormats:
    """Where a format is empty, any rejection passes."""

    syntax: str = ""
    semantic: str = ""

    def __bool__(self) -> bool:
        return bool(self.syntax or self.semantic)

    @property
    def names_a_place(self) -> bool:
        """Or a token. Then it matters where a syntax error lies."""
        return bool(FIELD.search(self.syntax))

    def syntax_error(self, text: str, offset: int, token: str) -> str:
        line, column = place_of(text, offset)
        return _filled(self.syntax, line=line, column=column, token=token)

    def semantic_error(self, message: str) -> str:
        return _filled(self.semantic, message=message)


def _filled(form: str, **fields: object) -> str:
    """Empty where no one line could be that text."""
    text = FIELD.sub(lambda field: str(fields[field[1]]), form)
    is_lacking = any(not str(fields[name]).strip() for name in FIELD.findall(form))
    return "" if is_lacking or "\n" in text or len(text) > LONGEST_LINE else text


def shape_of(form: str) -> str:
    """A pattern for all the texts of a format."""
    parts = []
    for place, part in enumerate(FIELD.split(form)):
        if place % 2:
            parts.append(_ANY_NUMBER if part in ("line", "column") else _ANY_TEXT)
        else:
            parts += [re.escape(piece.text) for piece in pieces(part, {})]
    return _pattern(parts)


def is_shapeless(form: str) -> bool:
    """As `{message}` is: any line at all would fit."""
    return shape_of(form) == _pattern([_ANY_TEXT])


def shape_like(error: str, input: str) -> str:
    """A pattern for the texts that differ from this one only in numbers, and in what they quote of their input."""
    quoted = {piece.text for piece in pieces(input, {}) if piece.sort is Sort.WORD}
    return _pattern(
        _ANY_NUMBER if sort is Sort.NUMBER else _ANY_TEXT if text in quoted else re.escape(text)
        for sort, text in pieces(error, {})
    )


def _pattern(parts: Iterable[str]) -> str:
    """Each wildcard but the last takes as little as it can, for good, so that matching never backtracks far."""
    runs = [""]
    for part in parts:
        if part != _ANY_TEXT:
            runs[-1] += rf"\s*+{part}"
        elif runs[-1] != _ANY_TEXT:
            runs.append(_ANY_TEXT)
    return "".join(f"(?>{run})" for run in runs[:-1] if run) + runs[-1]


class ErrorShape:
    """The lines that look like one kind of error, be they right or wrong."""

    def __init__(self, *shapes: str) -> None:
        starts_with_a_number = any(shape.removeprefix("(?>").startswith(rf"\s*+{_ANY_NUMBER}") for shape in shapes)
        before = _PROMPT_OF_WORDS if starts_with_a_number else _PROMPT
        self._line = re.compile(rf"{before}\s*+({'|'.join(shapes)})", re.IGNORECASE)
        is_open = starts_with_a_number or any(shape.removeprefix("(?>").startswith(_ANY_TEXT) for shape in shapes)
        self._end = None if is_open else re.compile(rf"(?:{'|'.join(shapes)})$", re.IGNORECASE)

    def first_in(self, printed: str, input: str | None = None) -> str | None:
        """Given the input, the start of its translation may stand before the text too, as in `a b +error: ...`."""
        for line in (line.strip() for line in plain(printed).split("\n") if len(line) <= LONGEST_LINE):
            if found := self._line.fullmatch(line):
                return found[1]
            found = self._end.search(line) if self._end and input is not None else None
            if found and words_in(line[: found.start()]) <= words_in(input or ""):
                return found[0].strip()
        return None
