"""What a submission did on one input, be it a scheme or a program."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from grader.diagnostics import Diagnostic
from grader.messages import Message
from grader.report.model import Verdict
from grader.suite.model import Case

LIMITS = frozenset({Verdict.TIME_LIMIT, Verdict.MEMORY_LIMIT, Verdict.OUTPUT_LIMIT})


Span = tuple[int, int]


def lines_of(text: str, start: int = 0, end: int | None = None) -> Iterator[tuple[Span, str]]:
    for line in text[start:end].split("\n"):
        yield (start, start + len(line)), line
        start += len(line) + 1


@dataclass(frozen=True)
class Printout:
    """All that a program printed and how it ended, for a reading that knows its habits."""

    text: str  # its output, a line end, and its standard error
    output_length: int
    unrejected: "Response"  # what the run comes to if the words of rejection in it do not count
    ended_well: bool = True  # well enough to have rejected: by itself, or by an exception
    status: int = 0
    uncaught: Span = (0, 0)  # the report of the exception that ended it, which is the end of the text
    own_exception: str = ""  # the name of that exception, if the program threw it on purpose

    @property
    def streams(self) -> tuple[Span, Span]:
        """What the program itself wrote on each."""
        return (0, self.output_length), (self.output_length + 1, self.uncaught[0] or len(self.text))


@dataclass(frozen=True)
class Overlooked:
    """A crash or a limit that does not count, provided that the program had rejected its input before."""

    fault: Verdict
    detail: Message | None
    remark: Diagnostic | None
    after_answers: bool  # or had answered


@dataclass(frozen=True)
class Response:
    output: str | None  # None where it rejected the input
    fault: Verdict | None = None  # a crash or a limit
    detail: Message | None = None
    remark: Diagnostic | None = None  # what to say at a line of the source, if this run may be shown
    input_read: bool | None = None
    printed: bool = True  # an attribute's value is not, and so has no prompt round it
    waited: bool = False  # it passed the time limit asleep or blocked
    printout: Printout | None = None  # of a program
    said: str = ""  # all that it printed: its output and then its standard error
    ending: str = ""  # equal for a program's runs that end badly in the same way
    overlooked: Overlooked | None = None
    taken: tuple[Span, ...] = ()  # once it is marked, the parts of the printout that are the answer or the rejection

    @property
    def is_rejection(self) -> bool:
        return self.output is None and self.fault is None

    def overrun(self, case: Case) -> bool:
        """Whether it passed a limit, and not as a habit. No rejection excuses that on a valid input."""
        excused = self.overlooked
        if excused and not excused.after_answers and case.expected is not None:
            return excused.fault in LIMITS
        return self.fault in LIMITS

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
        return self.response.is_rejection


class Runner(Protocol):
    def responses(self, inputs: Sequence[str]) -> Iterator[Response]:
        """One for each input, in order. The caller may stop early."""
        ...
