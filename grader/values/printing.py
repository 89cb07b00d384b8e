"""Values as text. They may be 100,000 levels deep or share their parts, so the work is counted and never recursive."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from grader.values.limits import CHARACTERS_A_STEP, Budget, Fault, Limits
from grader.values.model import Items, Map, Term, Tree, Value
from grader.values.numbers import show_number, showing_cost
from grader.values.text import Rope, Text, flatten

ELLIPSIS = "…"
CELL_WIDTH = 240  # of a value in a table


def clip(text: str, width: int = CELL_WIDTH) -> str:
    return text if len(text) <= width else text[: width - 1] + ELLIPSIS


def text_of(value: Value, budget: Budget) -> str:
    if isinstance(value, str | Rope):
        return flatten(value, budget)
    if isinstance(value, int | Fraction):
        return _scalar(value, budget)
    found, length = [], 0
    for piece in _pieces(value, budget):
        found.append(piece)
        length += len(piece)
        budget.check_size(length)
    budget.spend(length // CHARACTERS_A_STEP)
    return "".join(found)


def as_text(value: Value, budget: Budget) -> Text:
    """Like `text_of`, but text stays as it is, with its edges."""
    return value if isinstance(value, str | Rope) else text_of(value, budget)


def preview(value: Value, width: int) -> str:
    """The start of the value's text, for a bounded amount of work."""
    if type(value) is str and len(value) <= width:
        return value
    found, length = [], 0
    try:
        for piece in _pieces(value, Budget(Limits(steps=5_000 + 4 * width))):
            found.append(piece[: width + 1])
            length += len(piece)
            if length > width:
                break
    except Fault:
        found.append(ELLIPSIS)
    return clip("".join(found), width)


def one_line(value: Value, width: int) -> str:
    """A preview for a message, a label or a cell."""
    return preview(value, width).replace("\n", " ⏎ ") or "''"


def _scalar(value: int | Fraction, budget: Budget) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int) and value.bit_length() < 64:
        return str(value)
    budget.spend(1 + showing_cost(value))
    return show_number(value)


def _pieces(value: Value, budget: Budget) -> Iterator[str]:
    pending = [value]
    while pending:
        current = pending.pop()
        if isinstance(current, str):
            yield current
        elif isinstance(current, int | Fraction):
            yield _scalar(current, budget)
        else:
            layout = _layout(current, budget)
            budget.spend(1 + len(layout) // 4)
            pending.extend(layout[::-1])


def _layout(value: Rope | Term | Tree | Items | Map, budget: Budget) -> list[Value]:
    """The value's parts with the punctuation between them."""
    match value:
        case Rope():
            return list(value.parts)
        case Term():
            return [value.name, "(", *_between(", ", value.arguments), ")"]
        case Tree():
            return ["(", *_between(" ", (value.label, *value.children)), ")"] if value.children else [value.label]
        case Items():
            return ["[", *_between(", ", value.all(budget)), "]"]
        case Map():
            entries = [part for key, item in value.entries(budget).items() for part in (", ", key, ": ", item)]
            return ["{", *entries[1:], "}"]


def _between(separator: str, values: Iterable[Value]) -> list[Value]:
    return [part for value in values for part in (separator, value)][1:]
