"""Every rule that keeps a scheme from being S-attributed, L-attributed or free of cycles."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import product

from grader.analysis.dependencies import dependencies_of, named_dependencies, obstacle, paths_from
from grader.analysis.order.graph import Value
from grader.analysis.rules import rules_of
from grader.grammar.budget import SearchBudget
from grader.grammar.sets import useful_productions
from grader.notation.actions import HEAD, Attribute, Statement, walk
from grader.notation.scheme import Scheme

STEPS = 2_000_000

RuleNumber = tuple[int, int]  # of its production, and among that one's rules
Paths = dict[
    tuple[str, str], frozenset[RuleNumber]
]  # from one attribute of a subtree's root to another, by these rules
Edges = Mapping[Value, Mapping[Value, frozenset[RuleNumber]]]


def against_s(scheme: Scheme, given: Collection[tuple[str, str]]) -> set[RuleNumber]:
    """Those that assign an inherited attribute, or read one that is given from outside."""
    return {
        (index, number)
        for index, alternative in enumerate(scheme.alternatives)
        for number, rule in enumerate(rules_of(scheme)[index])
        if any(each.position != HEAD for each in rule.attributes)
        or any(
            isinstance(each, Attribute) and (alternative.symbols[each.position].name, each.name) in given
            for each in rule.reads
        )
    }


def against_l(scheme: Scheme) -> set[RuleNumber]:
    return {
        _number(scheme, index, dependency.statement)
        for index in range(len(scheme.alternatives))
        for dependency in named_dependencies(scheme, index)
        if obstacle(dependency, scheme)
    }


def on_cycles(scheme: Scheme) -> set[RuleNumber]:
    """Knuth's test, which here carries along the rules on each path. Raises OverBudget."""
    grammar, budget = scheme.grammar, SearchBudget(STEPS)
    known: dict[str, dict[frozenset[tuple[str, str]], Paths]] = {head: {} for head in grammar.alternatives}
    known |= {terminal.name: {frozenset(): {}} for terminal in grammar.terminals}
    found: set[RuleNumber] = set()
    has_grown = True
    while has_grown:
        has_grown = False
        for index in useful_productions(grammar):
            production = grammar.productions[index]
            for below in product(*(list(known[symbol].values()) for symbol in production.body)):
                edges = _edges(scheme, index, below)
                budget.spend(5 + len(edges) ** 2)
                reach = {vertex: {vertex, *paths_from(vertex, edges)} for vertex in _vertices(edges)}
                links = [(source, target, rules) for source in edges for target, rules in edges[source].items()]
                found.update(rule for source, target, rules in links if source in reach[target] for rule in rules)
                heads = [vertex for vertex in reach if isinstance(vertex, Attribute) and vertex.position == HEAD]
                paths = {
                    (start.name, end.name): frozenset(
                        rule
                        for one, other, rules in links
                        if one in reach[start] and end in reach[other]
                        for rule in rules
                    )
                    for start in heads
                    for end in heads
                    if start != end and end in reach[start]
                }
                before = known[production.head].get(frozenset(paths))
                merged = {pair: rules | before[pair] for pair, rules in paths.items()} if before else paths
                has_grown |= merged != before
                known[production.head][frozenset(paths)] = merged
    return found


def _edges(scheme: Scheme, index: int, below: tuple[Paths, ...]) -> Edges:
    edges: dict[Value, dict[Value, frozenset[RuleNumber]]] = defaultdict(dict)
    for position, paths in enumerate(below, 1):
        for (start, end), rules in paths.items():
            edges[Attribute(position, start)][Attribute(position, end)] = rules
    for each in dependencies_of(scheme)[index]:
        targets = edges[each.source]
        targets[each.target] = targets.get(each.target, frozenset()) | {_number(scheme, index, each.statement)}
    return dict(edges)


def _vertices(edges: Edges) -> Iterator[Value]:
    return (vertex for source, targets in edges.items() for vertex in (source, *targets))


def _number(scheme: Scheme, index: int, statement: Statement) -> RuleNumber:
    """The rule that the statement is, or is a branch of."""
    rules = enumerate(rules_of(scheme)[index])
    return index, next(number for number, rule in rules if any(part is statement for part in walk(rule.statement)))
