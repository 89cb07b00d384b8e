"""What a programming lab adds to its reference."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Protocol

from grader.compare.context import Ruling
from grader.compare.errors import ErrorFormats, ErrorShape, is_shapeless, shape_of
from grader.compare.rejection import RejectionWords
from grader.compare.words import Sort, pieces
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.observation import Bounds, Observation

COMPLAINTS = ("error", "invalid", "illegal", "reject", "错误", "非法")  # by which a test's output may reject its input


@dataclass(frozen=True)
class ModelRun:
    answer: str | None  # None where it died, or passed a limit
    fault: str = ""  # how it died
    overran: bool = False


class ModelProgram(Protocol):
    @property
    def cost_of_an_overrun(self) -> int:
        """In the units of `Oracle.cost`."""

    def run(self, text: str, *, is_chosen: bool = False) -> ModelRun:
        """An input of the instructor's own gets the exercise's whole limits, and a drawn one far less."""


@dataclass(frozen=True)
class Lab:
    has_free_layout: bool = False
    errors: ErrorFormats = field(default_factory=ErrorFormats)
    model: ModelProgram | None = None
    checker: Callable[[str, str, str], Ruling] | None = None  # takes the input, the expected answer and another
    tests: Mapping[str, str] = field(default_factory=dict)  # the instructor's inputs, each with its output
    rejection_words: tuple[str, ...] = ()

    @property
    def takes_whole_programs(self) -> bool:
        """Whether inputs are source files, which are long and seldom right by chance."""
        return bool(self.has_free_layout or self.model or self.errors.semantic)

    @property
    def runs_programs(self) -> bool:
        return bool(self.model or self.checker)

    def answered(self, found: Observation, plain: str, bounds: Bounds) -> Observation | LeftOut:
        """By the model, unless the reference rejects it. `plain` is the input without its comments."""
        if self.model is None or found.expected is None:
            return found
        run = self.model.run(found.input)
        if run.answer is None and run.overran:
            return LeftOut(found.input, Reason.MODEL_LIMITS, found.derivation, work=self.model.cost_of_an_overrun)
        if run.answer is None:
            return LeftOut(found.input, Reason.MODEL_DIES, found.derivation)
        numbers = (piece.text for piece in pieces(f"{plain} {run.answer}") if piece.sort is Sort.NUMBER)
        if any(number.isdecimal() and Decimal(number) > bounds.integer for number in numbers):
            return LeftOut(found.input, Reason.INTEGERS, found.derivation)
        return replace(found, expected=run.answer)

    def with_its_output(self, found: Observation, *, is_worked_out: bool = True) -> Observation:
        """One of the tests. Its output is an error's text, if it looks so and nothing gives the input an answer."""
        output, is_rejected = self.tests[found.input], found.expected is None
        form = self.errors.semantic if found.tree else self.errors.syntax
        line = ErrorShape(shape_of(form)).first_in(output) if form and not is_shapeless(form) else None
        if line and (is_rejected or not is_worked_out):
            return replace(found, expected=None, error=line)
        words = RejectionWords((*self.rejection_words, *COMPLAINTS, *filter(None, [found.error])))
        return found if is_rejected and words.occur_in(output) else replace(found, expected=output, error="")
