"""The operators and the built-ins without effects, on terms. Each gives its value, and the test for its failing."""

from collections.abc import Callable

from grader.builtins.registry import BUILTINS
from grader.proof.terms import logic, numbers, sorts, structures
from grader.proof.terms.logic import choice, is_positive, is_zero, negation
from grader.proof.terms.model import CONSTANT, FALSE, NEVER, ONE, ZERO, Term, constant, ranked
from grader.proof.terms.sorts import Sort, within
from grader.proof.terms.structures import call, call_fails

Outcome = tuple[Term, Term]
_ARITHMETIC = sorts.NUMBER | sorts.BOOLEAN
_ANY_TEXT = sorts.TEXT | sorts.EDGED


def operate(name: str, operands: tuple[Term, ...]) -> Outcome:
    if NEVER in operands:
        return NEVER, FALSE
    if name in BUILTINS and BUILTINS[name].builds_terms:
        return _number_or_term(name, operands)
    if name in _ON_NUMBERS and all(within(each.sort, _ARITHMETIC) for each in operands):
        known = _ON_NUMBERS[name](*map(_as_number, operands))
    else:
        known = _ON_OTHERS[name](*operands) if name in _ON_OTHERS else None
    if known is None:
        return call(name, operands, _sort_of_unknown(name, operands)), call_fails(name, operands)
    return (known, FALSE) if isinstance(known, Term) else known


def truth(term: Term) -> Term:
    if within(term.sort, sorts.BOOLEAN):
        return term
    return negation(is_zero(term)) if within(term.sort, sorts.NUMBER) else call("truth", [term], sorts.BOOLEAN)


def entry(table: Term, key: Term, default: Term) -> Term:
    key = structures.joined(key)
    return choice(structures.has(table, key), structures.item(table, key), default)


def _number_or_term(name: str, operands: tuple[Term, ...]) -> Outcome:
    """Of `sin` and the like, a proof knows only that equal numbers give equal values."""
    if len(operands) != 1 or not operands[0].sort & sorts.NUMBER:
        return structures.tree(name, *operands), FALSE
    is_approximate = BUILTINS[name].is_approximate
    sort = (sorts.NUMBER if is_approximate else sorts.INTEGER) if within(operands[0].sort, sorts.NUMBER) else sorts.ANY
    return call(name, operands, sort), call_fails(name, operands) if is_approximate else FALSE


def _sort_of_unknown(name: str, operands: tuple[Term, ...]) -> Sort:
    if name in ("-", "*", "/", "div", "mod", "^", "negate", "abs"):
        return sorts.NUMBER
    if name in ("<", "<=", ">", ">="):
        return sorts.BOOLEAN
    if name == "repeat" and all(within(each.sort, sorts.TEXT | sorts.INTEGER) for each in operands):
        return sorts.TEXT
    return sorts.ANY


def _as_number(term: Term) -> Term:
    if not term.sort & sorts.BOOLEAN:
        return term
    return choice(term, ONE, ZERO) if term.sort == sorts.BOOLEAN else call("+", (term, ZERO), sorts.NUMBER)


def _raise(base: Term, exponent: Term) -> Term | None:
    if exponent.sort != sorts.INTEGER:
        return None
    if base.operator is CONSTANT and base.detail > 0:
        return numbers.power(base.detail, exponent)
    if exponent.operator is CONSTANT and 0 <= exponent.detail <= numbers.HIGHEST_DEGREE:
        return numbers.raised(base, exponent.detail)
    return None


def _less(left: Term, right: Term) -> Term:
    return is_positive(numbers.subtract(right, left))


def _equal(left: Term, right: Term) -> Term:
    if left.operator is logic.CHOICE:
        return choice(left.arguments[0], _equal(left.arguments[1], right), _equal(left.arguments[2], right))
    if right.operator is logic.CHOICE:
        return _equal(right, left)
    if within(left.sort | right.sort, _ARITHMETIC) and left.sort | right.sort != sorts.BOOLEAN:
        return logic.same(_as_number(left), _as_number(right))
    one, other = sorts.at_any_depth(left.sort), sorts.at_any_depth(right.sort)
    if _may_pass_for(one, other) or _may_pass_for(other, one):
        return call("==", ranked((left, right)), sorts.BOOLEAN)
    return logic.same(left, right)


