"""Which `error(...)` is the first from left to right, where a definition's rules run in dependency order.

A node's effects follow its children's. But one pass from the left computes an inherited attribute before it enters the
symbol, and would stop at an error there. So when a rule fails, those that such a pass meets earlier are still tried.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from grader.builtins.output import ErrorCalled
from grader.builtins.state import OUTPUT
from grader.evaluation.actions.frames import MACHINE
from grader.values.limits import Fault

if TYPE_CHECKING:
    from grader.evaluation.dependency_order import Graph, Rules, Stops


def first_fault(graph: Graph, failed: int, fault: Fault) -> Fault:
    """The leftmost error that does not depend on a rule that failed, or else the fault itself."""
    ranks = {number: rank for rank, number in enumerate(graph.walk(_stops))}
    earlier = {number for number, rank in ranks.items() if rank < ranks[failed] and not graph.done[number]}
    rivals = {number for number in earlier if OUTPUT in graph.steps[number].resources}
    lines = graph.owners[failed].frame[MACHINE].lines
    printed, first, spoilt = len(lines), failed, set[str]()
    for number in graph.acyclic_order() if rivals else ():
        step = graph.steps[number]
        can_run = spoilt.isdisjoint(step.resources) and all(graph.done[needed] for needed in graph.needs[number])
        if can_run and number != failed and not graph.done[number]:
            other = graph.attempt(number)
            if isinstance(other, ErrorCalled) and ranks[number] < ranks[first]:
                first, fault = number, other
        if not graph.done[number]:
            spoilt |= step.rule.state.changed - {OUTPUT}
        rivals.discard(number)
        if not rivals:
            break
    del lines[printed:]
    return fault


def _stops(rules: Rules) -> Stops:
    """The steps that run before each nonterminal, and then the rest."""
    graph = rules.graph
    left = list(graph.order or range(len(graph.steps)))
    stops: Stops = []
    for position in rules.plan.nonterminals:
        early = graph.due_before(position) | graph.checks_before(position)
        stops.append(([step for step in left if step in early], position))
        left = [step for step in left if step not in early]
    return [*stops, (left, None)]
