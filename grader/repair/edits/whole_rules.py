"""Edits that add, rewrite or move a rule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby

from grader.analysis.names import names_of, uses_stack
from grader.notation.actions import (
    Assign,
    Binary,
    Call,
    Expression,
    Name,
    Number,
    Perform,
    StackField,
    Statement,
    Target,
    Text,
)
from grader.notation.scheme import Form, Item, Symbol
from grader.repair.edits.analogy import by_likeness, fitted, fitting_values, likeliest_first
from grader.repair.edits.formulas import formulas, single_values
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.site import Site
from grader.repair.edits.spots import spots_in

Values = Callable[[Site, Target, Statement | None], Iterable[Expression]]
MOST_FITTED = 150


def likely_values(site: Site, target: Target, old: Statement | None) -> Iterable[Expression]:
    operands, unread = _operands(site, target, old)
    modelled = fitting_values(site, target)[:MOST_FITTED]
    return dict.fromkeys(chain(modelled, single_values(site, operands), formulas(site, operands, unread, 2)))


def longer_values(site: Site, target: Target, old: Statement | None) -> Iterable[Expression]:
    return formulas(site, *_operands(site, target, old), 3)


def _operands(site: Site, target: Target, old: Statement | None) -> tuple[list[Expression], list[Expression]]:
    unread = site.unread_but_by(old)
    others = (each for each in site.operands if each != target or isinstance(each, Name))
    return list(dict.fromkeys([*unread, *others])), unread


def missing_rules(site: Site, values: Values) -> Iterator[Edit]:
    for target in site.unset:
        at = site.place_for(target)
        yield from (site.adding(at, Assign((target,), value)) for value in values(site, target, None))


def rewritten_rules(site: Site, values: Values) -> Iterator[Edit]:
    for at, rule in site.rules.items():
        for spot in spots_in(rule):
            if isinstance(old := spot.part, Assign):
                for value in values(site, old.targets[0], rule):
                    yield site.changing(Change.REWRITTEN, at, spot.put(Assign(old.targets, value, span=old.span)), old)


def rewritten_effects(site: Site) -> Iterator[Edit]:
    effects = [(at, rule) for at, rule in site.rules.items() if not isinstance(rule, Assign) or uses_stack(site.scheme)]
    for new in effects_for(site) if effects else ():
        yield from (site.changing(Change.REWRITTEN, at, replace(new, span=old.span), old) for at, old in effects)


def missing_effects(site: Site) -> Iterator[Edit]:
    """Also rules for variables, which no attribute's want shows to be missing."""
    constants = names_of(site.scheme).constants
    for word in dict.fromkeys(part for part in site.read if isinstance(part, Name) and part.word in constants):
        for value in (Call(name) for name, count in site.stock.functions if not count):
            yield from (site.adding(at, Assign((word,), value)) for at in _places(site) if at <= site.place_for(word))
    updates = [
        Assign((word,), value)
        for word in map(Name, sorted(names_of(site.scheme).globals))
        for value in _updates(site, word)
    ]
    for new in (*updates, *effects_for(site)):
        yield from (site.adding(at, new) for at in _places(site))


def _updates(site: Site, variable: Name) -> list[Expression]:
    steps: list[Expression] = [Number(1), *site.inputs]
    return [*(Binary("+", variable, step) for step in steps), Number(0), Number(1)]


def effects_for(site: Site) -> list[Statement]:
    """Statements that set no attribute, on the model of others."""
    found: list[tuple[float, Statement]] = []
    shared = names_of(site.scheme).globals
    for far, model in by_likeness(site):
        rule = model.statement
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


def moved_rules(site: Site) -> Iterator[Edit]:
    """Single rules, and then the beginning or the end of a row of them."""
    rules = list(site.rules)
    stretches = [(at, at + 1) for at in rules]
    for _, run in groupby(rules, lambda at: at - rules.index(at)):
        first, *later = run
        stretches += dict.fromkeys([*((first, at + 1) for at in later), *((at, later[-1] + 1) for at in later[:-1])])
    for start, end in stretches:
        moved, rest = site.items[start:end], (*site.items[:start], *site.items[end:])
        rule = site.rules[start]
        for at in sorted(range(len(rest) + 1), key=lambda at: abs(at - start))[1:]:
            yield Edit(Change.MOVED, site.index, (*rest[:at], *moved, *rest[at:]), None, rule, rule, (rule,))
