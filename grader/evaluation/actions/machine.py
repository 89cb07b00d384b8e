"""Everything that the effects of one run change."""

from __future__ import annotations

from typing import TYPE_CHECKING

from grader.builtins.state import RunState
from grader.values.limits import Limits
from grader.values.model import Value

if TYPE_CHECKING:
    from grader.evaluation.actions.observer import Observer


class Machine(RunState):
    __slots__ = ("globals", "observer")

    def __init__(self, limits: Limits, input_length: int = 0) -> None:
        super().__init__(limits, input_length)
        self.globals: dict[str, Value] = {}
        self.observer: Observer | None = None

    def take_over(self, other: RunState) -> None:
        super().take_over(other)
        self.globals = other.globals.copy() if isinstance(other, Machine) else {}
