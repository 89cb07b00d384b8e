"""A definition on a parse tree: its dependency graph, and the single walk that usually makes the graph needless."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from grader.analysis.order.graph import ProductionGraph, graphs_of
from grader.analysis.order.schedule import CyclicRules, schedule
from grader.analysis.order.steps import RuleStep
from grader.evaluation.actions.compiler import Compiler, Plan, walk_tree
from grader.evaluation.actions.frames import LOCALS, NODE, Execute, Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.first_error import first_fault
from grader.grammar.tree import Node
from grader.messages import message
from grader.notation.actions import HEAD, Attribute, Call, Condition, Expression, If, walk
from grader.notation.printer import labels_of
from grader.notation.scheme import Alternative
from grader.values.limits import Fault

LONGEST_CYCLE_SHOWN = 12

Occurrence = tuple[int, str]  # a position and an attribute's name
# On the way through a node: the rules to try, and then the position to visit, or None at the end.
Stops = list[tuple[list[int], int | None]]


@dataclass(frozen=True, slots=True)
class Rules:
    """One production's steps, compiled."""

    alternative: Alternative
    graph: ProductionGraph
    code: tuple[Execute, ...]
    plan: Plan  # with no steps: it only makes frames
    inputs: tuple[tuple[Occurrence, ...], ...]  # the graph's, in the form that is quickest to look up
    writers: dict[Occurrence, list[int]]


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
        self.steps: list[RuleStep] = []
        self.code: list[Execute] = []
        self.owners: list[Use] = []
        for use in reversed(self.uses):
            use.first = len(self.steps)
            self.steps += use.rules.graph.steps
            self.code += use.rules.code
            self.owners += [use] * len(use.rules.code)
        self.needs = [self._needs(use, number - use.first) for number, use in enumerate(self.owners)]
        self.done = bytearray(len(self.steps))
        self._scheme, self._calls_error = definition.scheme, definition.calls_error
        self._cycle: list[int] = []

    def acyclic_order(self) -> Iterator[int]:
        """Every rule, unless there is a cycle; then all that can run despite it."""
        resources, observed = [step.resources for step in self.steps], [step.only_observed for step in self.steps]
        try:
            yield from schedule(self.needs, resources, observed, self.owners)
        except CyclicRules as cycle:
            self._cycle = cycle.rules

    def walk(self, stops_of: Callable[[Rules], Stops]) -> Iterator[int]:
        """The rules in the order that a walk from left to right comes to them."""
        used = {id(use.rules): use.rules for use in self.uses}
        stops = {key: stops_of(rules) for key, rules in used.items()}
        pending = [(self.uses[0], iter(stops[id(self.uses[0].rules)]))]
        while pending:
            use, ahead = pending[-1]
            steps, position = next(ahead)
            yield from (use.first + step for step in steps)
            if position is None:
                pending.pop()
            else:
                child = self.uses[use.children[position]]
                pending.append((child, iter(stops[id(child.rules)])))

    def run_all(self) -> None:
        for number in self.acyclic_order():
            self.run(number)
        if self._cycle:
            raise self.circularity()

    def run(self, number: int) -> None:
        if fault := self.attempt(number):
            raise first_fault(self, number, fault) if self._calls_error and not fault.limit else fault

    def attempt(self, number: int) -> Fault | None:
        try:
            self.code[number](self.owners[number].frame)
        except Fault as fault:
            return fault
        self.done[number] = True
        return None

    def _needs(self, use: Use, step: int) -> list[int]:
        needs = [use.first + index for index in use.rules.graph.before[step]]
        for position, name in use.rules.inputs[step]:
            neighbour = use.parent if position == HEAD else use.children.get(position)
            if neighbour is not None:
                other = self.uses[neighbour]
                for index in other.rules.writers.get((use.position if position == HEAD else HEAD, name), ()):
                    needs.append(other.first + index)
        return needs

    def circularity(self) -> Fault:
        """The fault of a graph that has a cycle."""
        if not self._cycle:
            deque(self.acyclic_order(), maxlen=0)
        cycle, names = self._cycle, []
        for number in cycle[:LONGEST_CYCLE_SHOWN]:
            labels = labels_of(self.owners[number].rules.alternative, self._scheme)
            names += [f"{labels[each.position]}.{each.name}" for each in self.steps[number].rule.attributes[:1]]
        chain = " → ".join([*names, *(["…"] if len(cycle) > LONGEST_CYCLE_SHOWN else []), *names[:1]])
        return Fault("circular", message("evaluation.circular", cycle=chain), span=self.steps[cycle[0]].shown.span)


