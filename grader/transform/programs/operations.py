"""A scheme as typed instructions and functions: the form between it and a program's text in any language."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from grader.builtins.typed import Code, Operation, ProgramVariable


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
    features: frozenset[str]  # what the templates' guards ask about, such as fractions, lists and comments
