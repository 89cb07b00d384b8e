"""A scheme made ready to run: the compilers of its actions, and each production as a plan to follow."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from grader.analysis.access import assigned_in
from grader.analysis.names import names_of
from grader.evaluation.actions.assignments import Assignments
from grader.evaluation.actions.expressions import Functions
from grader.evaluation.actions.frames import Execute, Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.scopes import FunctionScope, ProductionScope
from grader.evaluation.actions.statements import Statements
from grader.grammar.tree import Node
from grader.notation.actions import Located, Name, Statement, walk
from grader.notation.scheme import Action, Alternative, Scheme, Symbol

PARTS_A_STEP = 4  # names, numbers and operators


@dataclass(frozen=True, slots=True)
class Plan:
    """What to do at a node, in order: run a closure, or visit the nonterminal at a position."""

    steps: tuple[Execute | int, ...]
    nonterminals: tuple[int, ...]
    cost: int

    def frame(self, node: Node, record: Record, machine: Machine) -> Frame:
        machine.spend(self.cost)
        frame: Frame = [record, *node.children, node, {}, machine]
        for position in self.nonterminals:
            frame[position] = {}
        return frame


@dataclass(frozen=True, slots=True)
class CompiledAction:
    statements: tuple[Statement, ...]
    place: int
    execute: Execute


class Compiler:
    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self.globals = names_of(scheme).globals
        self.assignments = Assignments(scheme)
        self.functions = Functions(scheme.functions, lambda function: FunctionScope(function, self.globals))

    def locals_in(self, code: Iterable[Located]) -> set[str]:
        return {target.word for target in assigned_in(code) if isinstance(target, Name)} - self.globals

    def statements(self, alternative: Alternative, place: int, code: Sequence[Statement] = ()) -> Statements:
        """`code` is all of the production's, where it has other locals than those written."""
        local_names = self.locals_in(code or alternative.items)
        scope = ProductionScope(self.scheme, alternative, place, self.assignments, local_names, self.globals)
        return Statements(scope, self.functions)

    def items(self, alternative: Alternative) -> tuple[CompiledAction | int, ...]:
        """The body as written: compiled actions, and the positions of symbols."""
        items: list[CompiledAction | int] = []
        place = 0
        for item in alternative.items:
            if isinstance(item, Symbol):
                place += 1
                items.append(place)
            else:
                items.append(self._action(alternative, place, item))
        return tuple(items)

    def nonterminals(self, alternative: Alternative) -> tuple[int, ...]:
        body = enumerate(alternative.symbols[1:], 1)
        return tuple(position for position, symbol in body if self.scheme.grammar.is_nonterminal(symbol.name))

    def plan(self, alternative: Alternative, steps: Sequence[Execute | int]) -> Plan:
        return Plan(tuple(steps), self.nonterminals(alternative), cost_of(alternative))

    def plan_as_written(self, alternative: Alternative) -> Plan:
        nonterminals = self.nonterminals(alternative)
        items = [item for item in self.items(alternative) if not isinstance(item, int) or item in nonterminals]
        return self.plan(alternative, [item if isinstance(item, int) else item.execute for item in items])

    def _action(self, alternative: Alternative, place: int, action: Action) -> CompiledAction:
        return CompiledAction(action.statements, place, self.statements(alternative, place).block(action.statements))


def cost_of(alternative: Alternative) -> int:
    """The steps that one use of a production counts for, under every method."""
    return 1 + sum(1 for _, action in alternative.actions for _ in walk(action)) // PARTS_A_STEP


def walk_tree(plans: Sequence[Plan], root: Node, record: Record, machine: Machine) -> None:
    """A left-to-right depth-first walk that follows each node's plan."""
    plan = plans[root.production]
    frame, node, steps = plan.frame(root, record, machine), root, iter(plan.steps)
    above = []
    while True:
        for step in steps:
            if isinstance(step, int):
                above.append((frame, node, steps))
                node = node.children[step - 1]  # type: ignore[assignment]  # plans visit only nonterminals
                plan = plans[node.production]
                frame, steps = plan.frame(node, frame[step], machine), iter(plan.steps)
                break
            step(frame)
        else:
            if not above:
                return
            frame, node, steps = above.pop()
