"""Whether some parse tree has a cycle among its attributes: the cheap strong test, then Knuth's exact one.

Both sum up a subtree by which of its root's attributes need which. The strong test merges all of a nonterminal's
summaries into one, so it may see a cycle that no tree has. The exact test keeps them apart, at exponential cost.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, product

from grader.analysis.cache import once_per_scheme
from grader.analysis.dependencies import Dependency, dependencies_of, paths_from
from grader.analysis.order.graph import Value
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, error
from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.derive import LONGEST_SENTENCE, Sentence, readable_sentence, shortest_contexts
from grader.grammar.sets import useful_productions
from grader.messages import Message, message
from grader.notation.actions import HEAD, Attribute
from grader.notation.scheme import Scheme

STEPS = 150_000  # for each of the two tests
LINKS_SHOWN = 12

Chain = tuple[Dependency, ...]  # each one's target is the next one's source
Summary = Mapping[tuple[str, str], Chain]  # (a, b) where the root's b needs its a
Graph = dict[Value, dict[Value, Chain]]


@dataclass(frozen=True)
class Cycle:
    production: int  # where it closes
    links: Chain
    sentence: Sentence | None  # a short one whose tree has it


@dataclass(frozen=True)
class Circularity:
    cycles: tuple[Cycle, ...] = ()  # at most one a production
    decided: bool = True  # false if the budget ran out before any was found

    @property
    def noncircular(self) -> bool:
        return self.decided and not self.cycles


@dataclass(frozen=True)
class Subtree:
    summary: Summary
    sentence: Sentence


@once_per_scheme
def circularity(scheme: Scheme) -> Circularity:
    cycles: dict[int, Cycle] = {}
    try:
        if not is_strongly_noncircular(scheme):
            for cycle in _exact_test(scheme, SearchBudget(STEPS)):
                cycles.setdefault(cycle.production, cycle)
    except OverBudget:
        return Circularity(tuple(cycles.values()), decided=bool(cycles))
    return Circularity(tuple(cycles.values()))


def is_strongly_noncircular(scheme: Scheme) -> bool:
    """Raises OverBudget on a huge scheme."""
    grammar, budget = scheme.grammar, SearchBudget(STEPS)
    merged: dict[str, dict[tuple[str, str], Chain]] = defaultdict(dict)
    users = _users(scheme)
    pending = deque(reversed(useful_productions(grammar)))
    while pending:
        index = pending.popleft()
        production = grammar.productions[index]
        graph = _graph(scheme, index, [merged[symbol] for symbol in production.body], budget)
        if _cycle_in(graph, budget):
            return False
        summary = _summary(graph, budget)
        if not summary.keys() <= merged[production.head].keys():
            merged[production.head].update(summary)
            pending.extend([user for user in users[production.head] if user not in pending])
    return True


def _exact_test(scheme: Scheme, budget: SearchBudget) -> Iterator[Cycle]:
    """Takes subtrees in order of length, so that the examples are short."""
    grammar, users, order = scheme.grammar, _users(scheme), count()
    known: dict[str, list[Subtree]] = {head: [] for head in grammar.alternatives}
    known |= {terminal.name: [Subtree({}, (terminal.name,))] for terminal in grammar.terminals}
    pending: list[tuple[int, int, int, Sequence[Subtree]]] = []

    def offer(index: int, choices: Sequence[Sequence[Subtree]]) -> None:
        for children in product(*choices):
            budget.spend(len(children))
            heappush(pending, (sum(len(child.sentence) for child in children), next(order), index, children))

    for index in useful_productions(grammar):
        offer(index, [known[symbol] for symbol in grammar.productions[index].body])
    while pending:
        _, _, index, children = heappop(pending)
        head = grammar.productions[index].head
        sentence = tuple(name for child in children for name in child.sentence)[: LONGEST_SENTENCE + 1]
        graph = _graph(scheme, index, [child.summary for child in children], budget)
        if links := _cycle_in(graph, budget):
            context = shortest_contexts(grammar).get(head)
            yield Cycle(
                index, links, context.around(sentence) if context and len(sentence) <= LONGEST_SENTENCE else None
            )
            continue
        subtree = Subtree(_summary(graph, budget), sentence)
        budget.spend(len(known[head]) // 4 + len(sentence) // 50)
        if any(subtree.summary.keys() <= other.summary.keys() for other in known[head]):
            continue  # wherever this one closes a cycle, so does the other
        known[head].append(subtree)
        for user in users[head]:
            body = grammar.productions[user].body
            for place in (at for at, symbol in enumerate(body) if symbol == head):
                offer(user, [[subtree] if at == place else known[symbol] for at, symbol in enumerate(body)])


def _users(scheme: Scheme) -> Mapping[str, list[int]]:
    users = defaultdict(list)
    for index in useful_productions(scheme.grammar):
        for symbol in dict.fromkeys(scheme.grammar.productions[index].body):
            users[symbol].append(index)
    return users


def _graph(scheme: Scheme, index: int, summaries: Sequence[Summary], budget: SearchBudget) -> Graph:
    """The production's own dependencies, and those that run through its children."""
    graph: Graph = {}
    for position, summary in enumerate(summaries, 1):
        for (source, target), chain in summary.items():
            graph.setdefault(Attribute(position, source), {})[Attribute(position, target)] = chain
    for dependency in dependencies_of(scheme)[index]:
        graph.setdefault(dependency.source, {})[dependency.target] = (dependency,)
    budget.spend(5 + 3 * sum(map(len, graph.values())))
    return graph


