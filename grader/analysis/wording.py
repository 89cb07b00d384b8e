"""Parts of a scheme as messages show them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from grader.diagnostics import Span
from grader.notation.actions import Attribute, Lexeme, Located, Statement
from grader.notation.printer import labels_of, show_statement
from grader.notation.scheme import Alternative, Scheme

LONGEST_QUOTE = 100


@dataclass(frozen=True)
class Wording:
    """The words for one production."""

    scheme: Scheme
    index: int

    @property
    def alternative(self) -> Alternative:
        return self.scheme.alternatives[self.index]

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(labels_of(self.alternative, self.scheme))

    @property
    def production(self) -> str:
        literals = {terminal.name for terminal in self.scheme.terminals if terminal.pattern is None}
        head, *body = (
            symbol.name if symbol.name in literals and symbol.name.isprintable() else label
            for symbol, label in zip(self.alternative.symbols, self.labels, strict=True)
        )
        return shortened(f"{head} -> {' '.join(body) or 'ε'}")

    @property
    def span(self) -> Span | None:
        return self.alternative.span or self.alternative.head.span

    def span_of(self, part: Located) -> Span | None:
        return part.span or self.span

    def value(self, value: Attribute | Lexeme) -> str:
        label = self.labels[value.position]
        return f"{label}.{value.name}" if isinstance(value, Attribute) else label

    def statement(self, statement: Statement) -> str:
        return shortened(show_statement(statement, self.alternative, self.scheme))


def shortened(text: str) -> str:
    return text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 1] + "…"


def quoted(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"`{text}`" for text in texts)
