"""What one run may use. Everything is counted, nothing is timed, so a run ends the same way on every machine."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from grader.diagnostics import Diagnostic, Span, error
from grader.messages import Message, message

CHARACTERS_A_STEP = 64
Rounding = Callable[[int | Fraction], int | Fraction]


class Limit(StrEnum):
    STEPS = "steps"  # the depth of calls too: both mean that a computation does not end
    SIZE = "size"
    OUTPUT = "output"


@dataclass(frozen=True)
class Limits:
    """`steps`, `size` and `output` each grow by `per_character` for every character of the input."""

    steps: int = 100_000
    size: int = 1_000_000  # characters of a text, items of a list
    output: int = 1_000_000  # characters
    per_character: int = 200
    depth: int = 10_000  # `def` functions called within one another
    digits: int = 10_000  # of an integer, a numerator or a denominator


class Fault(Exception):
    """An action cannot go on. The statement that it escapes from adds its own place."""

    def __init__(
        self, code: str, problem: Message, *hints: Message, span: Span | None = None, limit: Limit | None = None
    ) -> None:
        super().__init__(code, problem)
        self.code, self.problem, self.hints, self.span, self.limit = code, problem, hints, span, limit
        self.located = False

    def locate(self, span: Span | None, where: Message) -> None:
        if not self.located:
            self.span, self.hints, self.located = self.span or span, (where, *self.hints), True

    def diagnostic(self) -> Diagnostic:
        return error(self.code, self.problem, self.span, *self.hints)


class Refusal(Fault):
    """A `condition:` is false, so the input is not in the language."""


class Budget:
    """What is left of the limits in one run."""

    __slots__ = ("_ceiling", "bits", "largest_integer", "limits", "ordinary", "output", "rounding", "size", "steps")

    def __init__(self, limits: Limits, input_length: int = 0) -> None:
        allowance = limits.per_character * input_length
        self.limits = limits
        self.steps = self._ceiling = limits.steps + allowance
        self.size = limits.size + allowance
        self.output = limits.output + allowance
        self.bits = math.ceil(limits.digits * math.log2(10))
        self.rounding: Rounding | None = None  # stands in for a program's floating point
        self.largest_integer = 0
        self.ordinary = 0  # integers up to this size need no look: they are cheap, and no new record

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise self.out_of_steps()

    def out_of_steps(self) -> Fault:
        return Fault("step-limit", message("evaluation.step-limit", limit=self._ceiling), limit=Limit.STEPS)

    def check_size(self, size: int) -> None:
        if size > self.size:
            raise Fault("size-limit", message("evaluation.size-limit", limit=self.size), limit=Limit.SIZE)

    def check_bits(self, bits: int) -> None:
        if bits > self.bits:
            raise Fault("size-limit", message("evaluation.digit-limit", limit=self.limits.digits), limit=Limit.SIZE)
