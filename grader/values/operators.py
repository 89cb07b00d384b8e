"""The operators of the action language. Each takes the run's budget and then its operands."""

import operator
from collections.abc import Callable
from fractions import Fraction

from grader.messages import Message, message
from grader.values import numbers
from grader.values.limits import CHARACTERS_A_STEP, Budget, Fault
from grader.values.model import Items, Map, Term, Tree, Value, is_nil
from grader.values.numbers import Number, admit
from grader.values.printing import as_text, one_line, text_of
from grader.values.text import Rope, flatten, join, length_of

Operator = Callable[[Budget, Value, Value], Value]


def described(value: Value) -> Message:
    """The value with its kind, for a message."""
    shown = one_line(value, 40)
    match value:
        case bool():
            return message("evaluation.a-boolean", value=shown)
        case int() | Fraction():
            return message("evaluation.a-number", value=shown)
        case Term() | Tree():
            return message("evaluation.a-tree", value=shown)
        case Items():
            return message("evaluation.a-list", value=shown)
        case Map():
            return message("evaluation.a-map", value=shown)
    return message("evaluation.a-text", value=shown)


def wrong_kind(user: str, needed: Message, found: Value, *hints: Message) -> Fault:
    return Fault(
        "wrong-kind", message("evaluation.wrong-kind", user=user, needed=needed, found=described(found)), *hints
    )


def number_for(user: str, value: Value) -> Number:
    """The value as an operand of arithmetic. As in C, true is 1 and false is 0."""
    if isinstance(value, int | Fraction):
        return value
    hints = []
    if isinstance(value, str) and value.isdigit():
        hints.append(message("evaluation.hint-token-number"))
    elif isinstance(value, str) and value.isidentifier():
        hints.append(message("evaluation.hint-constant"))
    raise wrong_kind(user, message("evaluation.needs-number"), value, *hints)


def integer_for(user: str, value: Value) -> int:
    number = number_for(user, value)
    if not isinstance(number, int):
        raise wrong_kind(user, message("evaluation.needs-integer"), value)
    return int(number)


def is_true(value: Value) -> bool:
    """False are `false`, 0, `nil`, and an empty text or list."""
    if isinstance(value, Items):
        return value.length > 0
    return bool(value) and not is_nil(value)


