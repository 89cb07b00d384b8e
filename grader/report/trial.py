"""What came of running an answer on the examples or on its author's own input. All of it may be shown."""

from dataclasses import dataclass

from grader.diagnostics import Diagnostic
from grader.messages import Message
from grader.report.model import Transcript, Verdict


@dataclass(frozen=True)
class TrialCase:
    """One input. An answer of None is a rejection."""

    input: str
    actual: str | None
    verdict: Verdict | None  # an own input has one only for a crash or a limit
    detail: Message | None = None
    transcript: Transcript | None = None  # a scheme has none
    is_example: bool = False
    expected: str | None = None  # of an example


@dataclass(frozen=True)
class TrialReport:
    diagnostics: tuple[Diagnostic, ...] = ()
    inputs: tuple[TrialCase, ...] = ()
    could_run: bool = True  # false where it cannot be read or built
    left_out: int = 0  # examples that were not run, after others had passed a limit

    @property
    def examples(self) -> int:
        return sum(each.is_example for each in self.inputs) + self.left_out

    @property
    def passed(self) -> int:
        return sum(each.verdict is Verdict.ACCEPTED for each in self.inputs)
