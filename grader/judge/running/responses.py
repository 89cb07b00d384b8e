"""What a submission did on one input, be it a scheme or a program."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from grader.diagnostics import Diagnostic
from grader.messages import Message
from grader.report.model import Verdict
from grader.suite.model import Case

LIMITS = frozenset({Verdict.TIME_LIMIT, Verdict.MEMORY_LIMIT, Verdict.OUTPUT_LIMIT})


@dataclass(frozen=True)
class Response:
    output: str | None  # None where it rejected the input
    fault: Verdict | None = None  # a crash or a limit
    detail: Message | None = None
    remark: Diagnostic | None = None  # what to say at a line of the source, if this run may be shown
    input_read: bool | None = None
    printed: bool = True  # an attribute's value is not, and so has no prompt round it
    waited: bool = False  # it passed the time limit asleep or blocked
    said: str = ""  # all that it printed: its output and then its standard error

    @property
    def answer(self) -> str | None:
        """The output of a run that ended well and did not reject."""
        return None if self.fault else self.output


@dataclass(frozen=True)
class Outcome:
    """A response, marked."""

    case: Case
    response: Response
    actual: str | None  # the output without its prompts, or the line that stands for the error
    verdict: Verdict

    @property
    def passed(self) -> bool:
        return self.verdict is Verdict.ACCEPTED

    @property
    def valid(self) -> bool:
        return self.case.expected is not None

    @property
    def rejected(self) -> bool:
        """Rightly or not, and in any words."""
        return self.response.output is None and self.response.fault is None


class Runner(Protocol):
    def responses(self, inputs: Sequence[str]) -> Iterator[Response]:
        """One for each input, in order. The caller may stop early."""
        ...
