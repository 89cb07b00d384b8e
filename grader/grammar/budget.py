"""A bound on work that can be exponential. It counts steps, not time, so the outcome is the same on any machine."""

from dataclasses import dataclass


class OverBudget(Exception):
    pass


@dataclass
class SearchBudget:
    steps: int

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OverBudget
