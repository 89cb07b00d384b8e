"""Mutants with a whole rule dropped, moved past a symbol, or swapped with its neighbour."""

from collections.abc import Iterator

from grader.analysis.rules import Rule, rule_of
from grader.notation.actions import Attribute
from grader.notation.scheme import Form, Item, Scheme, Symbol
from grader.suite.mutants.model import Mutant, Mutation, changing


def action_mutants(scheme: Scheme) -> Iterator[Mutant]:
    for index, alternative in enumerate(scheme.alternatives):
        items = list(alternative.flat)
        for place, item in enumerate(items):
            if not isinstance(item, Symbol):
                for kind, changed in _misplaced(scheme, items, place, rule_of(item, scheme)):
                    yield changing(kind, scheme, index, alternative.with_flat(changed), item.span)


def _misplaced(scheme: Scheme, items: list[Item], place: int, rule: Rule) -> Iterator[tuple[Mutation, list[Item]]]:
    others = [*items[:place], *items[place + 1 :]]
    yield Mutation.DROPPED_ACTION, others
    following = next((later for later in range(place + 1, len(items)) if not isinstance(items[later], Symbol)), None)
    if following is not None and not isinstance(partner := items[following], Symbol):
        apart = following > place + 1
        if apart or _order_matters(rule, rule_of(partner, scheme), scheme.form):
            swapped = list(items)
            swapped[place], swapped[following] = partner, rule.statement
            yield Mutation.SWAPPED_ACTIONS, swapped
    if scheme.form is Form.SCHEME:
        for target in _places_past_a_nonterminal(scheme, items, place, rule):
            yield Mutation.MOVED_ACTION, [*others[:target], rule.statement, *others[target:]]


def _places_past_a_nonterminal(scheme: Scheme, items: list[Item], place: int, rule: Rule) -> Iterator[int]:
    """The nearest on each side. A rule with no effect is the same on both sides of a symbol it does not name."""
    named = {part.position for part in (*rule.reads, *rule.writes) if isinstance(part, Attribute)}
    symbols = [(index, item) for index, item in enumerate(items) if isinstance(item, Symbol)]
    passed = [
        index
        for position, (index, symbol) in enumerate(symbols, 1)
        if scheme.grammar.is_nonterminal(symbol.name) and (rule.is_effect or position in named)
    ]
    yield from [index for index in passed if index < place][-1:]
    yield from [index for index in passed if index > place][:1]


def _order_matters(first: Rule, second: Rule, form: Form) -> bool:
    shared = set(first.writes) & {*second.reads, *second.writes} or set(second.writes) & set(first.reads)
    return first.state.interferes_with(second.state) or (form is Form.SCHEME and bool(shared))
