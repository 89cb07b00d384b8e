"""The action language, after its names are resolved. Positions in the source take no part in equality."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, Literal, TypeVar, cast

from grader.diagnostics import Span

HEAD = 0
BinaryOperator = Literal["+", "-", "*", "/", "div", "mod", "^", "||", "and", "or", "==", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True)
class Located:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)

    @cached_property
    def inside(self) -> tuple[Located, ...]:
        """Every statement and expression in it, at any depth, in written order."""
        found, pending = [], list(parts(self))[::-1]
        while pending:
            found.append(pending.pop())
            pending += list(parts(found[-1]))[::-1]
        return tuple(found)


@dataclass(frozen=True)
class Number(Located):
    value: int | Fraction  # never negative: a minus sign is a Unary


@dataclass(frozen=True)
class Text(Located):
    value: str


@dataclass(frozen=True)
class Boolean(Located):
    value: bool


@dataclass(frozen=True)
class Name(Located):
    """A bare word: a constant, a local, a global, a function's parameter, or `top` and `ntop` in stack code."""

    word: str


@dataclass(frozen=True)
class Attribute(Located):
    """`X.a`. Position 0 is the head, and 1 the body's first symbol; actions take no position."""

    position: int
    name: str


@dataclass(frozen=True)
class Lexeme(Located):
    """A token of the body named with no attribute, as in `print(id)`."""

    position: int


@dataclass(frozen=True)
class ForeignAttribute(Located):
    """`X.a` where X is not in the production: a fault, except in a marker's stack code."""

    label: str
    name: str


@dataclass(frozen=True)
class StackField(Located):
    """`stack[top-2].val`, or `val[top-2]`."""

    index: Expression
    name: str


@dataclass(frozen=True)
class Unary(Located):
    operator: Literal["-", "not"]
    operand: Expression


@dataclass(frozen=True)
class Binary(Located):
    operator: BinaryOperator
    left: Expression
    right: Expression


@dataclass(frozen=True)
class Conditional(Located):
    test: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True)
class Call(Located):
    """A built-in under its own name, a `def` function, or else a term."""

    function: str
    arguments: tuple[Expression, ...] = ()


@dataclass(frozen=True)
class ListOf(Located):
    items: tuple[Expression, ...] = ()


@dataclass(frozen=True)
class EmptyMap(Located):
    pass


@dataclass(frozen=True)
class Index(Located):
    container: Expression
    key: Expression


@dataclass(frozen=True)
class Assign(Located):
    """`a = b = value` has two targets; `a += b` is read as `a = a + b`."""

    targets: tuple[Target, ...]
    value: Expression


@dataclass(frozen=True)
class Perform(Located):
    call: Call


@dataclass(frozen=True)
class If(Located):
    test: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...] = ()


@dataclass(frozen=True)
class Condition(Located):
    """A `condition:` line, which rejects the input when false."""

    test: Expression


Target = Name | Attribute | ForeignAttribute | StackField
Expression = Target | Number | Text | Boolean | Lexeme | Unary | Binary | Conditional | Call | ListOf | EmptyMap | Index
Statement = Assign | Perform | If | Condition
Part = TypeVar("Part", bound=Located)


def members(node: Located) -> tuple[str, ...]:
    """The names of its fields, but for its place."""
    return node.__match_args__


def parts(whole: Located) -> Iterator[Located]:
    """The statements and expressions directly inside, in written order."""
    for member in members(whole):
        value = getattr(whole, member)
        if isinstance(value, Located):
            yield value
        elif isinstance(value, tuple):
            yield from (part for part in value if isinstance(part, Located))


def walk(whole: Located) -> Iterator[Located]:
    """The whole, then everything inside it, in written order."""
    return chain([whole], whole.inside)


def rebuilt(whole: Part, change: Callable[[Located], Located | None]) -> Part:
    """A copy in which each part is replaced for which `change` gives another. What that holds is left alone."""
    if (other := change(whole)) is not None:
        return cast(Part, other)
    changes: dict[str, Any] = {}
    for member in members(whole):
        value = getattr(whole, member)
        if isinstance(value, Located):
            changes[member] = rebuilt(value, change)
        elif isinstance(value, tuple):
            changes[member] = tuple(rebuilt(p, change) if isinstance(p, Located) else p for p in value)
    return replace(whole, **changes) if changes else whole


def substituted(whole: Part, change: Callable[[Attribute | Lexeme | Name], Expression]) -> Part:
    """A copy in which each attribute, token and bare word is replaced, whether it is read or assigned."""
    return rebuilt(whole, lambda part: change(part) if isinstance(part, Attribute | Lexeme | Name) else None)