def _cycle_in(graph: Graph, budget: SearchBudget) -> Chain:
    """Peels off the vertices that nothing leads to; any cycle lies among the rest."""
    waiting = Counter(target for targets in graph.values() for target in targets)
    free = [vertex for vertex in graph if vertex not in waiting]
    while free:
        for target in graph.get(free.pop(), ()):
            waiting[target] -= 1
            if not waiting[target]:
                free.append(target)
    for vertex in (vertex for vertex in graph if waiting[vertex]):
        before = paths_from(vertex, graph)
        budget.spend(len(before))
        if vertex in before:
            return _chain(graph, before, vertex, vertex)
    return ()


def _summary(graph: Graph, budget: SearchBudget) -> Summary:
    """From the head's attributes that this production does not compute. Other paths add nothing above."""
    computed = {target for targets in graph.values() for target in targets}
    summary = {}
    for start in graph:
        if isinstance(start, Attribute) and start.position == HEAD and start not in computed:
            before = paths_from(start, graph)
            budget.spend(len(before))
            for end in before:
                if isinstance(end, Attribute) and end.position == HEAD:
                    summary[start.name, end.name] = _chain(graph, before, start, end)
    return summary


def _chain(graph: Graph, before: Mapping[Value, Value], start: Value, end: Value) -> Chain:
    """Cut short where it is too long to show, as it can double at each level of a tree."""
    links = graph[before[end]][end]
    while (end := before[end]) != start and len(links) <= LINKS_SHOWN:
        links = graph[before[end]][end] + links
    return links[-LINKS_SHOWN - 1 :]


def describe_cycle(cycle: Cycle, scheme: Scheme) -> Diagnostic:
    links = cycle.links[::-1]
    first = next((link for link in links if link.production == cycle.production), links[0])
    words = Wording(scheme, first.production)
    hints = []
    if cycle.sentence is not None:
        hints.append(message("analysis.cycle-input", input=readable_sentence(scheme.grammar, cycle.sentence) or "ε"))
    if len(links) == 1:
        said = message("analysis.self-cycle", rule=words.statement(first.statement), target=words.value(first.target))
        name = words.alternative.symbols[first.target.position].name
        twins = [at for at, other in enumerate(words.alternative.symbols) if other.name == name]
        meant = [words.value(Attribute(at, first.target.name)) for at in twins if at != first.target.position]
        hints.append(message("analysis.other-occurrence", name=meant[0]) if meant else message("analysis.break-cycle"))
    else:
        shown = [_describe_link(link, scheme) for link in links[:LINKS_SHOWN]]
        said = message("analysis.cycle", links=(*shown, "…") if len(links) > LINKS_SHOWN else tuple(shown))
        hints.append(message("analysis.break-cycle"))
    return error("circular", said, words.span_of(first.source), *hints)


def _describe_link(link: Dependency, scheme: Scheme) -> Message:
    words = Wording(scheme, link.production)
    target, source = words.value(link.target), words.value(link.source)
    return message("analysis.link", target=target, source=source, production=words.production)
