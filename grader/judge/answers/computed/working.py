"""Runs a scheme on a tree as a student does by hand, one attribute after another."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from grader.analysis.order.tree_graph import Vertex
from grader.evaluation.actions.frames import LOCALS, MACHINE, NODE, Frame, terminal_key
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.observer import Observer
from grader.evaluation.methods.tree import OnTree
from grader.evaluation.translator import inherited_value
from grader.exercise.model import Exercise
from grader.grammar.parser import parser_for
from grader.grammar.tree import Node, Token
from grader.judge.answers.computed.leniency import MADE
from grader.notation.actions import Assign, Attribute, Expression, Statement
from grader.notation.scheme import Alternative, Scheme
from grader.values.limits import Fault, Limits
from grader.values.model import Value
from grader.values.text import BLANK, Text, edged

_on_tree = lru_cache(maxsize=16)(OnTree)


@dataclass(frozen=True)
class Assigned:
    value: Value
    production: int
    statement: Statement


class _NamingMachine(Machine):
    """Its temporaries and labels cannot be taken for a word of the input, or for one that a student wrote."""

    def new_name(self, prefix: str) -> Text:
        super().new_name(prefix)
        return edged(self.names[-1].replace(prefix, prefix + MADE), BLANK, BLANK)


class Working(Observer):
    """What a run computed, as far as it got. `replace` may put another value in the place of each."""

    def __init__(
        self,
        exercise: Exercise,
        tree: Node,
        replace: Callable[[Vertex, Value, int], Value] | None = None,
        scheme: Scheme | None = None,
    ) -> None:
        """`replace` is also told how often the attribute has been assigned. `scheme` stands in for the reference."""
        super().__init__()
        self.assigned: dict[Vertex, Assigned] = {}  # in the order of their last assignments
        self.times = Counter[Vertex]()
        self.printers: list[int] = []  # the production that printed each line
        self.root: dict[str, Value] = {
            name: inherited_value(text, Limits()) for name, text in exercise.settings.inherit.items()
        }
        self._replace = replace
        machine = _NamingMachine(Limits())
        machine.observer, self.lines = self, machine.lines
        try:
            (OnTree(scheme) if scheme else _on_tree(exercise.reference)).evaluate(tree, self.root, machine)
            self.is_whole = True
        except Fault:
            self.is_whole = False

    def ran(
        self,
        frame: Frame,
        alternative: Alternative,
        statement: Statement,
        tests: tuple[Expression, ...],
        shown: Statement,
    ) -> None:
        node = frame[NODE]
        self.printers += [node.production] * (len(frame[MACHINE].lines) - len(self.printers))
        for target in statement.targets if isinstance(statement, Assign) else ():
            if isinstance(target, Attribute):
                vertex = Vertex((node, *node.children)[target.position], target.name)
                of_token = isinstance(vertex.node, Token)
                record, key = (
                    (frame[LOCALS], terminal_key(target)) if of_token else (frame[target.position], target.name)
                )
                self.assigned.pop(vertex, None)
                self.assigned[vertex] = Assigned(record[key], node.production, shown)
                self.times[vertex] += 1
                if self._replace:
                    record[key] = self._replace(vertex, record[key], self.times[vertex])


def tree_of(exercise: Exercise, text: str) -> Node:
    return parser_for(exercise.reference.grammar).parse(text).tree
