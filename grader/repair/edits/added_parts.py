"""Edits that put into a rule what it has left out: an operand, an argument, a sign, a call, a branch."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from grader.builtins.registry import BUILTINS
from grader.notation.actions import (
    Assign,
    Binary,
    Call,
    Conditional,
    Expression,
    If,
    Index,
    ListOf,
    Located,
    Name,
    Number,
    StackField,
    Text,
    Unary,
)
from grader.repair.edits.analogy import by_likeness, fitted, likeliest_first
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.site import Site
from grader.repair.edits.spots import Spot, spots_in
from grader.repair.edits.stock import ARITHMETIC
from grader.repair.edits.whole_rules import effects_for
from grader.repair.edits.within_rules import COMPARISONS, CONNECTIVES, Variant, edits_by

MOST_PIECES = 24


def added_parts(site: Site) -> Iterator[Edit]:
    """Of two ways to say the same, the plainer comes first."""
    parts = _Parts(site)
    for variants in (parts.words, parts.signs, parts.operands, parts.arguments, parts.calls, parts.branches):
        yield from edits_by(site, variants)


class _Parts:
    def __init__(self, site: Site) -> None:
        self._site, self._stock = site, site.stock
        self._texts: list[Expression] = [
            *map(Text, dict.fromkeys([*site.stock.texts, *site.stock.answer_marks])),
            *map(Name, site.stock.words),
        ]

    def words(self, spot: Spot) -> Iterator[Variant]:
        return _with_argument(spot.part, self._texts)

    def arguments(self, spot: Spot) -> Iterator[Variant]:
        return _with_argument(
            spot.part, [*self._site.operands, *map(Number, self._stock.numbers[:3]), *self._pieces[:8]]
        )

    def signs(self, spot: Spot) -> Iterator[Variant]:
        if _is_test(spot):
            yield Change.OPERATOR, Unary("not", spot.part)
        elif _is_value(spot) and "-" in self._stock.operators and not isinstance(spot.part, Text):
            yield Change.OPERATOR, Unary("-", spot.part)

    def operands(self, spot: Spot) -> Iterator[Variant]:
        part, own = spot.part, self._site.operands
        if _is_test(spot):
            tests = [piece for piece in self._pieces if getattr(piece, "operator", None) in COMPARISONS]
            yield from ((Change.PART_ADDED, Binary(each, part, test)) for test in tests for each in CONNECTIVES)
        for operator in self._stock.operators if _is_value(spot) else ():
            if operator == "||":
                calls = (piece for piece in self._pieces if isinstance(piece, Call))
                pieces = [*own, *calls, *self._texts] if _may_join(spot) else []
            else:
                slots = (piece for piece in self._pieces if isinstance(piece, StackField | Binary))
                pieces = [*own, *map(Number, self._stock.numbers[1:]), *slots] if _may_be_number(part) else []
            for piece in pieces:
                yield Change.PART_ADDED, Binary(operator, part, piece)
                if operator not in "+*" and not _is_joined(part):
                    yield Change.PART_ADDED, Binary(operator, piece, part)

    def calls(self, spot: Spot) -> Iterator[Variant]:
        part = spot.part
        if not _is_value(spot) or isinstance(part, Conditional | Text):
            return
        for name, count in self._stock.functions:
            if count == 1 and name not in ("print", "error"):
                yield Change.PART_ADDED, Call(name, (part,))
            elif count == 2 and not (name in BUILTINS and BUILTINS[name].changes):
                pairs = (pair for other in self._site.operands for pair in ((part, other), (other, part)))
                yield from ((Change.PART_ADDED, Call(name, pair)) for pair in pairs)

    def branches(self, spot: Spot) -> Iterator[Variant]:
        part = spot.part
        if not isinstance(part, If):
            return
        rules = [*effects_for(self._site)[:MOST_PIECES]]
        for target in (each.targets for each in (*part.then, *part.otherwise) if isinstance(each, Assign)):
            rules += [Assign(target, value) for value in (*self._site.operands, Number(0), Number(1), *self._texts)]
        for rule in rules:
            yield from ((Change.PART_ADDED, replace(part, otherwise=b)) for b in _with_one_more(part.otherwise, rule))
            yield from ((Change.PART_ADDED, replace(part, then=branch)) for branch in _with_one_more(part.then, rule))

    @cached_property
    def _pieces(self) -> list[Expression]:
        """Parts of other rules, fitted to this production: the `gen(...)` that a sequence of code lacks, say."""
        site, found, seen = self._site, [], set()
        for far, model in by_likeness(site):
            for piece in (spot.part for spot in spots_in(model.statement) if _is_piece(spot)):
                if piece not in seen:
                    seen.add(piece)
                    found += [(far + more, new) for more, new in fitted(site, model, piece, site.operands)[:4]]
        return likeliest_first(found)[:MOST_PIECES]


def _with_argument(part: Located, pieces: Sequence[Expression]) -> Iterator[Variant]:
    for piece in pieces:
        if isinstance(part, ListOf):
            yield from ((Change.PART_ADDED, ListOf(items)) for items in _with_one_more(part.items, piece))
        elif isinstance(part, Call) and _takes_more(part):
            longer = _with_one_more(part.arguments, piece)
            yield from ((Change.PART_ADDED, Call(part.function, arguments)) for arguments in longer)


def _with_one_more(parts: tuple[Any, ...], part: Located) -> Iterator[tuple[Any, ...]]:
    return ((*parts[:at], part, *parts[at:]) for at in range(len(parts) + 1))


def _is_piece(spot: Spot) -> bool:
    is_compound = isinstance(spot.part, Call | Binary | Conditional | Index | StackField) and not _is_joined(spot.part)
    return is_compound and spot.member != "value" and getattr(spot.part, "function", "") != "print"


def _is_test(spot: Spot) -> bool:
    return spot.member == "test" or getattr(spot.holder, "operator", None) in CONNECTIVES


def _is_value(spot: Spot) -> bool:
    return isinstance(spot.part, Expression) and spot.member not in ("targets", "call") and not _is_test(spot)


def _takes_more(call: Call) -> bool:
    return call.function not in BUILTINS or BUILTINS[call.function].takes(len(call.arguments) + 1)


def _may_be_number(part: Located) -> bool:
    return not isinstance(part, Text) and part != Number(0) and getattr(part, "operator", "+") in ARITHMETIC


def _may_join(spot: Spot) -> bool:
    """Each gap of `a || b || c` is tried once."""
    return not isinstance(spot.part, Number) and not (spot.member == "right" and _is_joined(spot.holder))


def _is_joined(part: Located | None) -> bool:
    return isinstance(part, Binary) and part.operator == "||"
