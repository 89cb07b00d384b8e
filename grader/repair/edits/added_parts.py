"""Edits that put into a rule what it has left out: an operand, an argument, a sign, a call, a branch."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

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
from grader.repair.edits.analogy import fitted, likeliest_first, unlikeness
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.places import Place, places_in
from grader.repair.edits.site import Site
from grader.repair.edits.stock import ARITHMETIC
from grader.repair.edits.whole_rules import effects_for
from grader.repair.edits.within_rules import COMPARISONS, CONNECTIVES, Variant, edits_by

MOST_PIECES = 24


def added_parts(site: Site) -> Iterator[Edit]:
    """Of two ways to say the same, the innermost and plainest comes first."""
    parts = _Parts(site)
    for variants in (parts.arguments, parts.signs, parts.operands, parts.calls, parts.branches):
        yield from edits_by(site, variants)


class _Parts:
    def __init__(self, site: Site) -> None:
        self._site, self._stock = site, site.stock
        self._texts = [
            *map(Text, dict.fromkeys([*site.stock.texts, *site.stock.answer_marks])),
            *map(Name, site.stock.words),
        ]

    def arguments(self, place: Place) -> Iterator[Variant]:
        part = place.part
        if isinstance(part, ListOf) or (isinstance(part, Call) and _takes_more(part)):
            given = part.arguments if isinstance(part, Call) else part.items
            for piece in (*self._site.operands, *self._texts, *map(Number, self._stock.numbers[:3]), *self._pieces[:8]):
                for at in range(len(given) + 1):
                    longer = (*given[:at], piece, *given[at:])
                    yield Change.PART_ADDED, Call(part.function, longer) if isinstance(part, Call) else ListOf(longer)

    def signs(self, place: Place) -> Iterator[Variant]:
        if _is_test(place):
            yield Change.OPERATOR, Unary("not", place.part)
        elif _is_value(place) and "-" in self._stock.operators and not isinstance(place.part, Text):
            yield Change.OPERATOR, Unary("-", place.part)

    def operands(self, place: Place) -> Iterator[Variant]:
        part, own = place.part, self._site.operands
        if _is_test(place):
            tests = [piece for piece in self._pieces if getattr(piece, "operator", None) in COMPARISONS]
            yield from ((Change.PART_ADDED, Binary(each, part, test)) for test in tests for each in CONNECTIVES)
        for operator in self._stock.operators if _is_value(place) else ():
            if operator == "||":
                calls = (piece for piece in self._pieces if isinstance(piece, Call))
                pieces = [*own, *calls, *self._texts] if _may_join(place) else []
            else:
                slots = (piece for piece in self._pieces if isinstance(piece, StackField | Binary))
                pieces = [*own, *map(Number, self._stock.numbers[1:]), *slots] if _may_be_number(part) else []
            for piece in pieces:
                yield Change.PART_ADDED, Binary(operator, part, piece)
                if operator not in "+*" and not _is_joined(part):
                    yield Change.PART_ADDED, Binary(operator, piece, part)

    def calls(self, place: Place) -> Iterator[Variant]:
        part = place.part
        for name, count in (
            self._stock.functions if _is_value(place) and not isinstance(part, Conditional | Text) else ()
        ):
            if count == 1:
                yield Change.PART_ADDED, Call(name, (part,))
            for other in (
                self._site.operands if count == 2 and not (name in BUILTINS and BUILTINS[name].changes) else ()
            ):
                yield from ((Change.PART_ADDED, Call(name, pair)) for pair in ((part, other), (other, part)))

    def branches(self, place: Place) -> Iterator[Variant]:
        part = place.part
        if not isinstance(part, If):
            return
        rules = [*effects_for(self._site)[:MOST_PIECES]]
        for target in (each.targets for each in (*part.then, *part.otherwise) if isinstance(each, Assign)):
            rules += [Assign(target, value) for value in (*self._site.operands, Number(0), Number(1), *self._texts)]
        for member in ("otherwise", "then"):
            branch = getattr(part, member)
            for at in range(len(branch) + 1):
                yield from (
                    (Change.PART_ADDED, replace(part, **{member: (*branch[:at], rule, *branch[at:])})) for rule in rules
                )

    @cached_property
    def _pieces(self) -> list[Expression]:
        """Parts of other rules, fitted to this production: the `gen(...)` that a sequence of code lacks, say."""
        site, found, seen = self._site, [], set()
        for model in sorted(site.stock.models, key=lambda model: unlikeness(site.alternative, model, site.scheme)):
            far = unlikeness(site.alternative, model, site.scheme)
            for place in places_in(model.statement):
                piece = place.part
                is_piece = isinstance(piece, Call | Binary | Conditional | Index | StackField) and not _is_joined(piece)
                if (
                    is_piece
                    and place.member != "value"
                    and getattr(piece, "function", "") != "print"
                    and piece not in seen
                ):
                    seen.add(piece)
                    found += [(far + more, new) for more, new in fitted(site, model, piece, site.operands)[:4]]
        return likeliest_first(found)[:MOST_PIECES]


def _is_test(place: Place) -> bool:
    return place.member == "test" or getattr(place.holder, "operator", None) in CONNECTIVES


def _is_value(place: Place) -> bool:
    return isinstance(place.part, Expression) and place.member not in ("targets", "call") and not _is_test(place)


def _takes_more(call: Call) -> bool:
    return call.function not in BUILTINS or BUILTINS[call.function].takes(len(call.arguments) + 1)


def _may_be_number(part: Located) -> bool:
    return not isinstance(part, Text) and getattr(part, "operator", "+") in ARITHMETIC


def _may_join(place: Place) -> bool:
    """Each gap of `a || b || c` is tried once."""
    return not isinstance(place.part, Number) and not (place.member == "right" and _is_joined(place.holder))


def _is_joined(part: Located | None) -> bool:
    return isinstance(part, Binary) and part.operator == "||"