def add(budget: Budget, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int and abs(total := left + right) <= budget.ordinary:
        return total
    if isinstance(left, str | Rope) or isinstance(right, str | Rope):
        return concatenate(budget, left, right)
    if isinstance(left, Items) and isinstance(right, Items):
        return left.followed_by(right, budget)
    return admit(number_for("+", left) + number_for("+", right), budget)


def subtract(budget: Budget, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int and abs(difference := left - right) <= budget.ordinary:
        return difference
    return admit(number_for("-", left) - number_for("-", right), budget)


def multiply(budget: Budget, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int and abs(product := left * right) <= budget.ordinary:
        return product
    return admit(number_for("*", left) * number_for("*", right), budget)


def negate(budget: Budget, operand: Value) -> Value:
    return admit(-number_for("-", operand), budget)


def concatenate(budget: Budget, left: Value, right: Value) -> Value:
    """`||`: joins text or two lists, and is "or" between booleans."""
    if isinstance(left, bool) and isinstance(right, bool):
        return left or right
    if isinstance(left, Items) and isinstance(right, Items):
        return left.followed_by(right, budget)
    return join(as_text(left, budget), as_text(right, budget), budget)


def equal(budget: Budget, left: Value, right: Value) -> bool:
    """Structural equality. A pair of shared parts is compared once, however many paths lead to it."""
    if type(left) is str and type(right) is str and len(left) < CHARACTERS_A_STEP:
        return left == right
    if isinstance(left, int | str | Fraction | Rope) and isinstance(right, int | str | Fraction | Rope):
        return _equal_scalars(budget, left, right)
    pending: list[tuple[Value, Value]] = [(left, right)]
    seen = set()
    while pending:
        one, other = pending.pop()
        if one is other or (id(one), id(other)) in seen:
            continue
        seen.add((id(one), id(other)))
        parts = _paired_parts(budget, one, other)
        if parts is None:
            return False
        budget.spend(1 + len(parts))
        pending += parts
    return True


def _equal_scalars(budget: Budget, left: Number | str | Rope, right: Number | str | Rope) -> bool:
    """A token's text equals the number that prints the same, so `digit == 0` means what its author meant."""
    if isinstance(left, int | Fraction) and isinstance(right, int | Fraction):
        return left == right
    one, other = as_text(left, budget), as_text(right, budget)
    if length_of(one) != length_of(other):
        return False
    budget.spend(length_of(one) // CHARACTERS_A_STEP)
    return one is other or flatten(one, budget) == flatten(other, budget)


def _paired_parts(budget: Budget, one: Value, other: Value) -> list[tuple[Value, Value]] | None:
    """The parts that must be equal in turn, or None if the two differ already."""
    match one, other:
        case Term(), Term() if one.name == other.name and len(one.arguments) == len(other.arguments):
            return list(zip(one.arguments, other.arguments, strict=True))
        case Tree(), Tree() if len(one.children) == len(other.children):
            return [(one.label, other.label), *zip(one.children, other.children, strict=True)]
        case Items(), Items() if one.length == other.length:
            return list(zip(one.all(budget), other.all(budget), strict=True))
        case Map(), Map():
            these = dict(one.entries(budget))
            those = other.entries(budget)
            budget.spend(len(these))
            return [(these[key], those[key]) for key in these] if these.keys() == those.keys() else None
    if isinstance(one, int | str | Fraction | Rope) and isinstance(other, int | str | Fraction | Rope):
        return [] if _equal_scalars(budget, one, other) else None
    return None


def compare(budget: Budget, user: str, left: Value, right: Value) -> int:
    """Negative, zero or positive: two texts in dictionary order, or else two numbers."""
    if isinstance(left, str | Rope) and isinstance(right, str | Rope):
        budget.spend(length_of(left) // CHARACTERS_A_STEP)
        one, other = flatten(left, budget), flatten(right, budget)
        return (one > other) - (one < other)
    first, second = number_for(user, left), number_for(user, right)
    return (first > second) - (first < second)


def index(budget: Budget, container: Value, key: Value) -> Value:
    """`x[i]`: lists and texts count from 0."""
    if isinstance(container, Map):
        name = text_of(key, budget)
        found = container.entries(budget).get(name)
        if found is None:
            raise Fault("no-such-item", message("evaluation.no-such-key", key=one_line(key, 40)))
        return found
    if not isinstance(container, Items | str | Rope):
        raise wrong_kind("[ ]", message("evaluation.needs-container"), container)
    place = integer_for("[ ]", key)
    length = container.length if isinstance(container, Items) else length_of(container)
    if not 0 <= place < length:
        found_in = described(container)
        problem = message("evaluation.no-such-index", index=one_line(key, 40), container=found_in, length=length)
        raise Fault("no-such-item", problem)
    return container.item(place, budget) if isinstance(container, Items) else flatten(container, budget)[place]


def _arithmetic(symbol: str, compute: Callable[[Number, Number, Budget], Number]) -> Operator:
    return lambda budget, left, right: admit(
        compute(number_for(symbol, left), number_for(symbol, right), budget), budget
    )


def _ordering(symbol: str, holds: Callable[[int, int], bool]) -> Operator:
    return lambda budget, left, right: holds(compare(budget, symbol, left, right), 0)


BINARY: dict[str, Operator] = {
    "+": add,
    "-": subtract,
    "*": multiply,
    "/": _arithmetic("/", numbers.divide),
    "div": _arithmetic("div", numbers.quotient),
    "mod": _arithmetic("mod", numbers.remainder),
    "^": _arithmetic("^", numbers.power),
    "||": concatenate,
    "==": equal,
    "!=": lambda budget, left, right: not equal(budget, left, right),
    "<": _ordering("<", operator.lt),
    "<=": _ordering("<=", operator.le),
    ">": _ordering(">", operator.gt),
    ">=": _ordering(">=", operator.ge),
}
