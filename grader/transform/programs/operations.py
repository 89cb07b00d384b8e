"""Actions as typed operations: the form between a scheme and a program's text, the same for every language."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

from grader.notation.actions import Located


class Type(Enum):
    NOTHING = "nothing"  # not known yet, or the result of `error(...)`
    BOOLEAN = "boolean"
    NUMBER = "number"
    TEXT = "text"
    VALUE = "value"  # any of those, a term, a list or a map: told apart at run time
    VOID = "void"
    COUNT = "count"  # a plain integer that the parser itself uses

    def __or__(self, other: Type) -> Type:
        """The narrowest type that holds both."""
        if self is Type.NOTHING or other is Type.NOTHING:
            return other if self is Type.NOTHING else self
        return self if self is other else Type.VALUE


@dataclass(frozen=True)
class Literal:
    value: bool | int | str
    type: Type


@dataclass(frozen=True)
class ProgramVariable:
    """A variable of the program. `position` is that of an attribute's symbol, and None for a bare word."""

    name: str
    position: int | None
    type: Type = field(compare=False)
    is_global: bool = False


@dataclass(frozen=True)
class Operation:
    """An operator, a function of the run-time support, or with `defined` one of the scheme's own."""

    name: str
    operands: tuple[Code, ...]
    type: Type
    defined: bool = False
    source: Located | None = None


Code = Literal | ProgramVariable | Operation


@dataclass(frozen=True)
class Store:
    slot: ProgramVariable
    value: Code


@dataclass(frozen=True)
class Branch:
    test: Code
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...]


@dataclass(frozen=True)
class Match:
    terminal: str
    text: ProgramVariable


@dataclass(frozen=True)
class Descend:
    nonterminal: str
    position: int
    arguments: tuple[ProgramVariable, ...]
    results: tuple[ProgramVariable, ...]


Instruction = Store | Branch | Match | Descend | Operation

ZEROS = {
    Type.BOOLEAN: Literal(False, Type.BOOLEAN),
    Type.NUMBER: Literal(0, Type.NUMBER),
    Type.TEXT: Literal("", Type.TEXT),
}
_FROM_VALUE = {Type.BOOLEAN: "is_true", Type.NUMBER: "as_number", Type.TEXT: "as_text"}


def zero(wanted: Type) -> Code:
    return ZEROS.get(wanted) or converted(ZEROS[Type.TEXT], wanted)


def converted(code: Code, wanted: Type) -> Code:
    """The code as a value of the wanted type, by the rules of the evaluator."""
    if code.type is wanted or wanted is Type.NOTHING:
        return code
    if code.type is Type.NOTHING:
        return Operation("fail_with", (code, zero(wanted)), wanted)
    if wanted is Type.VALUE:
        return Operation(f"box_{code.type.value}", (code,), wanted)
    if wanted is Type.TEXT and code.type is not Type.VALUE:
        if isinstance(code, Literal) and isinstance(code.value, int):
            return Literal(str(code.value).lower(), wanted)
        return Operation(f"show_{code.type.value}", (code,), wanted)
    return Operation(_FROM_VALUE[wanted], (converted(code, Type.VALUE),), wanted)


def within(whole: Code | Instruction) -> Iterator[Code | Instruction]:
    """The whole and everything that it reads or runs."""
    yield whole
    inner: tuple[Code | Instruction, ...] = ()
    match whole:
        case Operation():
            inner = whole.operands
        case Store():
            inner = (whole.value,)
        case Branch():
            inner = (whole.test, *whole.then, *whole.otherwise)
        case Descend():
            inner = whole.arguments
    for part in inner:
        yield from within(part)


@dataclass(frozen=True)
class NonterminalFunction:
    """One nonterminal's function: a body for each production, by its index."""

    nonterminal: str
    parameters: tuple[ProgramVariable, ...]
    results: tuple[ProgramVariable, ...]
    bodies: dict[int, tuple[Instruction, ...]]


@dataclass(frozen=True)
class UserFunction:
    """A `def` of the scheme."""

    name: str
    parameters: tuple[ProgramVariable, ...]
    value: Code


@dataclass(frozen=True)
class Program:
    procedures: tuple[NonterminalFunction, ...]
    definitions: tuple[UserFunction, ...]
    globals: tuple[ProgramVariable, ...]
    features: frozenset[str]  # fractions, edges, lists, maps, patterns: what the templates' guards ask about
