"""A hashable stand-in for a value. Two values with the same one cannot be told apart by any action."""

from collections.abc import Mapping

from grader.values.limits import Budget
from grader.values.model import Items, Map, Term, Tree, Value
from grader.values.text import TIGHT, Rope, flatten


def identity_of(named: Mapping[str, Value], budget: Budget) -> tuple[object, ...]:
    """The names and their values, laid flat in preorder."""
    flat: list[object] = [*named]
    pending = list(named.values())
    while pending:
        value = pending.pop()
        if type(value) is int or type(value) is str:
            flat.append(value)
            continue
        parts: list[Value] | tuple[Value, ...] = ()
        match value:
            case Rope():
                text, edges = flatten(value, budget), (value.opening, value.closing)
                flat.append(text if edges == (TIGHT, TIGHT) else (text, edges))
            case Term():
                flat.append((Term, value.name, len(parts := value.arguments)))
            case Tree():
                flat.append((Tree, len(parts := (value.label, *value.children))))
            case Items():
                flat.append((Items, len(parts := value.all(budget))))
            case Map():
                entries = value.entries(budget)
                flat.append((Map, *entries))
                parts = list(entries.values())
            case _:
                flat.append((type(value), value))  # to Python, true is 1
        if parts:
            budget.spend(len(parts))
            pending += parts
    return tuple(flat)
