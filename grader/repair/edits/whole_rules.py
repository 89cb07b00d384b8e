"""Edits that add a rule or a part of one, or that rewrite, move or drop a rule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice

from grader.analysis.names import names_of, uses_stack
from grader.builtins.registry import BUILTINS
from grader.notation.actions import (
    Assign,
    Binary,
    Call,
    Conditional,
    Expression,
    If,
    ListOf,
    Located,
    Name,
    Number,
    Perform,
    StackField,
    Statement,
    Target,
    Text,
    Unary,
    walk,
)
from grader.notation.scheme import Form, Item, Symbol
from grader.repair.edits.analogy import fitted, fitting_values, likeliest_first, unlikeness
from grader.repair.edits.formulas import formulas, single_values
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.places import Place, places_in
from grader.repair.edits.site import Site
from grader.repair.edits.stock import COMPUTING
from grader.repair.edits.within_rules import CONNECTIVES, Variant, edits_by

Values = Callable[[Site, Target, Statement | None], Iterable[Expression]]
MOST_FITTED = 150
MOST_PIECES = 30


def likely_values(site: Site, target: Target, old: Statement | None) -> Iterable[Expression]:
    operands, unread = _operands(site, target, old)
    modelled = fitting_values(site, target)[:MOST_FITTED]
    return dict.fromkeys(chain(modelled, single_values(site, operands), formulas(site, operands, unread, 2)))


def longer_values(site: Site, target: Target, old: Statement | None) -> Iterable[Expression]:
    return formulas(site, *_operands(site, target, old), 3)


def _operands(site: Site, target: Target, old: Statement | None) -> tuple[list[Expression], list[Expression]]:
    unread = site.unread(but=old)
    others = (each for each in site.operands if each != target or isinstance(each, Name))
    return list(dict.fromkeys([*unread, *others])), unread


def missing_rules(site: Site, values: Values) -> Iterator[Edit]:
    for target in site.unset:
        at = site.place_for(target)
        yield from (site.adding(at, Assign((target,), value)) for value in values(site, target, None))


def rewritten_rules(site: Site, values: Values) -> Iterator[Edit]:
    for at, rule in site.rules:
        for place in places_in(rule):
            if isinstance(old := place.part, Assign):
                for value in values(site, old.targets[0], rule):
                    yield site.changing(Change.REWRITTEN, at, place.put(Assign(old.targets, value, span=old.span)), old)


def rewritten_effects(site: Site) -> Iterator[Edit]:
    effects = [(at, rule) for at, rule in site.rules if not isinstance(rule, Assign) or uses_stack(site.scheme)]
    for new in _effects(site) if effects else ():
        yield from (site.changing(Change.REWRITTEN, at, replace(new, span=old.span), old) for at, old in effects)


def missing_effects(site: Site) -> Iterator[Edit]:
    """Also rules for variables, which no attribute's want shows to be missing."""
    constants = names_of(site.scheme).constants
    for word in dict.fromkeys(part for part in site.read if isinstance(part, Name) and part.word in constants):
        for value in (Call(name) for name, count in site.stock.functions if not count):
            yield from (site.adding(at, Assign((word,), value)) for at in _places(site) if at <= site.place_for(word))
    updates = [
        Assign((Name(word),), value)
        for word in sorted(names_of(site.scheme).globals)
        for value in (Binary("+", Name(word), Number(1)), Number(0), Number(1))
    ]
    for new in (*updates, *_effects(site)):
        yield from (site.adding(at, new) for at in _places(site))


def _effects(site: Site) -> list[Statement]:
    """Statements that set no attribute, on the model of others."""
    found: list[tuple[float, Statement]] = []
    shared = names_of(site.scheme).globals
    for model in site.stock.models:
        rule = model.statement
        far = unlikeness(site.alternative, model, site.scheme)
        if isinstance(rule, Assign) and (isinstance(rule.targets[0], StackField) or rule.targets[0] == Name("top")):
            found.append((far, replace(rule, span=None)))
        elif not isinstance(rule, Assign) or (isinstance(word := rule.targets[0], Name) and word.word in shared):
            found += [(far + more, replace(new, span=None)) for more, new in fitted(site, model, rule, site.operands)]
    printed = (*site.inputs, *(Text(name) for at, name in enumerate(site.names) if site.is_token(at)))
    found += [(1.5, Perform(Call("print", (value,)))) for value in printed]
    return likeliest_first(found)[:MOST_FITTED]


def _places(site: Site) -> list[int]:
    """From the end. In a definition a rule stays behind the body, unless nothing yet says that it is one."""
    is_definition = site.scheme.form is Form.DEFINITION and site.settings.reading_form is Form.DEFINITION
    first = len(site.names) - 1 if is_definition else 0
    behind_tokens = {at + 1 for at, item in enumerate(site.items) if _is_token(site, item)}
    has_twin = {at - 1 for at in behind_tokens}  # before a token, it does what it does behind it
    return [at for at in range(len(site.items), first - 1, -1) if at not in has_twin]


