"""The order of a definition's rules. A proof needs its effects to run in postorder on every tree, and they need not."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from grader.analysis.names import names_of
from grader.analysis.order.graph import ProductionGraph, graphs_of
from grader.analysis.rules import Rule, rules_of
from grader.notation.actions import Attribute, Name, Statement
from grader.notation.scheme import Alternative, Scheme
from grader.proof.unproved import Unproved

Named = tuple[str, str]  # a symbol and one of its attributes


def rules_in_order(definition: Scheme) -> list[list[Statement]]:
    """For each production. Unproved where an effect may have to leave its turn."""
    productions = list(zip(definition.alternatives, graphs_of(definition), strict=True))
    affected: set[Named] = set()  # those that depend on an effect
    while more := {name for each in productions for name in _affected(*each, affected)} - affected:
        affected |= more
    for alternative, graph in productions:
        for position in range(1, len(alternative.symbols)):
            for step in graph.due_before(position):
                ahead = (value for value in graph.needs[step].inputs if value.position >= position)
                if graph.steps[step].resources or any(_named(alternative, value) in affected for value in ahead):
                    raise Unproved("an inherited attribute waits for an effect")
    pairs = zip(graphs_of(definition), rules_of(definition), strict=True)
    return [_ordered(graph, rules, names_of(definition).locals) for graph, rules in pairs]


def _named(alternative: Alternative, value: object) -> Named | None:
    return (alternative.symbols[value.position].name, value.name) if isinstance(value, Attribute) else None


def _affected(alternative: Alternative, graph: ProductionGraph, known: set[Named]) -> Iterator[Named]:
    steps: set[int] = set()
    for number in graph.order or ():
        reads_one = any(_named(alternative, value) in known for value in graph.needs[number].inputs)
        if reads_one or graph.steps[number].resources or not steps.isdisjoint(graph.before[number]):
            steps.add(number)
            yield from filter(None, (_named(alternative, target) for target in graph.steps[number].rule.attributes))


def _ordered(graph: ProductionGraph, rules: tuple[Rule, ...], local_names: frozenset[str]) -> list[Statement]:
    if all(other < number for number, others in enumerate(graph.before) for other in others):
        return [rule.statement for rule in rules]
    after: dict[int, set[int]] = {number: set() for number in range(len(rules))}
    for number, step in enumerate(graph.steps):
        for other in graph.before[number]:
            if other > number or graph.steps[other].origin != step.origin:
                after[step.origin].add(graph.steps[other].origin)
    # These keep their written order: effects, and the uses of locals, which may be assigned again.
    kept = [number for number, rule in enumerate(rules) if rule.is_effect or _uses_any(rule, local_names)]
    for earlier, later in pairwise(kept):
        after[later].add(earlier)
    try:
        return [rules[number].statement for number in TopologicalSorter(after).static_order()]
    except CycleError:
        raise Unproved("the rules of a production wait for one another") from None


def _uses_any(rule: Rule, words: frozenset[str]) -> bool:
    return any(isinstance(part, Name) and part.word in words for part in (*rule.reads, *rule.writes))
