"""What an edit may be made of: the words, numbers, operators and rules of the student's scheme and the reference."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from grader.analysis.names import names_of
from grader.grammar.budget import SearchBudget
from grader.notation.actions import Binary, BinaryOperator, Call, If, Located, Name, Number, Statement, Text
from grader.notation.scheme import Alternative, Scheme
from grader.spelling import POSSIBLE, closest
from grader.suite.model import Case
from grader.suite.reference.constants import everything_in

ARITHMETIC: tuple[BinaryOperator, ...] = ("+", "-", "*", "/", "^", "div", "mod")
COMPUTING: tuple[BinaryOperator, ...] = (*ARITHMETIC, "||")
JUMPS = ("if", "ifFalse")  # code may be right with either, and the reference has only one
WORD = re.compile(r"[^\W\d]+")
MOST_OF_A_KIND = 24
LONGEST_ANSWER = 400
Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Model:
    """A rule that a new one may be modelled on."""

    statement: Statement
    alternative: Alternative
    scheme: Scheme


class Stock:
    def __init__(self, scheme: Scheme, reference: Scheme, shown: Sequence[Case], budget: SearchBudget) -> None:
        self.scheme, self.reference, self.budget = scheme, reference, budget
        self._parts: list[Located] = [*everything_in(scheme), *everything_in(reference)]
        self._answers = [case.expected[:LONGEST_ANSWER] for case in shown if case.expected]
        self._inputs = [case.input for case in shown if case.expected]
        self._spellings: dict[str, str | None] = {}

    @cached_property
    def numbers(self) -> list[int | Fraction]:
        return _first([0, 1, 2, *(part.value for part in self._parts if isinstance(part, Number))])

    @cached_property
    def texts(self) -> list[str]:
        used = [part.value for part in self._parts if isinstance(part, Text)]
        return _first([*used, *(JUMPS if set(JUMPS) & set(used) else ())])

    @cached_property
    def words(self) -> list[str]:
        """Bare words that stand for themselves, such as `integer`."""
        constants = names_of(self.scheme).constants | names_of(self.reference).constants
        return _first(part.word for part in self._parts if isinstance(part, Name) and part.word in constants)

    @cached_property
    def operators(self) -> list[BinaryOperator]:
        """Those that compute. Where numbers are computed at all, the four of school are among them."""
        used = [part.operator for part in self._parts if isinstance(part, Binary)]
        found = [operator for operator in COMPUTING if operator in used]
        return _first([*found, *ARITHMETIC[:4]]) if set(found) & set(ARITHMETIC) else found

    @cached_property
    def functions(self) -> list[tuple[str, int]]:
        """Each with a number of arguments that it is called with."""
        return _first((part.function, len(part.arguments)) for part in self._parts if isinstance(part, Call))

    @cached_property
    def answer_words(self) -> list[str]:
        """The words of the answers that do not come from their inputs, the commonest first."""
        pairs = zip(self._inputs, self._answers, strict=True)
        counts = Counter(word for given, answer in pairs for word in _first(WORD.findall(answer)) if word not in given)
        return [word for word, _ in counts.most_common(MOST_OF_A_KIND)]

    @cached_property
    def answer_marks(self) -> list[str]:
        return _first(mark for answer in self._answers for mark in re.findall(r"[^\w\s]", answer))

    def right_spelling(self, word: str) -> str | None:
        """The word of the answers or of the reference that this one may be a slip for."""
        if word not in self._spellings:
            in_texts = (found for text in self.texts for found in WORD.findall(text))
            known = {
                *self.answer_words,
                *names_of(self.reference).constants,
                *self._repeated_words,
                *in_texts,
                *(name for name, _ in self.functions),
            }
            self._spellings[word] = closest(word, known, POSSIBLE)
        return self._spellings[word]

    @cached_property
    def _repeated_words(self) -> list[str]:
        """One that the student has only once may itself be the slip."""
        return [word for word in self.words if self._parts.count(Name(word)) > 1]

    @cached_property
    def models(self) -> list[Model]:
        """The student's own first."""
        return [
            Model(statement, alternative, scheme)
            for scheme in (self.scheme, self.reference)
            for alternative in scheme.alternatives
            for rule in alternative.statements
            for statement in _with_branches(rule)
        ]


def _with_branches(statement: Statement) -> Iterator[Statement]:
    yield statement
    for inner in (*statement.then, *statement.otherwise) if isinstance(statement, If) else ():
        yield from _with_branches(inner)


def _first(items: Iterable[Thing]) -> list[Thing]:
    return list(dict.fromkeys(items))[:MOST_OF_A_KIND]