def _is_token(site: Site, item: Item) -> bool:
    return isinstance(item, Symbol) and not site.scheme.grammar.is_nonterminal(item.name)


def dropped_and_moved(site: Site) -> Iterator[Edit]:
    runs = [
        list(run)
        for is_symbol, run in groupby(enumerate(site.items), lambda each: isinstance(each[1], Symbol))
        if not is_symbol
    ]
    stretches = [*((at, at + 1) for at, _ in site.rules), *((run[0][0], run[-1][0] + 1) for run in runs if run[1:])]
    for start, end in stretches:
        moved, rest = site.items[start:end], (*site.items[:start], *site.items[end:])
        first = moved[0]
        assert not isinstance(first, Symbol)
        if end == start + 1:
            yield Edit(Change.RULE_DROPPED, site.index, rest, None, first, None, (first,))
        for at in sorted(range(len(rest) + 1), key=lambda at: abs(at - start))[1:]:
            yield Edit(Change.MOVED, site.index, (*rest[:at], *moved, *rest[at:]), None, first, first, (first,))


def added_parts(site: Site) -> Iterator[Edit]:
    calls = _calls(site)
    return edits_by(site, lambda site, place: _with_more(site, place, calls))


def _calls(site: Site) -> list[Expression]:
    """Such as the `gen(...)` that a sequence of code lacks."""
    found: list[tuple[float, Expression]] = []
    for model in site.stock.models if "||" in site.stock.operators else ():
        far = unlikeness(site.alternative, model, site.scheme)
        for part in walk(model.statement):
            for call in (part.left, part.right) if isinstance(part, Binary) and part.operator == "||" else ():
                if isinstance(call, Call):
                    found += [(far + more, new) for more, new in fitted(site, model, call, site.operands)]
    return likeliest_first(found)[:MOST_PIECES]


def _with_more(site: Site, place: Place, calls: list[Expression]) -> Iterator[Variant]:
    part, stock = place.part, site.stock
    texts = [*map(Text, dict.fromkeys([*stock.texts, *stock.answer_marks])), *map(Name, stock.words)]
    if isinstance(part, Call | ListOf) and _takes_more(part):
        given = part.arguments if isinstance(part, Call) else part.items
        for piece in (*site.operands, *texts, *map(Number, stock.numbers[:3])):
            for at in range(len(given) + 1):
                longer = (*given[:at], piece, *given[at:])
                yield Change.PART_ADDED, Call(part.function, longer) if isinstance(part, Call) else ListOf(longer)
    if isinstance(part, If) and not part.otherwise:
        for other in islice(_effects(site), MOST_PIECES):
            yield Change.PART_ADDED, replace(part, otherwise=(other,))
    if not isinstance(part, Expression) or place.member == "targets":
        return
    if place.member == "test" or getattr(place.holder, "operator", None) in CONNECTIVES:
        yield Change.OPERATOR, Unary("not", part)
        return
    for operator in stock.operators:
        pieces = (
            [*site.operands, *calls, *texts] if operator == "||" else [*site.operands, *map(Number, stock.numbers[1:])]
        )
        for piece in pieces if _may_stand_beside(operator, place) else ():
            yield Change.PART_ADDED, Binary(operator, part, piece)
            if operator not in "+*" and not (operator == "||" and _is_joined(part)):
                yield Change.PART_ADDED, Binary(operator, piece, part)
    if "-" in stock.operators and not isinstance(part, Text):
        yield Change.OPERATOR, Unary("-", part)
    for name, count in stock.functions if not isinstance(part, Conditional | Text) else ():
        for arguments in {
            1: [(part,)],
            2: [pair for each in site.operands for pair in ((part, each), (each, part))],
        }.get(count, []):
            if not (name in BUILTINS and BUILTINS[name].changes):
                yield Change.PART_ADDED, Call(name, arguments)


def _takes_more(part: Located) -> bool:
    builtin = BUILTINS.get(part.function) if isinstance(part, Call) else None
    return builtin is None or (isinstance(part, Call) and builtin.takes(len(part.arguments) + 1))


def _may_stand_beside(operator: str, place: Place) -> bool:
    part = place.part
    if operator != "||":
        return not isinstance(part, Text) and getattr(part, "operator", None) in (None, *COMPUTING[:-1])
    return not isinstance(part, Number) and not (place.member == "right" and _is_joined(place.holder))


def _is_joined(part: Located | None) -> bool:
    return isinstance(part, Binary) and part.operator == "||"
