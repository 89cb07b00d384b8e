"""The dependency graph of one parse tree as the textbook draws it: from the rules alone, whatever the values."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from grader.analysis.access import Source
from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import names_of, unused
from grader.analysis.rules import Rule, rules_of
from grader.grammar.tree import Node, Token, preorder
from grader.notation.actions import HEAD, Attribute, Lexeme, Name, Perform, Statement
from grader.notation.scheme import Scheme


class Vertex(NamedTuple):
    node: Node | Token
    name: str


@dataclass(frozen=True)
class Equation:
    """All that a production says of one attribute. A side effect is a dummy attribute of the head."""

    target: Attribute
    sources: tuple[Attribute, ...]
    statement: Statement
    is_dummy: bool = False


@dataclass(frozen=True)
class TreeGraph:
    sources: Mapping[Vertex, tuple[Vertex, ...]]  # of every vertex
    equations: Mapping[Vertex, tuple[int, Equation]]  # with its production, for each vertex that a rule computes

    @property
    def edges(self) -> list[tuple[Vertex, Vertex]]:
        return [(source, target) for target, sources in self.sources.items() for source in sources]

    def order(self) -> list[Vertex] | None:
        """None if there is a cycle."""
        try:
            return list(TopologicalSorter(self.sources).static_order())
        except CycleError:
            return None


def tree_graph(scheme: Scheme, tree: Node) -> TreeGraph:
    sources: dict[Vertex, tuple[Vertex, ...]] = {}
    equations = {}
    for node in preorder(tree):
        if isinstance(node, Token):
            continue
        owners = (node, *node.children)
        for equation in equations_of(scheme)[node.production]:
            target, *read = (Vertex(owners[each.position], each.name) for each in (equation.target, *equation.sources))
            sources |= {vertex: sources.get(vertex, ()) for vertex in read}
            sources[target] = (*sources.get(target, ()), *read)
            equations[target] = node.production, equation
    return TreeGraph(sources, equations)


@once_per_scheme
def equations_of(scheme: Scheme) -> tuple[tuple[Equation, ...], ...]:
    """For each production. A local variable is no vertex: whoever reads it needs what it was computed from."""
    return tuple(tuple(_equations(scheme, index)) for index in range(len(scheme.alternatives)))


def _equations(scheme: Scheme, index: int) -> Iterator[Equation]:
    behind: dict[Source, list[Attribute]] = {}
    statements: dict[Attribute, Statement] = {}
    effects: list[tuple[str, list[Attribute], Statement]] = []
    for rule in rules_of(scheme)[index]:
        dummy, needed = "", list[Attribute]()
        for step in rule.steps:
            read = [each for source in step.reads for each in _attributes_in(source, behind)]
            for target in step.writes:
                if isinstance(target, Attribute):
                    statements.setdefault(target, rule.statement)
                    behind.setdefault(target, []).extend(
                        each for each in read if not _is_update(each, target, rule, statements)
                    )
                elif isinstance(target, Name) and target.word not in names_of(scheme).globals:
                    behind[target] = [*behind.get(target, ()), *read] if step.branches else read
                elif isinstance(target, Name):
                    dummy, needed = dummy or target.word, needed + read
            if not step.writes:
                called = step.statement.call.function if isinstance(step.statement, Perform) else "condition"
                dummy, needed = dummy or called, needed + read
        if dummy:
            effects.append((dummy, needed, rule.statement))
    for target, statement in statements.items():
        yield Equation(target, tuple(dict.fromkeys(behind[target])), statement)
    own = attributes_of(scheme)[scheme.alternatives[index].head.name]
    taken, times, seen = (
        {*own.inherited, *own.synthesized, *own.unassigned},
        Counter(e[0] for e in effects),
        Counter[str](),
    )
    for name, needed, statement in effects:
        seen[name] += 1
        taken.add(name := unused(f"{name}{seen[name]}" if times[name] > 1 else name, taken))
        yield Equation(Attribute(HEAD, name), tuple(dict.fromkeys(needed)), statement, is_dummy=True)


def _is_update(source: Attribute, target: Attribute, rule: Rule, first: Mapping[Attribute, Statement]) -> bool:
    """`X.a = 0; X.a = X.a + 1` is no cycle."""
    return source == target and (first[target] is not rule.statement or target not in rule.reads)


def _attributes_in(source: Source, behind: Mapping[Source, list[Attribute]]) -> list[Attribute]:
    if isinstance(source, Lexeme):
        return [Attribute(source.position, "lexeme")]
    return [source] if isinstance(source, Attribute) else behind.get(source, [])
