"""`passes`: left-to-right depth-first walks, repeated until every attribute is known."""

from bisect import bisect_right

from grader.evaluation.actions.compiler import Compiler, walk_tree
from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.dependency_order import Definition, Graph, Rules, Stops
from grader.evaluation.methods import order_table
from grader.evaluation.methods.base import TreeMethod
from grader.evaluation.methods.refusals import refuse_stack_code
from grader.evaluation.run import Annotated
from grader.evaluation.trace import Column, Trace, TraceTable
from grader.grammar.tree import Node
from grader.messages import message
from grader.notation.actions import HEAD, Condition
from grader.notation.scheme import Form, Scheme


class Passes(TreeMethod):
    def __init__(self, scheme: Scheme) -> None:
        refuse_stack_code("passes", scheme)
        compiler = Compiler(scheme)
        # A scheme says where each action runs, so it has just the one walk.
        self._definition = Definition(compiler) if scheme.form is Form.DEFINITION else None
        self._plans = [] if self._definition else [compiler.plan_as_written(each) for each in scheme.alternatives]

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        if self._definition is None:
            walk_tree(self._plans, root, record, machine)
            return
        graph = Graph(self._definition, root, record, machine)
        needs = _with_effects_in_order(graph)
        done = graph.done
        left = list(graph.walk(_stops))  # later walks skip what is done
        while left:
            machine.spend(len(left) // 4)
            for number in left:
                if not done[number] and all(done[needed] for needed in needs[number]):
                    graph.run(number)
            if machine.observer:
                machine.observer.end_pass()
            still_left = [number for number in left if not done[number]]
            if len(still_left) == len(left):
                raise graph.circularity()
            left = still_left

    def trace(self, annotated: Annotated) -> Trace:
        columns = [Column("pass", message("traces.pass")), *order_table.COLUMNS]
        table = TraceTable("passes", columns, [message("traces.passes-note")])
        for index, row in enumerate(order_table.rows(annotated)):
            if not table.has_room():
                break
            table.add(str(bisect_right(annotated.pass_ends, index) + 1), *row)
        return table.finish()


def _stops(production: Rules) -> Stops:
    """Inherited attributes before their symbol, and the rest on leaving. Conditions go first, to guard the others."""
    graph, nonterminals = production.graph, production.plan.nonterminals
    rules = [step.rule for step in graph.steps]
    order = graph.order or range(len(rules))
    owners = [{each.position for each in rule.attributes} & {HEAD, *nonterminals} for rule in rules]
    conditions = {index for index in order if isinstance(rules[index].statement, Condition)}
    stops: Stops = []
    for position in nonterminals:
        due = graph.due_before(position) | conditions
        stops.append(
            ([index for index in order if index in due and (position in owners[index] or not owners[index])], position)
        )
    return [*stops, ([index for index in order if owners[index] <= {HEAD}], None)]


def _with_effects_in_order(graph: Graph) -> list[list[int]]:
    """Each rule's needs, and for an effect the one before it too, so that every method prints the same."""
    needs = [list(needed) for needed in graph.needs]
    previous: dict[str, int] = {}
    if any(step.resources for step in graph.steps):
        for number in graph.acyclic_order():
            for resource in graph.steps[number].resources:
                needs[number] += [previous[resource]] if resource in previous else []
                previous[resource] = number
    return needs
