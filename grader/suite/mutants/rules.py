"""Mutants with one slip inside a rule: an operator, a constant, the order of operands, a subscript."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from grader.builtins.registry import BUILTINS
from grader.diagnostics import Span
from grader.notation.actions import (
    Assign,
    Attribute,
    Binary,
    BinaryOperator,
    Boolean,
    Call,
    Condition,
    Conditional,
    If,
    Lexeme,
    Located,
    Name,
    Number,
    Perform,
    Text,
    Unary,
    walk,
)
from grader.notation.scheme import Alternative, Scheme
from grader.suite.mutants.model import Mutant, Mutation, changing
from grader.suite.reference.constants import everything_in

Part = TypeVar("Part", bound=Located)
Slip = tuple[Mutation, Located]

OTHER_OPERATORS: dict[BinaryOperator, tuple[BinaryOperator, ...]] = {
    "+": ("-", "*"),
    "-": ("+",),
    "*": ("+",),
    "/": ("*", "div"),
    "div": ("/", "mod"),
    "mod": ("div",),
    "^": ("*",),
    "and": ("or",),
    "or": ("and",),
    "==": ("!=", "<=", ">="),
    "!=": ("==",),
    "<": ("<=", ">="),
    "<=": ("<", ">"),
    ">": (">=", "<="),
    ">=": (">", "<"),
}
COMMUTATIVE = frozenset({"*", "==", "!=", "and", "or"})
STACK_WORDS = frozenset({"top", "ntop"})


@dataclass(frozen=True)
class _Habits:
    """What the whole scheme tells of which slips are possible."""

    attributes: dict[str, list[str]]  # by symbol
    joins_text: bool
    constructors: dict[str, int]  # of terms, each with its number of arguments


def rule_mutants(scheme: Scheme) -> Iterator[Mutant]:
    habits = _Habits(_attributes_by_symbol(scheme), _may_join_text(scheme), _constructors(scheme))
    for index, alternative in enumerate(scheme.alternatives):
        slips = _Slips(alternative, habits)
        for kind, span, changed in _variants(alternative, slips.of):
            yield changing(kind, scheme, index, changed, span or alternative.span)
    for index, function in enumerate(scheme.functions):
        for kind, span, other in _variants(function, _slips_of_values):
            functions = (*scheme.functions[:index], other, *scheme.functions[index + 1 :])
            yield Mutant(kind, replace(scheme, functions=functions), span=span)


def _variants(whole: Part, slips: Callable[[Located], Iterator[Slip]]) -> Iterator[tuple[Mutation, Span | None, Part]]:
    """The whole with one slip somewhere inside it. The targets of assignments stay as they are."""
    for member in fields(whole):
        value = getattr(whole, member.name)
        items = value if isinstance(value, tuple) else (value,)
        for place, item in enumerate(items):
            if not isinstance(item, Located) or member.name == "targets" or _is_unseen(whole, place):
                continue
            own = [(kind, item.span, other) for kind, other in slips(item)]
            for kind, span, other in (*own, *_variants(item, slips)):
                if isinstance(whole, Perform) and not isinstance(other, Call):
                    continue
                changed: Any = (*items[:place], other, *items[place + 1 :]) if isinstance(value, tuple) else other
                yield kind, span, replace(whole, **{member.name: changed})


def _is_unseen(whole: Located, place: int) -> bool:
    """A leaf prints as its last argument, and `error` ends the run whatever it says."""
    if not isinstance(whole, Call):
        return False
    return whole.function == "error" or (whole.function == "mkleaf" and place < len(whole.arguments) - 1)


def _slips_of_values(part: Located) -> Iterator[Slip]:
    match part:
        case Number(value):
            others = (value + 1, value - 1) if value >= 1 else (value + 1,)
            yield from ((Mutation.CONSTANT, Number(other)) for other in others)
        case Text(value):
            yield Mutation.CONSTANT, Text(value + "?")
        case Boolean(value):
            yield Mutation.CONSTANT, Boolean(not value)
        case Unary(_, operand):
            yield Mutation.OPERATOR, operand
        case Binary():
            yield from _slips_of_operator(part)
        case Call():
            yield from _slips_of_call(part)
            if part.function in BUILTINS and BUILTINS[part.function].may_be_forgotten:
                yield from ((Mutation.DROPPED_OPERAND, argument) for argument in part.arguments)
        case Conditional() | If():
            yield from ((Mutation.BRANCH, replace(part, test=Boolean(value))) for value in (True, False))
            yield from ((Mutation.BRANCH, other) for other in _tests_reordered(part))
        case Condition():
            yield Mutation.BRANCH, Condition(Boolean(False))


def _tests_reordered(outer: Located) -> Iterator[Located]:
    """The inner of two tests made first, as when equal types are let through before they are known to be numbers."""
    match outer:
        case Conditional(first, Conditional(second, both, only_first), neither):
            yield Conditional(second, both, Conditional(first, only_first, neither))
        case If(first, (If(second, both_do, only_first_does),), neither_does):
            yield If(second, both_do, (If(first, only_first_does, neither_does),))
    match outer:
        case Conditional(first, then, Conditional(second, other, neither)):
            yield Conditional(second, other, Conditional(first, then, neither))
        case If(first, first_does, (If(second, second_does, neither_does),)):
            yield If(second, second_does, (If(first, first_does, neither_does),))


def _slips_of_operator(part: Binary) -> Iterator[Slip]:
    yield from ((Mutation.OPERATOR, replace(part, operator=other)) for other in OTHER_OPERATORS.get(part.operator, ()))
    if part.operator not in COMMUTATIVE:
        yield Mutation.OPERAND_ORDER, replace(part, left=part.right, right=part.left)
    if part.operator in ("+", "-", "*", "/", "||", "and", "or"):
        yield from ((Mutation.DROPPED_OPERAND, kept) for kept in (part.left, part.right))


def _slips_of_call(call: Call) -> Iterator[Slip]:
    builtin = BUILTINS.get(call.function)
    if builtin and builtin.confused_with:
        yield Mutation.OPERATOR, replace(call, function=builtin.confused_with)
    if not (builtin and builtin.commutative) and call.function != "error":
        given = call.arguments
        for place in range(len(given) - 1):
            swapped = (*given[:place], given[place + 1], given[place], *given[place + 2 :])
            yield Mutation.OPERAND_ORDER, replace(call, arguments=swapped)
        # The operands on either side of an operator, as in gen(t, '=', a, '-', b).
        for place in range(len(given) - 2):
            if isinstance(given[place + 1], Text) and not isinstance(given[place], Text):
                swapped = (*given[:place], given[place + 2], given[place + 1], given[place], *given[place + 3 :])
                yield Mutation.OPERAND_ORDER, replace(call, arguments=swapped)


def _partly_compared(test: Binary, constructors: dict[str, int]) -> Iterator[Located]:
    """Terms compared by their heads alone, or by one argument, as when the sizes of two arrays are not looked at."""
    heads = Call("head", (test.left,)), Call("head", (test.right,))
    yield Binary(test.operator, *heads)
    for constructor, count in constructors.items():
        both = Binary("and", Binary("==", heads[0], Name(constructor)), Binary("==", heads[1], Name(constructor)))
        for place in map(Number, range(1, count + 1)) if count > 1 else ():
            arguments = Call("arg", (test.left, place)), Call("arg", (test.right, place))
            yield Conditional(both, Binary(test.operator, *arguments), test)


class _Slips:
    """Adds the slips that depend on the production: another occurrence, another attribute, another local."""

    def __init__(self, alternative: Alternative, habits: _Habits) -> None:
        self._names = [symbol.name for symbol in alternative.symbols]
        self._habits = habits
        targets = [target for part in walk(alternative) if isinstance(part, Assign) for target in part.targets]
        self._assigned = {target for target in targets if isinstance(target, Attribute)}
        self._locals = list(dict.fromkeys(target.word for target in targets if isinstance(target, Name)))

    def of(self, part: Located) -> Iterator[Slip]:
        is_sum = isinstance(part, Binary) and part.operator == "+" and not self._habits.joins_text
        yield from (slip for slip in _slips_of_values(part) if not (is_sum and slip[0] is Mutation.OPERAND_ORDER))
        match part:
            case Binary("==" | "!=", Attribute(), Attribute()) if self._habits.constructors:
                yield from ((Mutation.OPERATOR, other) for other in _partly_compared(part, self._habits.constructors))
            case Attribute():
                yield from ((Mutation.SUBSCRIPT, other) for other in self._mistaken_for(part))
            case Lexeme(position):
                twins = (other for other, name in enumerate(self._names) if name == self._names[position])
                yield from ((Mutation.SUBSCRIPT, Lexeme(other)) for other in twins if other != position)
            case Name(word) if word in self._locals:
                yield from ((Mutation.SUBSCRIPT, Name(other)) for other in self._locals if other != word)
            case Name(word) if word not in STACK_WORDS:
                yield Mutation.CONSTANT, Name(word + "2")

    def _mistaken_for(self, read: Attribute) -> list[Attribute]:
        """Left out are those that this production sets: most are not known yet, and any input shows that."""
        symbol = self._names[read.position]
        others = [
            *(Attribute(place, read.name) for place, name in enumerate(self._names) if read.name in self._of(name)),
            *(Attribute(read.position, name) for name in self._of(symbol)),
        ]
        return [other for other in others if other != read and (other not in self._assigned or read in self._assigned)]

    def _of(self, symbol: str) -> list[str]:
        return self._habits.attributes.get(symbol, [])


def _may_join_text(scheme: Scheme) -> bool:
    """Whether a `+` may stand between texts, where it does not commute."""
    for part in everything_in(scheme):
        match part:
            case (
                Binary("+", Text(), _) | Binary("+", _, Text()) | Assign(_, Text() | Lexeme() | Attribute(_, "lexeme"))
            ):
                return True
    return False


def _constructors(scheme: Scheme) -> dict[str, int]:
    known = BUILTINS.keys() | {function.name for function in scheme.functions}
    calls = (part for part in everything_in(scheme) if isinstance(part, Call))
    return {call.function: len(call.arguments) for call in calls if call.function not in known}


def _attributes_by_symbol(scheme: Scheme) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for alternative in scheme.alternatives:
        for part in walk(alternative):
            if isinstance(part, Attribute):
                found.setdefault(alternative.symbols[part.position].name, []).append(part.name)
    return {symbol: list(dict.fromkeys(names)) for symbol, names in found.items()}
