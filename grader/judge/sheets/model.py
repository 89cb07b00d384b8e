"""What a hand-in is split by, and what comes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from grader.exercise.languages import SCHEME
from grader.exercise.model import REFERENCE_FILE, Exercise
from grader.exercise.settings import COMPUTED, TRANSLATOR
from grader.judge.intake.clues import Clues
from grader.messages import Message
from grader.suite.model import Case


@dataclass(frozen=True, eq=False)
class Sought:
    """A question whose answer is looked for. No hidden case has a say in that."""

    label: str
    exercise: Exercise
    shown: tuple[Case, ...] = ()
    name: str = ""  # of its exercise, which a student's file may have too

    @cached_property
    def clues(self) -> Clues:
        return Clues.of(self.shown)

    @cached_property
    def terminals(self) -> set[str]:
        return {each.name for each in self.exercise.reference.terminals}

    @property
    def wording(self) -> str:
        """All that its page says, which students copy above their answers."""
        exercise = self.exercise
        scheme = exercise.texts[REFERENCE_FILE] if exercise.settings.ask in COMPUTED else exercise.given_text
        return " ".join([exercise.title, exercise.settings.title_zh, *map(exercise.statement_in, ("en", "zh")), scheme])

    @property
    def is_a_translator(self) -> bool:
        return self.exercise.settings.ask == TRANSLATOR

    def takes(self, language: str | None = SCHEME) -> bool:
        return self.is_a_translator and language in self.exercise.settings.accept


class Presence(StrEnum):
    FOUND = "found"
    MISSING = "missing"  # plainly not answered
    UNSURE = "unsure"  # a person must look


@dataclass(frozen=True)
class Whereabouts:
    """Where in the hand-in a part lies."""

    name: str
    lines: tuple[int, int] | None = None  # the first and the last, unless it is the whole file
    pages: tuple[int, ...] = ()  # of a PDF, from 1


@dataclass(frozen=True)
class Part:
    outcome: Presence
    files: Mapping[str, bytes] = field(default_factory=dict)  # to grade. What is cut out keeps its lines' numbers
    places: tuple[Whereabouts, ...] = ()
    doubt: Message | None = None  # why it is unsure
