"""How the stages report what they cannot read, and go on to the next independent part."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from grader.diagnostics import Diagnostic, Severity, Span, Unusable, error, note, warning
from grader.messages import Argument, Message, message
from grader.notation.limits import MAX_FAULTS


class ReadingStopped(Exception):
    """A limit is passed, so reading stops; the findings say which."""


def unreadable(span: Span | None, key: str, *hints: Message, **arguments: Argument) -> Unusable:
    """The message `key` of this package's catalog says what was found and how to mend it."""
    return Unusable(error("unreadable", message(f"notation.{key}", **arguments), span, *hints))


class Findings:
    def __init__(self, most_faults: int | None = MAX_FAULTS) -> None:
        self._most_faults = most_faults
        self._found: dict[Diagnostic, None] = {}
        self._limit: Unusable | None = None
        self.faults = 0

    def in_order(self) -> tuple[Diagnostic, ...]:
        """Guesses about a text that cannot be read may follow from its faults, so only the faults are given."""
        kept = [found for found in self._found if found.severity is Severity.ERROR or not self.faults]
        return tuple(sorted(kept, key=lambda found: (found.span is None, found.span or Span(0, 0, 0, 0))))

    def add(self, fault: Unusable) -> None:
        if self.faults == self._most_faults:
            self.stop(unreadable(None, "many-faults", limit=MAX_FAULTS))
        self.faults += 1
        self._found.update(dict.fromkeys(fault.diagnostics))

    def stop(self, fault: Unusable) -> NoReturn:
        self.faults += 1
        self._found.update(dict.fromkeys(fault.diagnostics))
        self._limit = fault
        raise ReadingStopped

    def stop_as(self, other: "Findings") -> NoReturn:
        assert other._limit
        self.stop(other._limit)

    @property
    def stopped(self) -> bool:
        return self._limit is not None

    @contextmanager
    def independent(self) -> Iterator[None]:
        """A fault in the block is recorded, and reading goes on after it."""
        try:
            yield
        except Unusable as fault:
            self.add(fault)

    def remark(self, *remarks: Diagnostic) -> None:
        self._found.update(dict.fromkeys(remarks))

    def warn(self, code: str, span: Span | None, key: str, **arguments: Argument) -> None:
        self._found[warning(code, message(f"notation.{key}", **arguments), span)] = None

    def note(self, code: str, span: Span | None, key: str, **arguments: Argument) -> None:
        self._found[note(code, message(f"notation.{key}", **arguments), span)] = None
