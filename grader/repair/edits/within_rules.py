"""Edits of one spot in a rule: an operator, a constant, a subscript, the order of operands."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations
from typing import Any

from grader.analysis.names import uses_stack
from grader.builtins.registry import BUILTINS
from grader.notation.actions import (
    HEAD,
    Attribute,
    Binary,
    BinaryOperator,
    Boolean,
    Call,
    Conditional,
    Expression,
    ForeignAttribute,
    If,
    Index,
    Lexeme,
    ListOf,
    Located,
    Name,
    Number,
    Perform,
    StackField,
    Statement,
    Text,
    Unary,
    substituted,
)
from grader.notation.scheme import Scheme
from grader.repair.edits.model import Change, Edit
from grader.repair.edits.site import Site, reads_of
from grader.repair.edits.spots import Spot, spots_in
from grader.repair.edits.stock import ARITHMETIC, COMPUTING, WORD, Stock
from grader.suite.reference.constants import everything_in

Variant = tuple[Change, Any]
COMPARISONS: tuple[BinaryOperator, ...] = ("==", "!=", "<", "<=", ">", ">=")
CONNECTIVES: tuple[BinaryOperator, ...] = ("and", "or")
PRODUCTS = ("*", "/", "^", "div", "mod")  # taken for one another even where no rule has the right one
MOST_PARTS = 300  # of a rule that is edited; no search could cover a larger one


def edits_by(site: Site, variants: Callable[[Spot], Iterator[Variant]]) -> Iterator[Edit]:
    is_stack_code = uses_stack(site.scheme)
    for at, rule in site.rules.items():
        for spot in spots_in(rule) if len(rule.inside) <= MOST_PARTS else ():
            for change, other in variants(spot):
                if isinstance(other, Call) or not isinstance(spot.holder, Perform):
                    new = spot.put(other)
                    if not is_stack_code or _has_plain_slots(new) or not _has_plain_slots(rule):
                        yield site.changing(change, at, new, spot.part)


def _has_plain_slots(rule: Statement) -> bool:
    """`stack[2]` or `stack[top mod 2]` may happen to be right, but nobody means them."""
    for index in (part.index for part in rule.inside if isinstance(part, StackField)):
        match index:
            case Name() | Binary("+" | "-", Name(), Number()):
                continue
        return False
    return True


def other_references(site: Site) -> Iterator[Edit]:
    return edits_by(site, partial(_of_references, site))


def dropped_parts(site: Site) -> Iterator[Edit]:
    """Tried before any change, or a part too many would be mended by making it idle, as in `x * 1`."""
    yield from map(site.dropping, site.rules)
    yield from edits_by(site, lambda spot: shorter_forms(spot.part))


def without_a_part(edit: Edit) -> Iterator[Edit]:
    """The edit, with its new rule made shorter."""
    for spot in spots_in(edit.new) if edit.new and edit.items else ():
        for _, other in shorter_forms(spot.part) if not isinstance(spot.holder, Perform) else ():
            new = spot.put(other)
            items = tuple(new if item is edit.new else item for item in edit.items or ())
            yield replace(edit, change=Change.REWRITTEN, items=items, new=new)


def small_edits(site: Site) -> Iterator[Edit]:
    yield from other_references(site)
    yield from edits_by(site, lambda spot: variants_of(spot.part, site.stock))


def edits_of_functions(scheme: Scheme, stock: Stock) -> Iterator[Edit]:
    for index, function in enumerate(scheme.functions):
        for spot in spots_in(function.body) if function not in stock.reference.functions else ():
            variants = [*shorter_forms(spot.part), *variants_of(spot.part, stock)]
            if isinstance(spot.part, Name):
                variants += [(Change.ATTRIBUTE, Name(word)) for word in function.parameters]
            for change, other in variants:
                functions = list(scheme.functions)
                functions[index] = replace(function, body=spot.put(other))
                yield Edit(change, scheme=replace(scheme, functions=tuple(functions)), parts=(function,))


def _of_references(site: Site, spot: Spot) -> Iterator[Variant]:
    part = spot.part
    if isinstance(part, StackField):
        fields = (each.name for each in everything_in(site.scheme) if isinstance(each, StackField))
        yield from ((Change.ATTRIBUTE, replace(part, name=name)) for name in dict.fromkeys(fields) if name != part.name)
    if isinstance(part, Number) and isinstance(spot.holder, Binary):
        yield from ((Change.CONSTANT, other) for other in site.inputs if not _cancels(spot, other))
    if spot.holder is None:
        yield from _with_subscripts_exchanged(site, part)
    if not isinstance(part, Attribute | Lexeme | ForeignAttribute | Name):
        return
    is_target = spot.member == "targets"
    others: list[Expression] = site.operands
    if is_target:
        variables = (each for each in (*site.operands, *site.read) if isinstance(each, Name))
        others = [*site.unset, *(each for each in site.assigned if isinstance(each, Attribute)), *variables]
    if isinstance(spot.holder, Binary) and spot.holder.operator in ARITHMETIC:
        yield from ((Change.ATTRIBUTE, Number(number)) for number in site.stock.numbers[1:3])
    for other in dict.fromkeys(others):
        if other != part and not _cancels(spot, other):
            kind = Change.TARGET if is_target else Change.ATTRIBUTE
            yield Change.SUBSCRIPT if _is_other_occurrence(site, part, other) else kind, other


def _with_subscripts_exchanged(site: Site, rule: Statement) -> Iterator[Variant]:
    read = sorted({part.position for part in reads_of(rule) if isinstance(part, Attribute)})
    for one, other in combinations(read, 2):
        if site.names[one] == site.names[other] and one != HEAD:
            yield Change.SUBSCRIPT, substituted(rule, partial(_moved, {one: other, other: one}))


def _moved(positions: dict[int, int], part: Expression) -> Expression:
    return replace(part, position=positions.get(part.position, part.position)) if isinstance(part, Attribute) else part


def _cancels(spot: Spot, operand: Expression) -> bool:
    """`x - x` is a roundabout constant."""
    holder = spot.holder
    return (
        isinstance(holder, Binary)
        and holder.operator in ("-", "/", "div", "mod")
        and operand in (holder.left, holder.right)
    )


def _is_other_occurrence(site: Site, part: Located, other: Expression) -> bool:
    if not isinstance(other, Attribute) or getattr(part, "name", None) != other.name:
        return False
    symbol = site.names[other.position]
    if isinstance(part, ForeignAttribute):
        return part.label.startswith(symbol)
    return isinstance(part, Attribute) and site.names[part.position] == symbol


def shorter_forms(part: Located) -> Iterator[Variant]:
    others: Iterable[Located] = ()
    match part:
        case Binary(_, one, other) | Conditional(_, one, other):
            others = (one, other)
        case Index(container):
            others = (container,)
        case Call(function, arguments):
            others = (*(Call(function, fewer) for fewer in _one_fewer(arguments)), *arguments)
        case ListOf(items):
            others = map(ListOf, _one_fewer(items))
        case If(_, then, otherwise):
            others = (
                *(replace(part, then=fewer) for fewer in _one_fewer(then)),
                *(replace(part, otherwise=fewer) for fewer in _one_fewer(otherwise)),
                *(branch[0] for branch in (then, otherwise) if len(branch) == 1),
            )
    return ((Change.PART_DROPPED, other) for other in others)


def variants_of(part: Located, stock: Stock) -> Iterator[Variant]:
    """Those that do not depend on the production."""
    match part:
        case Number(value):
            near = (value + 1, value - 1, *stock.numbers, *range(3, 6), *([value * 10] if value < 1 else []))
            yield from ((Change.CONSTANT, Number(n)) for n in dict.fromkeys(near) if n >= 0 and n != value)
            yield Change.CONSTANT, Unary("-", Number(value or 1))
        case Boolean(value):
            yield Change.CONSTANT, Boolean(not value)
        case Text(value):
            yield from ((Change.TEXT, Text(other)) for other in _other_texts(value, stock) if other != value)
        case Name(word):
            yield from ((Change.CONSTANT, Name(other)) for other in stock.words if other != word)
        case Unary(_, operand):
            yield Change.OPERATOR, operand
        case Binary():
            yield from _of_operation(part, stock)
        case Call():
            yield from _of_call(part, stock)
        case ListOf(items):
            yield from ((Change.ORDER, ListOf(others)) for others in _reordered(items))
        case Conditional(test, then, otherwise):
            yield Change.ORDER, Conditional(test, otherwise, then)
        case If(test, then, otherwise):
            yield Change.ORDER, If(test, otherwise, then, span=part.span)
            yield from ((Change.ORDER, replace(part, then=others)) for others in _reordered(then))
            yield from ((Change.ORDER, replace(part, otherwise=others)) for others in _reordered(otherwise))


def _other_texts(value: str, stock: Stock) -> Iterator[str]:
    others = [*stock.texts, *stock.words, *stock.answer_marks, *stock.answer_words, "", " "]
    others += [value.replace(word, other) for word in WORD.findall(value)[:3] for other in stock.answer_words]
    for at in range(len(value) + 1) if len(value) > 1 else ():
        before, here, after = value[:at], value[at : at + 1], value[at + 1 :]
        others.append(before + after)
        if not here.isalpha():
            marks = (*stock.answer_marks, *("01" if here.isdigit() else ""))
            others += [before + mark + rest for mark in marks for rest in (after, here + after)]
    return iter(dict.fromkeys(others))


def _of_operation(part: Binary, stock: Stock) -> Iterator[Variant]:
    operator, left, right = part.operator, part.left, part.right
    family = next((each for each in (COMPARISONS, CONNECTIVES) if operator in each), COMPUTING)
    for other in family:
        if other != operator and (family is not COMPUTING or other in stock.operators or operator in PRODUCTS):
            yield Change.OPERATOR, Binary(other, left, right)
    for name in _combining(stock) if family is COMPUTING else ():
        yield Change.OPERATOR, Call(name, (left, right))
    yield Change.ORDER, Binary(operator, right, left)
    yield from _regrouped(part, family, stock.operators if family is COMPUTING else family)
    row = _operands_in_a_row(part)
    for at in range(len(row) - 1) if len(row) > 2 else ():
        yield Change.ORDER, reduce(partial(Binary, operator), _swapped(row, at, len(row) - 1))
    if isinstance(left, Binary) and left.operator != operator:
        yield Change.ORDER, Binary(operator, Binary(left.operator, left.left, right), left.right)


def _regrouped(
    part: Binary, family: Sequence[BinaryOperator], operators: Sequence[BinaryOperator]
) -> Iterator[Variant]:
    """Brackets left out; or an operator typed for another, which also changes how its neighbours group."""

    def pairs(one: BinaryOperator, two: BinaryOperator) -> Iterator[tuple[Change, BinaryOperator, BinaryOperator]]:
        if not one == two == "||":
            yield Change.GROUPING, one, two
        yield from ((Change.OPERATOR, other, two) for other in operators if other != one)
        yield from ((Change.OPERATOR, one, other) for other in operators if other != two)

    left, right = part.left, part.right
    if isinstance(left, Binary) and left.operator in family:
        for change, one, two in pairs(left.operator, part.operator):
            yield change, Binary(one, left.left, Binary(two, left.right, right))
    if isinstance(right, Binary) and right.operator in family:
        for change, one, two in pairs(part.operator, right.operator):
            yield change, Binary(two, Binary(one, left, right.left), right.right)
    if isinstance(left, Call):
        for at, argument in enumerate(given := left.arguments):
            inside = Binary(part.operator, argument, right)
            yield Change.GROUPING, Call(left.function, (*given[:at], inside, *given[at + 1 :]))
    if isinstance(left, Unary):
        yield Change.GROUPING, Unary(left.operator, Binary(part.operator, left.operand, right))


def _of_call(call: Call, stock: Stock) -> Iterator[Variant]:
    builtin = BUILTINS.get(call.function)
    others = [name for name, count in stock.functions if count == len(call.arguments)]
    others += [builtin.confused_with] if builtin and builtin.confused_with else []
    yield from (
        (Change.FUNCTION, Call(name, call.arguments)) for name in dict.fromkeys(others) if name != call.function
    )
    yield from ((Change.ORDER, Call(call.function, arguments)) for arguments in _reordered(call.arguments))
    for operator in stock.operators if call.function in _combining(stock) and len(call.arguments) == 2 else ():
        yield Change.FUNCTION, Binary(operator, *call.arguments)
    for at, inside in enumerate(call.arguments):
        if isinstance(inside, Binary):
            shorter = Call(call.function, (*call.arguments[:at], inside.left, *call.arguments[at + 1 :]))
            yield Change.GROUPING, Binary(inside.operator, shorter, inside.right)


def _combining(stock: Stock) -> list[str]:
    """The functions that are used as an operator is, such as `max`."""
    return [name for name, count in stock.functions if count == 2 and name in BUILTINS and BUILTINS[name].commutative]


def _reordered(parts: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    return (_swapped(parts, *pair) for pair in combinations(range(len(parts)), 2))


def _one_fewer(parts: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    return ((*parts[:at], *parts[at + 1 :]) for at in range(len(parts)))


def _swapped(parts: Sequence[Any], one: int, other: int) -> tuple[Any, ...]:
    swapped = list(parts)
    swapped[one], swapped[other] = parts[other], parts[one]
    return tuple(swapped)


def _operands_in_a_row(part: Binary) -> list[Expression]:
    """Of `a || b || c`, the three."""
    left = part.left
    before = _operands_in_a_row(left) if isinstance(left, Binary) and left.operator == part.operator else [left]
    return [*before, part.right]
