"""Each production's dependency graph, and the rules that keep a scheme from being S- or L-attributed."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from grader.analysis.access import Source
from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.order.graph import ProductionGraph, Value, graphs_of
from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, note
from grader.messages import message
from grader.notation.actions import HEAD, Attribute, Statement
from grader.notation.scheme import Alternative, Scheme


@dataclass(frozen=True)
class Dependency:
    """An edge of the graph: the target, a nonterminal's attribute, needs the source."""

    production: int
    source: Value
    target: Attribute
    statement: Statement


@once_per_scheme
def dependencies_of(scheme: Scheme) -> tuple[tuple[Dependency, ...], ...]:
    """For each production. A variable is no vertex: whoever reads it needs what it was computed from."""
    return tuple(tuple(_dependencies(scheme, index, by_branch=True)) for index in range(len(scheme.alternatives)))


def is_of_nonterminal(source: Source, alternative: Alternative, scheme: Scheme) -> bool:
    return isinstance(source, Attribute) and scheme.grammar.is_nonterminal(alternative.symbols[source.position].name)


def named_dependencies(scheme: Scheme, index: int) -> Iterator[Dependency]:
    """Each attribute that a rule names is a source, whichever branch has set it. L-attribution goes by these."""
    return _dependencies(scheme, index, by_branch=False)


def _dependencies(scheme: Scheme, index: int, *, by_branch: bool) -> Iterator[Dependency]:
    alternative, graph = scheme.alternatives[index], graphs_of(scheme)[index]
    for number, step in enumerate(graph.steps):
        if targets := [target for target in step.rule.attributes if is_of_nonterminal(target, alternative, scheme)]:
            sources = dict.fromkeys(_sources(graph, number, by_branch and graph.order is not None))
            yield from (Dependency(index, source, target, step.shown) for target in targets for source in sources)


def _sources(graph: ProductionGraph, start: int, by_branch: bool) -> Iterator[Value]:
    """With `by_branch`, an attribute that is read in the branch that sets it is a variable too."""
    reached, pending = {start}, deque([start])
    while pending:
        needs = graph.needs[pending.popleft()]
        yield from needs.inputs
        behind = list(needs.after)
        for value, writers in needs.results.items():
            if by_branch and writers != graph.writers[value]:
                behind += writers
            else:
                yield value
        pending.extend(step for step in dict.fromkeys(behind) if step not in reached)
        reached.update(behind)


def paths_from(start: Value, edges: Mapping[Value, Iterable[Value]]) -> dict[Value, Value]:
    """Each vertex that one or more edges lead to, with the one before it on a shortest path."""
    before: dict[Value, Value] = {}
    pending = deque([start])
    while pending:
        current = pending.popleft()
        for following in edges.get(current, ()):
            if following not in before:
                before[following] = current
                pending.append(following)
    return before


def s_attribution_breaches(scheme: Scheme, given: Collection[str] = ()) -> Iterator[Diagnostic]:
    """The first rule for each inherited attribute."""
    seen = set()
    for index, (alternative, rules) in enumerate(zip(scheme.alternatives, rules_of(scheme), strict=True)):
        words = Wording(scheme, index)
        for rule in rules:
            for value in (*rule.writes, *rule.reads):
                if not isinstance(value, Attribute) or not is_of_nonterminal(value, alternative, scheme):
                    continue
                symbol = alternative.symbols[value.position].name
                if (symbol, value.name) in seen:
                    continue
                if value.position != HEAD and value in rule.writes:
                    reason = message("analysis.not-s", rule=words.statement(rule.statement), target=words.value(value))
                elif value.position == HEAD and symbol == scheme.grammar.start and value.name in given:
                    reason = message("analysis.not-s-given", source=words.value(value))
                else:
                    continue
                seen.add((symbol, value.name))
                yield note("not-s-attributed", reason, words.span_of(value))


def l_attribution_breaches(scheme: Scheme) -> Iterator[Diagnostic]:
    """An inherited attribute may need only the head's inherited ones, and those of the symbols to its left."""
    for index in range(len(scheme.alternatives)):
        words = Wording(scheme, index)
        for dependency in named_dependencies(scheme, index):
            if why := obstacle(dependency, scheme):
                reason = message(
                    "analysis.not-l",
                    rule=words.statement(dependency.statement),
                    production=words.production,
                    target=words.value(dependency.target),
                    source=words.value(dependency.source),
                    why=message(why, symbol=words.labels[dependency.target.position]),
                )
                yield note("not-l-attributed", reason, words.span_of(dependency.source))


def obstacle(dependency: Dependency, scheme: Scheme) -> str | None:
    """The id of a message on why one pass from left to right has not the source in time, or None if it has."""
    source, target = dependency.source, dependency.target
    if target.position == HEAD or HEAD < source.position < target.position:
        return None
    if source.position > target.position:
        return "analysis.source-is-right"
    symbol = scheme.alternatives[dependency.production].symbols[source.position].name
    if isinstance(source, Attribute) and source.name in attributes_of(scheme)[symbol].synthesized:
        return "analysis.source-is-heads" if source.position == HEAD else "analysis.source-is-own"
    if source.position == HEAD:
        return None
    among_own = defaultdict(list)
    for other in dependencies_of(scheme)[dependency.production]:
        if other.source.position == other.target.position == target.position:
            among_own[other.source].append(other.target)
    is_circular = target in among_own[source] and source in paths_from(target, among_own)
    return "analysis.source-is-circular" if is_circular else None
