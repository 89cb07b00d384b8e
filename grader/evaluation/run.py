"""What came of translating one input."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from grader.diagnostics import Diagnostic
from grader.evaluation.trace import Trace
from grader.grammar.tree import Node, Token
from grader.notation.actions import Statement
from grader.notation.scheme import Alternative, Scheme
from grader.values.limits import Limit
from grader.values.model import Value
from grader.values.printing import preview

INSTANCE_WIDTH = 20_000


class Status(StrEnum):
    OK = "ok"
    REJECTED = "rejected"  # not in the language, or a `condition:` is false
    ERROR = "error"


@dataclass(frozen=True, eq=False)
class Instance:
    """One attribute of one node. It has no statement if the lexer or `--inherit` gave it, or stack code left it."""

    node: Node | Token
    name: str
    content: Value = field(repr=False)
    statement: Statement | None = None
    alternative: Alternative | None = field(default=None, repr=False)
    reads: tuple[Instance, ...] = field(default=(), repr=False)
    inherited: bool = False

    @cached_property
    def value(self) -> str:
        """The content as text, ending in an ellipsis if it is very long."""
        return preview(self.content, INSTANCE_WIDTH)


@dataclass(frozen=True, eq=False)
class Effect:
    """A statement run for what it does, such as `print`: the textbook's dummy attribute."""

    node: Node
    statement: Statement
    alternative: Alternative = field(repr=False)
    reads: tuple[Instance, ...] = field(repr=False)
    printed: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Annotated:
    """A parse tree and what was computed on it, in evaluation order, as far as the run got."""

    scheme: Scheme = field(repr=False)
    tree: Node
    order: tuple[Instance | Effect, ...]
    pass_ends: tuple[int, ...] = ()  # under `passes`, how much of the order was done after each

    @cached_property
    def instances(self) -> tuple[Instance, ...]:
        return tuple(entry for entry in self.order if isinstance(entry, Instance))

    @cached_property
    def by_node(self) -> Mapping[Node | Token, Mapping[str, Instance]]:
        """Each node's attributes by name; the last value, where one was assigned again."""
        found: dict[Node | Token, dict[str, Instance]] = {}
        for instance in self.instances:
            found.setdefault(instance.node, {})[instance.name] = instance
        return found


@dataclass(frozen=True)
class Run:
    input: str
    status: Status
    output: str = ""  # a line break ends each line; after an error, what was printed up to it
    attributes: Mapping[str, str] = field(default_factory=dict)  # the root's
    problem: Diagnostic | None = None
    limit: Limit | None = None
    ambiguous: bool = False
    generated_names: tuple[str, ...] = ()
    largest_integer: int = 0
    annotated: Annotated | None = None
    trace: Trace | None = None
    error_text: str | None = None  # the arguments of the `error(...)` that stopped it, as `print` would show them

    @property
    def rejects(self) -> bool:
        """By the grammar, by a `condition:`, or by `error(...)`."""
        return self.status is Status.REJECTED or (self.problem is not None and self.problem.code == "error-called")

    def as_json(self, language: str = "en") -> dict[str, object]:
        """The form that `translate` prints."""
        return {
            "input": self.input,
            "status": self.status.value,
            "output": self.output,
            "attributes": dict(self.attributes),
            "problem": self.problem.as_json(language) if self.problem else None,
            "ambiguous": self.ambiguous,
            **({"trace": self.trace.as_json(language)} if self.trace else {}),
        }
