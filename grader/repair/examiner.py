"""What the search asks of the judge."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from grader.exercise.model import Exercise
from grader.notation.reader import Reading
from grader.notation.scheme import Scheme
from grader.suite.model import Case
from grader.values.limits import Limits

# For trying edits, many of which loop or blow up.
TRYOUT_LIMITS = Limits(steps=1000, size=20_000, output=20_000, per_character=20, depth=200, digits=400)


class Reply(NamedTuple):
    """What a scheme makes of one input."""

    answer: str | None = None  # None for a rejection, and after a fault
    is_fault: bool = False
    steps: int = 0  # how far the run got


class Ruling(NamedTuple):
    is_accepted: bool
    failed: Case | None = None  # the first, if a case is why it is not
    overruns: int = 0  # runs that used up a limit


class Examiner(Protocol):
    @property
    def exercise(self) -> Exercise: ...

    @property
    def shown(self) -> Sequence[Case]:
        """Only their answers may lend a word to a repair."""

    def is_right(self, case: Case, answer: str | None) -> bool: ...

    def read(self, text: str) -> Reading: ...

    def runner(self, scheme: Scheme) -> Callable[[str], Reply]:
        """Runs it as grading does, but within TRYOUT_LIMITS. Raises Unusable if it cannot be run."""

    def meets_requirements(self, scheme: Scheme) -> bool: ...

    def ruling_on(self, scheme: Scheme) -> Ruling:
        """By the whole grading of its normal form."""
