"""A suite of cases. It is stored with an assignment's version: a new field needs a default."""

from dataclasses import dataclass
from enum import StrEnum

from grader.messages import Message


class Pool(StrEnum):
    EXAMPLE = "example"  # shown in the statement
    PROBE = "probe"  # may be shown once it fails
    HIDDEN = "hidden"  # never shown to a student


@dataclass(frozen=True)
class Case:
    input: str
    expected: str | None  # None for an input to reject
    pool: Pool
    kind: str  # its description is the message `kinds.KIND`
    productions: tuple[int, ...] = ()  # those of the reference that its tree uses
    generated_names: tuple[str, ...] = ()  # the labels and temporaries that the reference made
    error: str = ""  # what an input to reject must print, if `[errors]` says; otherwise any rejection passes

    @property
    def answer(self) -> str | None:
        """What must be printed. None stands for any rejection."""
        return self.error or self.expected

    @property
    def is_sentence(self) -> bool:
        """Of the grammar. One to reject has a semantic error, and any other input a syntax error."""
        return self.expected is not None or bool(self.productions)


@dataclass(frozen=True)
class Suite:
    seed: int
    cases: tuple[Case, ...]  # examples, then probes from short to long, then hidden cases
    # What inputs may look like, for students. A suite of release 0.3 or older has none.
    input_rules: tuple[Message, ...] = ()
