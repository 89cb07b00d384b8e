"""Tells wording, which may be ignored as a prompt, from text that would change an answer."""

import re
from collections.abc import Iterable
from string import digits

from grader.compare.words import Piece, Sort, pieces
from grader.look_alikes import plain
from grader.suite.model import Case

ECHO = "\0"  # in a prompt, the place of the input; no output holds one, since a printed NUL becomes NUL_PICTURE
NUL_PICTURE = "␀"
SIGNS = frozenset("+-")
OPERATORS = frozenset("()[]{}*/^%~")
ANY_NAME, ANY_NUMBER = "NAME", "NUMBER"
RULED_LINE = 6  # marks
GLUED_LETTERS = 5  # fewer letters, with nothing between them and the answer, read as a part of it

_WORD = re.compile(r"[^\W\d]+")
_LETTER = rf"(?:[^\W\d_]|{ECHO})"
_DECORATION = re.compile(r"[-=]+>|<[-=]+|([^\w\s])\1{2,}|(?<=[:-])-(?= )|-(?=- )")  # ->, *****, the dash of `Enter:- `
_FRAME = re.compile(r"\s*\+[-=+]{3,}\+\s*")
_NUMBER_AT_THE_END = re.compile(r"\d[^\w:>)\]=\0]*$")
_NUMBER_AT_THE_START = re.compile(r"[^\w\0]*\d")
_NEGATION = re.compile(r"(?:\b(?:not|minus|negative)|[不非未负][是为]?)\s*$", re.IGNORECASE)
_OPERAND = re.compile(r"\s*[A-Za-z][0-9]*\s*")
_ASSIGNMENT = re.compile(r"\s*\w+\s*:?=\s*-?\w")


class PromptWords:
    """What counts as wording depends on what the exercise's answers are made of."""

    def __init__(self, cases: Iterable[Case], keywords: Iterable[str] = ()) -> None:
        # The words that are no names from an input: `Accepted`, `goto`, and `real` though the input has it too.
        self._words = _words_of(" ".join(keywords))
        self._marks: set[str] = set()
        lines = set()
        for case in cases:
            answer = plain(case.expected or "")
            self._words |= _words_of(answer) - _words_of(case.input)
            self._marks.update(re.findall(r"[^\w\s]", answer))
            lines.update(answer.split("\n"))
        # A line of names alone has the shape of any sentence.
        self._shapes = {shape for line in lines if set(shape := self._shape(line)) - {ANY_NAME}}

    def may_precede(self, text: str) -> bool:
        lines = _lines(text)
        last = lines[-1]
        edge = last.rstrip()[-1:]
        changes_the_answer = (
            _NUMBER_AT_THE_END.search(last)
            or _NEGATION.search(last)
            or edge in SIGNS | (self._marks & OPERATORS - set(")]}"))
            or re.search(rf"(?<!{_LETTER})\.$|{ECHO}$|\w[(\[]$", last)  # a decimal point, an echo, or a term: f(6)
            or _is_glued(last[-1:], text)
        )
        return not changes_the_answer and all(map(self._is_wording, lines))

    def may_follow(self, text: str) -> bool:
        lines = _lines(text)
        first = lines[0] = "" if lines[0].strip() == "." else lines[0]  # `The value is 0.5.`
        changes_the_answer = (
            _NUMBER_AT_THE_START.match(first)
            or first.lstrip()[:1] in SIGNS | (self._marks & OPERATORS)
            or first.startswith(ECHO)
            or _is_glued(first[:1], text)
        )
        return not changes_the_answer and all(map(self._is_wording, lines))

    def negates(self, line: str) -> bool:
        """Whether the line is a bare sign or the like, which would change an answer on the next."""
        return line in SIGNS or _NEGATION.fullmatch(line) is not None

    def _is_wording(self, line: str) -> bool:
        if NUL_PICTURE in line:
            return False
        if not re.search(_LETTER, line):
            return self._is_ornament("".join(line.split()))
        if self._shape(line) in self._shapes or _OPERAND.fullmatch(line):
            return False  # one more line, or one more operand, of an answer
        if "=" in self._marks and _ASSIGNMENT.match(line):
            return False
        uncaptioned = line.rpartition(":")[2].rstrip()
        words = _words_of(uncaptioned)
        return not (words and words <= self._words) or uncaptioned.endswith(("=", ">"))

    def _is_ornament(self, marks: str) -> bool:
        """A ruled line, or a mark or two that no answer has."""
        if any(map(str.isdigit, marks)):
            return False
        is_ruled = len(marks) >= RULED_LINE and len(set(marks)) <= RULED_LINE // 2
        return is_ruled or (len(marks.replace(">", "")) <= 2 and not set(marks) & (SIGNS | self._marks - {">"}))

    def _shape(self, line: str) -> tuple[str, ...]:
        """`call f` and `call g` have one shape, as do `1: a` and `2: b`."""

        def general(piece: Piece) -> str:
            if piece.sort is Sort.WORD:
                stem = piece.text.casefold().rstrip(digits)
                return stem if stem in self._words else ANY_NAME
            return ANY_NUMBER if piece.sort is Sort.NUMBER else piece.text

        return tuple(map(general, pieces(line)))


def _lines(text: str) -> list[str]:
    lines = plain(text).split("\n")
    return [">" if _FRAME.fullmatch(line) else _DECORATION.sub(">", line) for line in lines]


def _words_of(text: str) -> set[str]:
    return set(_WORD.findall(text.casefold()))


def _is_glued(edge: str, text: str) -> bool:
    return edge.isascii() and edge.isalpha() and sum(map(str.isalpha, text)) < GLUED_LETTERS
