"""Terms. Each is made once, so two are equal only if they are the same object."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary
from zlib import crc32

from grader.proof.terms import sorts
from grader.proof.terms.sorts import Sort
from grader.proof.unproved import Unproved

LARGEST, DEEPEST, MOST_BITS = 3000, 40, 512


@dataclass(frozen=True, eq=False)
class Operator:
    name: str
    build: Callable[..., Term]  # the normal form, from a term's `detail` and its arguments
    compute: Callable[..., Any]  # the value, from its `detail` and their values


class Term:
    __slots__ = ("__weakref__", "arguments", "depth", "detail", "operator", "rank", "size", "sort", "variables")

    def __init__(self, operator: Operator, detail: Any, arguments: tuple[Term, ...], sort: Sort) -> None:
        self.operator, self.detail, self.arguments, self.sort = operator, detail, arguments, sort
        own_size = len(detail) // 4 if isinstance(detail, str) else len(detail) if isinstance(detail, tuple) else 0
        self.size: int = 1 + (0 if operator is VARIABLE else own_size) + sum(each.size for each in arguments)
        self.depth: int = 1 + max((each.depth for each in arguments), default=0)
        if self.size > LARGEST or self.depth > DEEPEST:
            raise Unproved("a value is too large")
        # An order that is the same in every process.
        self.rank: int = hash((_checksum(operator.name, detail), sort, *(each.rank for each in arguments)))
        own = [(operator.name, detail)] if operator is VARIABLE else []
        self.variables: frozenset[Hashable] = frozenset(own).union(*(each.variables for each in arguments))

    def __repr__(self) -> str:
        if self.operator in (VARIABLE, CONSTANT):
            return repr(self.detail)
        return f"{self.operator.name}[{self.detail}]{self.arguments}"

    def mentions(self, other: Term) -> bool:
        return not self.variables.isdisjoint(other.variables)


_made: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()


def make(operator: Operator, arguments: Iterable[Term], sort: Sort, detail: Hashable = None) -> Term:
    key = (operator, detail, tuple(arguments), sort)
    term = _made.get(key)
    if term is None:
        term = _made[key] = Term(*key)
    return term


@lru_cache(4096, typed=True)
def _checksum(name: str, detail: Hashable) -> int:
    return crc32(ascii((name, detail)).encode())


def variable(name: Hashable, sort: Sort) -> Term:
    return make(VARIABLE, (), sort, name)


def constant(value: bool | int | Fraction | str) -> Term:
    if isinstance(value, str):
        is_numeral = value in ("true", "false") or (value[:1] in "-0123456789" and value[-1:].isdigit())
        return make(CONSTANT, (), sorts.NIL if value == "nil" else sorts.NUMERAL if is_numeral else sorts.WORD, value)
    if isinstance(value, bool):
        return make(CONSTANT, (), sorts.BOOLEAN, value)
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MOST_BITS:
        raise Unproved("a number is too large")
    if value.denominator == 1:
        return make(CONSTANT, (), sorts.INTEGER, int(value))
    return make(CONSTANT, (), sorts.FRACTION, value)


VARIABLE = Operator("variable", lambda name: NEVER, lambda name: None)
CONSTANT = Operator("constant", constant, lambda value: value)
TRUE, FALSE, ZERO, ONE = constant(True), constant(False), constant(0), constant(1)
NEVER: Term = variable("never", 0)  # the value of what ends the run, as `error(...)` does


def ranked(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda term: term.rank)


def subterms(term: Term) -> Iterator[Term]:
    """Each once, the outer ones first."""
    pending, seen = [term], {term}
    while pending:
        yield (current := pending.pop())
        fresh = [each for each in dict.fromkeys(reversed(current.arguments)) if each not in seen]
        seen.update(fresh)
        pending += fresh


def variables_of(term: Term) -> list[Term]:
    return [each for each in subterms(term) if each.operator is VARIABLE]


def replaced(term: Term, by: Mapping[Term, Term]) -> Term:
    """The normal form of the term, with all the replacements made at once."""
    done: dict[Term, Term] = {}

    def visit(each: Term) -> Term:
        if (result := by.get(each) or done.get(each)) is not None:
            return result
        if not each.arguments:
            return each
        arguments = tuple(map(visit, each.arguments))
        result = each if arguments == each.arguments else each.operator.build(each.detail, *arguments)
        done[each] = result = by.get(result, result) if result.arguments else result
        return result

    return visit(term)