class Definition:
    def __init__(self, compiler: Compiler) -> None:
        self.scheme = compiler.scheme
        parts = (part for whole in (*self.scheme.alternatives, *self.scheme.functions) for part in walk(whole))
        self.calls_error = any(isinstance(part, Call) and part.function == "error" for part in parts)
        self.productions = [
            _production(compiler, alternative, graph)
            for alternative, graph in zip(self.scheme.alternatives, graphs_of(self.scheme), strict=True)
        ]
        steps = [_steps_of_one_walk(production) for production in self.productions]
        plans = [
            Plan(tuple(found), production.plan.nonterminals, production.plan.cost)
            for production, found in zip(self.productions, steps, strict=True)
            if found is not None
        ]
        self.plans = plans if len(plans) == len(steps) else None

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        if self.plans:
            walk_tree(self.plans, root, record, machine)
        else:
            Graph(self, root, record, machine).run_all()


def _production(compiler: Compiler, alternative: Alternative, graph: ProductionGraph) -> Rules:
    inputs = tuple(
        tuple((value.position, value.name) for value in needs.inputs if isinstance(value, Attribute))
        for needs in graph.needs
    )
    writers = {(target.position, target.name): steps for target, steps in graph.writers.items()}
    code = tuple(_compiled(compiler, alternative, graph.steps))
    return Rules(alternative, graph, code, compiler.plan(alternative, ()), inputs, writers)


def _compiled(compiler: Compiler, alternative: Alternative, steps: Sequence[RuleStep]) -> Iterator[Execute]:
    """A test keeps its outcome among the locals, where the steps that it guards look it up."""
    statements = compiler.statements(alternative, len(alternative.symbols) - 1, [step.rule.statement for step in steps])
    tests: dict[int, Expression] = {}
    for number, step in enumerate(steps):
        if isinstance(code := step.rule.statement, If):
            tests[number] = code.test
            execute = statements.decision(code, _key(number), step.shown)
        else:
            execute = statements.block([code], tuple(tests[test] for test, _ in step.guards), [step.shown])
        yield _guarded(execute, *step.guards[-1]) if step.guards else execute


def _guarded(execute: Execute, test: int, outcome: bool) -> Execute:
    key = _key(test)

    def guarded(frame: Frame) -> None:
        if frame[LOCALS].get(key) is outcome:
            execute(frame)

    return guarded


def _key(test: int) -> str:
    return f"<test {test}>"


def _steps_of_one_walk(production: Rules) -> list[Execute | int] | None:
    """A left-to-right walk is a topological order if the production is L-attributed.

    It is the right one if the rules that must run before a child have no effect but `error`, and pass no condition.
    """
    graph, code, nonterminals = production.graph, production.code, production.plan.nonterminals
    if (order := graph.order) is None:
        return None
    has_condition = any(isinstance(step.rule.statement, Condition) for step in graph.steps)
    steps: list[Execute | int] = []
    for position in nonterminals:
        due = graph.due_before(position) | graph.checks_before(position)
        read = {owner for index in due for owner, _ in production.inputs[index]}
        reads_right = any(owner >= position and owner in nonterminals for owner in read)
        if reads_right or (has_condition and due) or graph.have_effects(due):
            return None
        steps += [*(code[index] for index in order if index in due), position]
        order = [index for index in order if index not in due]
    return [*steps, *(code[index] for index in order)]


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
