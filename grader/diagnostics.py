"""What the engine says about a text, and where in it."""

from dataclasses import dataclass
from enum import StrEnum

from grader.messages import Message


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of the author's own text. Lines and columns count from 1; the end is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int

    def contains(self, other: "Span") -> bool:
        """Whether the other starts inside it."""
        return (self.line, self.column) <= (other.line, other.column) < (self.end_line, self.end_column)


@dataclass(frozen=True)
class Diagnostic:
    severity: Severity
    code: str
    message: Message
    span: Span | None = None
    file: str = ""
    hints: tuple[Message, ...] = ()  # how to mend it, "did you mean"

    def text(self, language: str = "en") -> str:
        return " ".join(part.render(language) for part in (self.message, *self.hints))

    def as_json(self, language: str = "en") -> dict[str, object]:
        """The form that the commands print."""
        return {
            "severity": self.severity.value,
            "code": self.code,
            "line": self.span.line if self.span else None,
            "column": self.span.column if self.span else None,
            "message": self.text(language),
            **({"file": self.file} if self.file else {}),
        }


class Unusable(Exception):
    """A scheme, file, exercise or method cannot be used; the diagnostics say why."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(diagnostic.text() for diagnostic in self.diagnostics)


def error(code: str, message: Message, span: Span | None = None, *hints: Message, file: str = "") -> Diagnostic:
    return Diagnostic(Severity.ERROR, code, message, span, file, hints)


def warning(code: str, message: Message, span: Span | None = None, *hints: Message, file: str = "") -> Diagnostic:
    return Diagnostic(Severity.WARNING, code, message, span, file, hints)


def note(code: str, message: Message, span: Span | None = None, *hints: Message, file: str = "") -> Diagnostic:
    return Diagnostic(Severity.NOTE, code, message, span, file, hints)
