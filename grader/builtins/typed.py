"""Expressions as typed operations: the form between a call and a program's text, the same for every language."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial

from grader.diagnostics import Span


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


BOOLEAN, NUMBER, TEXT, VALUE, NOTHING, VOID = Type.BOOLEAN, Type.NUMBER, Type.TEXT, Type.VALUE, Type.NOTHING, Type.VOID


class Trait(Enum):
    """What an operation asks of the rest of its program."""

    FRACTION = auto()  # it may give a number that is not whole
    LIST = auto()  # it may give the first list of a run
    MAP = auto()
    EDGED = auto()  # it gives a label, a temporary or an instruction, which keeps apart from text joined to it
    JOINS = auto()  # it joins texts
    ORDERED = auto()  # it matters whether it runs before or after another argument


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
    traits: tuple[Trait, ...] = ()
    span: Span | None = field(default=None, compare=False)


Code = Literal | ProgramVariable | Operation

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


def apply(name: str, result: Type, wanted: Type, operands: Sequence[Code]) -> Operation:
    """An operation whose operands all have one type."""
    return Operation(name, tuple(converted(operand, wanted) for operand in operands), result)


def typed_as(name: str, result: Type, wanted: Type) -> Callable[[Sequence[Code]], Operation]:
    """For a built-in that is one such operation."""
    return partial(apply, name, result, wanted)


def text(value: str) -> Literal:
    return Literal(value, TEXT)


def plain(code: Code) -> Code:
    """The value as it prints: text without the edges of labels and instructions."""
    shown = converted(code, TEXT)
    if isinstance(shown, Literal) or code.type in (NUMBER, BOOLEAN):
        return shown
    if isinstance(shown, Operation) and shown.name == "label_word":
        return text("label")
    return Operation("plain", (shown,), TEXT)


def spaced(operands: Sequence[Code]) -> Code:
    words = tuple(map(plain, operands)) or (text(""),)
    return words[0] if len(words) == 1 else Operation("spaced", words, TEXT)


def joined(left: Code, right: Code) -> Operation:
    left, right = converted(left, TEXT), converted(right, TEXT)
    start = left.operands if isinstance(left, Operation) and left.name == "join" and not left.defined else (left,)
    return Operation("join", (*start, right), TEXT)
