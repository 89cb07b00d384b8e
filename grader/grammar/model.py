"""A context-free grammar, without actions. It is hashable, so tables and parsers can be cached by it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal


@dataclass(frozen=True)
class Terminal:
    """A token class if it has a pattern, else a literal.

    A literal's name is its spelling, in quotes only where a nonterminal or a token class has that name.
    """

    name: str
    spelling: str = ""
    pattern: str | None = None


@dataclass(frozen=True)
class Production:
    head: str
    body: tuple[str, ...]
    precedence: str | None = None  # the name after Yacc's %prec

    def __str__(self) -> str:
        return f"{self.head} -> {' '.join(self.body) or 'ε'}"


@dataclass(frozen=True)
class Precedence:
    associativity: Literal["left", "right", "nonassoc"]
    terminals: tuple[str, ...]


@dataclass(frozen=True)
class Grammar:
    """Everything else names a production by its index in `productions`."""

    productions: tuple[Production, ...]
    terminals: tuple[Terminal, ...]
    precedences: tuple[Precedence, ...] = ()  # loosest first, as in Yacc
    ignored: tuple[str, ...] = ()  # the patterns of comments, which are skipped between tokens as blanks are

    @property
    def start(self) -> str:
        return self.productions[0].head

    @cached_property
    def alternatives(self) -> dict[str, tuple[int, ...]]:
        """Each nonterminal's productions, in written order."""
        found: dict[str, list[int]] = {}
        for index, production in enumerate(self.productions):
            found.setdefault(production.head, []).append(index)
        return {head: tuple(indexes) for head, indexes in found.items()}

    def is_nonterminal(self, symbol: str) -> bool:
        return symbol in self.alternatives
