"""Counts the inputs that are drawn, and keeps those that are left out."""

from grader.report.model import Omission, Omissions
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.observation import Observation
from grader.values.printing import clip

LONGEST_EXAMPLE = 60


class Census:
    def __init__(self) -> None:
        self._drawn: set[str] = set()
        self._left_out: dict[str, LeftOut] = {}

    def note(self, found: Observation | LeftOut) -> None:
        self._drawn.add(found.input)
        if isinstance(found, LeftOut):
            self._left_out[found.input] = found

    def left_out_for(self, reason: Reason) -> list[LeftOut]:
        """From the shortest on."""
        found = (each for each in self._left_out.values() if each.reason is reason)
        return sorted(found, key=lambda each: len(each.input))

    def omissions(self) -> Omissions:
        reasons = (
            Omission(reason.value, len(found), shortened(found[0].input))
            for reason in Reason
            if (found := self.left_out_for(reason))
        )
        return Omissions(len(self._drawn), tuple(reasons))


def shortened(text: str) -> str:
    return clip(text, LONGEST_EXAMPLE)
