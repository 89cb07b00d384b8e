"""Texts, trees, lists and maps as the actions see them, and calls of which nothing is known."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from grader.builtins.registry import BUILTINS
from grader.builtins.state import RunState
from grader.proof.terms import sorts
from grader.proof.terms.model import CONSTANT, FALSE, NEVER, TRUE, Operator, Term, constant, make
from grader.proof.terms.sorts import Sort
from grader.values import model, operators
from grader.values.limits import Fault, Limits
from grader.values.model import Items, Map, Value
from grader.values.numbers import spelt_number
from grader.values.printing import text_of
from grader.values.text import BLANK, LINE, edged

_SAMPLE_LIMITS = Limits(steps=2000, size=2000, digits=150)
_OPERATIONS: dict[str, Callable[..., Value]] = {
    **{name: builtin.evaluate for name, builtin in BUILTINS.items()},
    **operators.BINARY,
    "negate": operators.negate,
    "index": operators.index,
    "truth": lambda state, value: operators.is_true(value),
    "new name": lambda state, prefix, count: edged(f"{prefix}{count}", BLANK, BLANK),
    "label word": lambda state: edged("label", LINE, BLANK),
}


def call(name: str, arguments: Iterable[Term], sort: Sort = sorts.ANY) -> Term:
    """An operation of which a proof knows only that equal arguments give equal values."""
    return make(CALL, arguments, sort, (name, sort))


def call_fails(name: str, arguments: Iterable[Term]) -> Term:
    return make(CALL_FAILS, arguments, sorts.BOOLEAN, name)


def token_value(sort: Sort, text: Term) -> Term:
    return make(TOKEN_VALUE, [text], sort, sort)


def joined(*terms: Term) -> Term:
    """`a || b` on texts."""
    pieces: list[Term] = []
    for piece in flattened(JOINED, terms):
        if piece.operator is CONSTANT:
            before = pieces.pop().detail if pieces and pieces[-1].operator is CONSTANT else ""
            text = before + text_of(piece.detail, _state())
            pieces += [constant(text)] if text else []
        else:
            pieces.append(piece)
    kinds = sorts.union(piece.sort for piece in pieces)
    if len(pieces) <= 1 and sorts.within(kinds, sorts.TEXT | sorts.EDGED):
        return pieces[0] if pieces else constant("")
    return make(JOINED, pieces, sorts.TEXT | kinds & sorts.EDGED)


def tree(name: str | None, *parts: Term) -> Term:
    """The term `name(...)`; or with no name a syntax tree, whose label is the first part."""
    return make(TREE, parts, sorts.holding(sorts.TREE, (part.sort for part in parts)), name)


def list_of(*items: Term) -> Term:
    return make(LIST_OF, items, sorts.holding(sorts.LIST, (item.sort for item in items)))


def appended(*lists: Term) -> Term:
    pieces: list[Term] = []
    for piece in flattened(APPENDED, lists):
        if piece.operator is LIST_OF and pieces and pieces[-1].operator is LIST_OF:
            pieces[-1] = list_of(*pieces[-1].arguments, *piece.arguments)
        elif piece.operator is not LIST_OF or piece.arguments:
            pieces.append(piece)
    if len(pieces) <= 1:
        return pieces[0] if pieces else list_of()
    return make(APPENDED, pieces, sorts.union(piece.sort for piece in pieces))


def put(table: Term, key: Term, value: Term) -> Term:
    return make(PUT, (table, key, value), table.sort | sorts.holding(sorts.MAP, [value.sort]))


def has(container: Term, key: Term) -> Term:
    """Whether a map has the key, or a list the index."""
    if container.operator is LIST_OF and key.operator is CONSTANT:
        return constant(key.detail in range(len(container.arguments)))
    if _is_last_put(container, key) is not None:
        return TRUE if _is_last_put(container, key) else has(container.arguments[0], key)
    return make(HAS, (container, key), sorts.BOOLEAN) if sorts.part_of(container.sort) else FALSE


def item(container: Term, key: Term) -> Term:
    if container.operator is LIST_OF and key.operator is CONSTANT and key.detail in range(len(container.arguments)):
        return container.arguments[int(key.detail)]
    if _is_last_put(container, key) is not None:
        return container.arguments[2] if _is_last_put(container, key) else item(container.arguments[0], key)
    return make(ITEM, (container, key), sorts.part_of(container.sort)) if sorts.part_of(container.sort) else NEVER


def _is_last_put(table: Term, key: Term) -> bool | None:
    """None where that is not known."""
    if table.operator is not PUT:
        return None
    last = table.arguments[1]
    return last is key if last is key or last.operator is key.operator is CONSTANT else None


def flattened(operator: Operator, terms: Iterable[Term]) -> list[Term]:
    return [piece for term in terms for piece in (term.arguments if term.operator is operator else (term,))]


def _state() -> RunState:
    return RunState(_SAMPLE_LIMITS)


def _computed(name: str, *values: Value) -> Value:
    return _OPERATIONS[name](_state(), *values)


def _fails(name: str, *values: Value) -> bool:
    try:
        _computed(name, *values)
    except Fault:
        return True
    return False


def _token_value(_: Any, text: str) -> Value:
    number = spelt_number(text, _state())
    return text if number is None else number


def _tree(name: str | None, *parts: Value) -> Value:
    return model.Tree(parts[0], parts[1:]) if name is None else model.Term(name, parts)


def _concatenation(start: Value, values: Iterable[Value]) -> Value:
    return reduce(lambda left, right: _computed("||", left, right), values, start)


CALL = Operator(
    "call", lambda how, *terms: call(how[0], terms, how[1]), lambda how, *values: _computed(how[0], *values)
)
CALL_FAILS = Operator("fails", lambda name, *terms: call_fails(name, terms), _fails)
TOKEN_VALUE = Operator("value", token_value, _token_value)
JOINED = Operator("joined", lambda _, *terms: joined(*terms), lambda _, *values: _concatenation("", values))
TREE = Operator("tree", tree, _tree)
LIST_OF = Operator("list", lambda _, *items: list_of(*items), lambda _, *values: Items(list(values)))
APPENDED = Operator("appended", lambda _, *lists: appended(*lists), lambda _, *rows: _concatenation(Items([]), rows))
PUT = Operator("put", lambda _, *terms: put(*terms), lambda _, *values: _computed("put", *values))
HAS = Operator("has", lambda _, *terms: has(*terms), lambda _, *values: not _fails("index", *values))
ITEM = Operator("item", lambda _, *terms: item(*terms), lambda _, *values: _computed("index", *values))
EMPTY_MAP: Term = make(Operator("{}", lambda _: EMPTY_MAP, lambda _: Map({})), (), sorts.MAP)
