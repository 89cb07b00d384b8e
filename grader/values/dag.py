"""Syntax trees with equal subtrees shared, by the value-number method."""

from dataclasses import dataclass

from grader.values.limits import Budget
from grader.values.model import Term, Tree, Value
from grader.values.printing import text_of


@dataclass(frozen=True, slots=True)
class DagNode:
    label: str
    children: tuple[int, ...]  # value numbers, which count from 1


def branches(value: Value) -> tuple[Value, tuple[Value, ...]]:
    """A value's label and children. What is neither a tree nor a term is a leaf."""
    if isinstance(value, Tree):
        return value.label, value.children
    return (value.name, value.arguments) if isinstance(value, Term) else (value, ())


def value_numbers(root: Value, budget: Budget) -> list[DagNode]:
    """The distinct subtrees in postorder. A subtree that is already shared is visited once."""
    numbers: dict[DagNode, int] = {}
    visited: dict[int, int] = {}
    pending = [root]
    while pending:
        current = pending.pop()
        if id(current) in visited:
            continue
        label, children = branches(current)
        budget.spend(1 + len(children))
        if unvisited := [child for child in children if id(child) not in visited]:
            pending += [current, *reversed(unvisited)]
        else:
            node = DagNode(text_of(label, budget), tuple(visited[id(child)] for child in children))
            visited[id(current)] = numbers.setdefault(node, len(numbers) + 1)
    return list(numbers)


def dag_listing(root: Value, budget: Budget) -> str:
    """A node a line: `1: a`, `2: + 1 1`."""
    nodes = value_numbers(root, budget)
    budget.check_size(sum(len(node.label) for node in nodes))
    return "\n".join(
        " ".join([f"{number}:", node.label, *map(str, node.children)]) for number, node in enumerate(nodes, 1)
    )