def _may_pass_for(one: Sort, other: Sort) -> bool:
    """Whether `==` may hold between values that are not the same. Maps may list their entries in another order."""
    pairs = ((_ARITHMETIC, sorts.NUMERAL), (sorts.BOOLEAN, sorts.NUMBER), (sorts.MAP, sorts.MAP), (sorts.EDGED, -1))
    return any(one & these and other & those for these, those in pairs)


def _concatenate(left: Term, right: Term) -> Term | None:
    if left.sort == right.sort == sorts.BOOLEAN:
        return logic.either(left, right)
    if within(left.sort | right.sort, sorts.LIST):
        return structures.appended(left, right)
    return None if left.sort & right.sort & (sorts.BOOLEAN | sorts.LIST) else structures.joined(left, right)


def _plus(left: Term, right: Term) -> Term | None:
    is_text = within(left.sort, _ANY_TEXT) or within(right.sort, _ANY_TEXT)
    return _concatenate(left, right) if is_text or within(left.sort | right.sort, sorts.LIST) else None


def _key_for(container: Term, key: Term) -> Term | None:
    if within(container.sort, sorts.MAP):
        return structures.joined(key)
    return key if within(container.sort, sorts.LIST) and key.sort == sorts.INTEGER else None


def _index(container: Term, key: Term) -> Outcome | None:
    if (place := _key_for(container, key)) is None or not sorts.part_of(container.sort):
        return None
    return structures.item(container, place), negation(structures.has(container, place))


def _get(container: Term, key: Term, default: Term | None = None) -> Term | None:
    if (place := _key_for(container, key)) is None:
        return None
    return choice(structures.has(container, place), structures.item(container, place), default or constant("nil"))


def _on(kinds: Sort, operation: Callable[..., Term]) -> Callable[..., Term | None]:
    return lambda *terms: operation(*terms) if all(within(each.sort, kinds) for each in terms) else None


def _argument(term: Term, place: Term) -> Outcome:
    sort = sorts.part_of(term.sort)
    return call("arg", (term, place), sort) if sort else NEVER, call_fails("arg", (term, place))


def _head(term: Term) -> Term | None:
    sort = term.sort | sorts.part_of(term.sort) | sorts.TEXT
    return None if term.sort & sorts.LIST else call("head", [term], sort)


_ON_NUMBERS: dict[str, Callable[..., Term | Outcome | None]] = {
    "+": numbers.add,
    "-": numbers.subtract,
    "*": numbers.multiply,
    "/": lambda left, right: (numbers.multiply(left, numbers.inverse(right)), is_zero(right)),
    "div": lambda left, right: (call("div", (left, right), sorts.INTEGER), is_zero(right)),
    "mod": lambda left, right: (call("mod", (left, right), left.sort | right.sort | sorts.INTEGER), is_zero(right)),
    "^": _raise,
    "negate": lambda term: numbers.scaled(term, -1),
    "abs": lambda term: numbers.largest(term, numbers.scaled(term, -1)),
    "<": _less,
    ">": lambda left, right: _less(right, left),
    "<=": lambda left, right: negation(_less(right, left)),
    ">=": lambda left, right: negation(_less(left, right)),
}
_ON_OTHERS: dict[str, Callable[..., Term | Outcome | None]] = {
    "+": _plus,
    "||": _concatenate,
    "==": _equal,
    "!=": lambda left, right: negation(_equal(left, right)),
    "max": _on(sorts.NUMBER, numbers.largest),
    "min": _on(sorts.NUMBER, numbers.smallest),
    "mknode": lambda *parts: structures.tree(None, *parts),
    "mkleaf": lambda *parts: structures.tree(None, parts[-1]),
    "makelist": structures.list_of,
    "merge": _on(sorts.LIST, structures.appended),
    "append": lambda items, *more: _on(sorts.LIST, structures.appended)(items, structures.list_of(*more)),
    "put": lambda table, key, value: (
        structures.put(table, structures.joined(key), value) if within(table.sort, sorts.MAP) else None
    ),
    "get": _get,
    "index": _index,
    "head": _head,
    "arg": _argument,
    "len": lambda term: call("len", [term], sorts.INTEGER),
    "dag": lambda term: call("dag", [term], _ANY_TEXT),
    "gen": lambda *words: call("gen", words, _ANY_TEXT),
    "label": lambda name: call("label", [name], sorts.EDGED),
}
