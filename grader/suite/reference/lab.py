"""What a programming lab adds to its reference."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from grader.compare.context import Ruling
from grader.compare.errors import ErrorFormats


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

    @property
    def takes_whole_programs(self) -> bool:
        """Whether inputs are source files, which are long and seldom right by chance."""
        return bool(self.has_free_layout or self.model or self.errors.semantic)

    @property
    def runs_programs(self) -> bool:
        return bool(self.model or self.checker)
