"""A definition on a parse tree: its dependency graph, and the single walk that usually makes the graph needless."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from grader.evaluation.actions.compiler import Compiler, Plan, walk_tree
from grader.evaluation.actions.frames import NODE, Execute, Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.dependency_order.rules import CompiledRule, Occurrence, rules_of
from grader.evaluation.dependency_order.schedule import CyclicRules, schedule
from grader.grammar.tree import Node
from grader.messages import message
from grader.notation.actions import HEAD, Condition
from grader.notation.printer import labels_of
from grader.notation.scheme import Alternative
from grader.values.limits import Fault

LONGEST_CYCLE_SHOWN = 12


@dataclass(frozen=True, slots=True)
class Rules:
    """One production's."""

    alternative: Alternative
    rules: tuple[CompiledRule, ...]
    plan: Plan  # with no steps: it only makes frames
    writers: dict[Occurrence, int]  # the last rule for each, which needs any earlier ones

    def due_before(self, position: int) -> set[int]:
        """The rules for the inherited attributes of the symbol at that position, with all that they need."""
        due: set[int] = set()
        pending = [index for (owner, _), index in self.writers.items() if owner == position]
        while pending:
            if (index := pending.pop()) not in due:
                due.add(index)
                pending.extend(self.rules[index].needs)
        return due

    def order(self) -> list[int] | None:
        """The order of the rules among themselves; None if they are circular."""
        with suppress(CyclicRules):
            needs, resources = [rule.needs for rule in self.rules], [rule.resources for rule in self.rules]
            return list(schedule(needs, resources, [self] * len(needs)))
        return None


@dataclass(slots=True, eq=False)
class Use:
    """A production at one node. Its rules have the graph's numbers from `first` on."""

    rules: Rules
    frame: Frame
    parent: int | None  # uses name one another by index, which leaves no cycles for the garbage collector
    position: int
    children: dict[int, int] = field(default_factory=dict)
    first: int = 0


class Graph:
    """The dependency graph of one tree. Its rules are numbered in postorder, and in written order at a node."""

    def __init__(self, definition: Definition, root: Node, record: Record, machine: Machine) -> None:
        self.uses = _uses(definition.productions, root, record, machine)
        self.rules: list[CompiledRule] = []
        self.owners: list[Use] = []
        for use in reversed(self.uses):
            use.first = len(self.rules)
            self.rules += use.rules.rules
            self.owners += [use] * len(use.rules.rules)
        self.needs = [self._needs(use, rule) for use, rule in zip(self.owners, self.rules, strict=True)]
        self._scheme = definition.scheme
        self._cycle: list[int] = []

    def acyclic_order(self) -> Iterator[int]:
        """Every rule, unless there is a cycle; then all that can run despite it."""
        try:
            yield from schedule(self.needs, [rule.resources for rule in self.rules], self.owners)
        except CyclicRules as cycle:
            self._cycle = cycle.rules

    def run_all(self) -> None:
        for number in self.acyclic_order():
            self.run(number)
        if self._cycle:
            raise self.circularity()

    def run(self, number: int) -> None:
        self.rules[number].execute(self.owners[number].frame)

    def _needs(self, use: Use, rule: CompiledRule) -> list[int]:
        needs = [use.first + index for index in rule.needs]
        for position, name in rule.reads:
            neighbour = use.parent if position == HEAD else use.children.get(position)
            if neighbour is not None:
                other = self.uses[neighbour]
                index = other.rules.writers.get((use.position if position == HEAD else HEAD, name))
                if index is not None:
                    needs.append(other.first + index)
        return needs

    def circularity(self) -> Fault:
        """The fault of a graph that has a cycle."""
        if not self._cycle:
            deque(self.acyclic_order(), maxlen=0)
        cycle, names = self._cycle, []
        for number in cycle[:LONGEST_CYCLE_SHOWN]:
            labels = labels_of(self.owners[number].rules.alternative, self._scheme)
            names += [f"{labels[position]}.{name}" for position, name in self.rules[number].writes[:1]]
        chain = " → ".join([*names, *(["…"] if len(cycle) > LONGEST_CYCLE_SHOWN else []), *names[:1]])
        return Fault("circular", message("evaluation.circular", cycle=chain), span=self.rules[cycle[0]].statement.span)


class Definition:
    def __init__(self, compiler: Compiler) -> None:
        self.scheme = compiler.scheme
        self.productions = [_production(compiler, alternative) for alternative in self.scheme.alternatives]
        steps = [_steps_of_one_walk(production) for production in self.productions]
        plans = [
            Plan(tuple(found), production.plan.nonterminals, production.plan.cost)
            for production, found in zip(self.productions, steps, strict=True)
            if found is not None
        ]
        self._plans = plans if len(plans) == len(steps) else None

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        if self._plans:
            walk_tree(self._plans, root, record, machine)
        else:
            Graph(self, root, record, machine).run_all()


def _production(compiler: Compiler, alternative: Alternative) -> Rules:
    rules = rules_of(compiler, alternative)
    writers = {occurrence: index for index, rule in enumerate(rules) for occurrence in rule.writes}
    return Rules(alternative, rules, compiler.plan(alternative, ()), writers)


def _steps_of_one_walk(production: Rules) -> list[Execute | int] | None:
    """A left-to-right walk is a topological order if the production is L-attributed.

    It is the right one if the rules that must run before a child are no effects, and pass no condition.
    """
    order, rules = production.order(), production.rules
    if order is None:
        return None
    has_condition = any(isinstance(rule.statement, Condition) for rule in rules)
    steps: list[Execute | int] = []
    for position in production.plan.nonterminals:
        due = production.due_before(position)
        read = {occurrence for index in due for occurrence in rules[index].reads} - production.writers.keys()
        reads_right = any(owner >= position and owner in production.plan.nonterminals for owner, _ in read)
        if reads_right or any(has_condition or rules[index].resources for index in due):
            return None
        steps += [*(rules[index].execute for index in order if index in due), position]
        order = [index for index in order if index not in due]
    return [*steps, *(rules[index].execute for index in order)]


def _uses(productions: Sequence[Rules], root: Node, record: Record, machine: Machine) -> list[Use]:
    """A use for each node: a parent first and its children from right to left, which is postorder backwards."""
    uses: list[Use] = []
    pending: list[tuple[int | None, int]] = [(None, HEAD)]
    while pending:
        parent, position = pending.pop()
        node = root
        if parent is not None:
            above = uses[parent]
            node, record = above.frame[NODE].children[position - 1], above.frame[position]
            above.children[position] = len(uses)
        rules = productions[node.production]
        pending += [(len(uses), child) for child in rules.plan.nonterminals]
        uses.append(Use(rules, rules.plan.frame(node, record, machine), parent, position))
    return uses
