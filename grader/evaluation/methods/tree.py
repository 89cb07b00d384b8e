"""`tree`: any grammar, and any attribution that has no cycle on the input's tree."""

from collections.abc import Callable
from functools import partial

from grader.analysis.names import uses_stack
from grader.evaluation.actions.compiler import Compiler, walk_tree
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
        if uses_stack(scheme):
            self._evaluate = StackCode(compiler).evaluate
        elif scheme.form is Form.DEFINITION:
            self._evaluate = Definition(compiler).evaluate
        else:
            self._evaluate = partial(walk_tree, [compiler.plan_as_written(each) for each in scheme.alternatives])

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        self._evaluate(root, record, machine)

    def trace(self, annotated: Annotated) -> Trace:
        table = TraceTable("tree", order_table.COLUMNS, [message("traces.tree-note")])
        for row in order_table.rows(annotated):
            if not table.has_room():
                break
            table.add(*row)
        return table.finish()
