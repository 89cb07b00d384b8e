"""`tree`: any grammar, and any attribution that has no cycle on the input's tree."""

from collections.abc import Callable, Sequence
from functools import partial

from grader.analysis.names import uses_stack
from grader.evaluation.actions.compiler import Compiler, Plan, walk_tree
from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.stack_code import StackCode
from grader.evaluation.dependency_order import Definition
from grader.evaluation.methods import order_table
from grader.evaluation.methods.base import TreeMethod
from grader.evaluation.run import Annotated
from grader.evaluation.trace import Trace, TraceTable
from grader.grammar.tree import Node
from grader.messages import message
from grader.notation.scheme import Form, Scheme


class OnTree(TreeMethod):
    def __init__(self, scheme: Scheme) -> None:
        compiler = Compiler(scheme)
        self._evaluate: Callable[[Node, Record, Machine], None]
        self.plans: Sequence[Plan] | None = None  # if one walk from left to right does it all
        if uses_stack(scheme):
            self._evaluate = StackCode(compiler).evaluate
        elif scheme.form is Form.DEFINITION:
            definition = Definition(compiler)
            self._evaluate, self.plans = definition.evaluate, definition.plans
        else:
            self.plans = [compiler.plan_as_written(each) for each in scheme.alternatives]
            self._evaluate = partial(walk_tree, self.plans)

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        self._evaluate(root, record, machine)

    def trace(self, annotated: Annotated) -> Trace:
        table = TraceTable("tree", order_table.COLUMNS, [message("traces.tree-note")])
        for row in order_table.rows(annotated):
            if not table.has_room():
                break
            table.add(*row)
        return table.finish()
