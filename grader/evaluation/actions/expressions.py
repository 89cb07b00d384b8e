"""Expressions compiled to closures, once a scheme. No text of the scheme ever reaches Python's own compiler."""

from collections.abc import Callable, Generator, Mapping
from typing import Protocol

from grader.builtins.entry import Implementation
from grader.builtins.registry import BUILTINS
from grader.evaluation.actions.frames import MACHINE, Evaluate, Frame
from grader.evaluation.actions.machine import Machine
from grader.messages import Message, message
from grader.notation.actions import (
    Attribute,
    Binary,
    Boolean,
    Call,
    Conditional,
    EmptyMap,
    Expression,
    ForeignAttribute,
    Index,
    Lexeme,
    ListOf,
    Name,
    Number,
    StackField,
    Text,
    Unary,
    walk,
)
from grader.notation.scheme import Function
from grader.values.limits import Fault, Limit
from grader.values.model import Items, Map, Term, Value
from grader.values.numbers import admit
from grader.values.operators import BINARY, index, is_true, negate
from grader.values.text import BLANK, LINE, edged

Reference = Name | Attribute | Lexeme | ForeignAttribute | StackField
_TESTS = frozenset({"and", "or", "==", "!=", "<", "<=", ">", ">="})


class Scope(Protocol):
    """What names mean in one production, or in one function."""

    def reader(self, reference: Reference, /) -> Evaluate: ...


def constant(word: str) -> Value:
    # The textbook's `label || L1` is an instruction, so the word starts a line.
    return edged(word, LINE, BLANK) if word == "label" else word


class Expressions:
    def __init__(self, scope: Scope, functions: "Functions") -> None:
        self._scope, self._functions = scope, functions

    def compile(self, expression: Expression) -> Evaluate:
        match expression:
            case Text(value=fixed) | Boolean(value=fixed):
                return lambda frame: fixed
            case Number(value=int(whole)):
                return lambda frame: whole if whole <= frame[MACHINE].ordinary else admit(whole, frame[MACHINE])
            case Number(value=number):
                return lambda frame: admit(number, frame[MACHINE])
            case Name() | Attribute() | Lexeme() | ForeignAttribute() | StackField():
                return self._scope.reader(expression)
        if choice := as_choice(expression):
            test, then, otherwise = map(self.compile, (choice.test, choice.then, choice.otherwise))
            return lambda frame: then(frame) if is_true(test(frame)) else otherwise(frame)
        return self._applied(*_operation(expression, self._functions))

    def call_statement(self, call: Call) -> Evaluate:
        return self._applied(_callee(call, self._functions, as_statement=True), call.arguments)

    def _applied(self, operate: Implementation, operands: tuple[Expression, ...]) -> Evaluate:
        compiled = [self.compile(operand) for operand in operands]
        match compiled:
            case [only]:
                return lambda frame: operate(frame[MACHINE], only(frame))
            case [left, right]:
                return lambda frame: operate(frame[MACHINE], left(frame), right(frame))
        return lambda frame: operate(frame[MACHINE], *[operand(frame) for operand in compiled])


# A function's body, suspended at each call of a `def` function and resumed with the result.
_Suspended = Generator[tuple[str, list[Value]], Value, Value]
_Body = Callable[[Frame], _Suspended]


class Functions:
    """The `def` functions. They call one another on a stack of ours, so their depth is not Python's."""

    def __init__(self, functions: tuple[Function, ...], scope_of: Callable[[Function], Scope]) -> None:
        self.definitions: Mapping[str, Function] = {function.name: function for function in functions}
        self._scope_of = scope_of
        self._bodies: dict[str, tuple[_Body, int]] = {}

    def call(self, machine: Machine, name: str, arguments: list[Value]) -> Value:
        calls = [self._enter(machine, name, arguments)]
        result: Value | None = None
        while True:
            try:
                name, arguments = next(calls[-1]) if result is None else calls[-1].send(result)
            except StopIteration as finished:
                calls.pop()
                returned: Value = finished.value
                if not calls:
                    return returned
                result = returned
                continue
            if len(calls) >= machine.limits.depth:
                problem = message("evaluation.depth-limit", function=name, limit=machine.limits.depth)
                raise Fault("step-limit", problem, limit=Limit.STEPS)
            calls.append(self._enter(machine, name, arguments))
            result = None

    def _enter(self, machine: Machine, name: str, arguments: list[Value]) -> _Suspended:
        function = self.definitions[name]
        if len(arguments) != len(function.parameters):
            raise Fault("wrong-arguments", _arity(name, len(arguments), f"{name}({', '.join(function.parameters)})"))
        if name not in self._bodies:
            plain = Expressions(self._scope_of(function), self)
            self._bodies[name] = self._suspendable(function.body, plain), sum(1 for _ in walk(function.body))
        body, cost = self._bodies[name]
        machine.spend(cost)
        return body([*arguments, machine])

    def _suspendable(self, expression: Expression, plain: Expressions) -> _Body:
        if not any(isinstance(part, Call) and part.function in self.definitions for part in walk(expression)):
            evaluate = plain.compile(expression)

            def at_once(frame: Frame) -> _Suspended:
                yield from ()
                return evaluate(frame)

            return at_once
        if choice := as_choice(expression):
            test, then, otherwise = (
                self._suspendable(part, plain) for part in (choice.test, choice.then, choice.otherwise)
            )

            def choose(frame: Frame) -> _Suspended:
                return (yield from (then if is_true((yield from test(frame))) else otherwise)(frame))

            return choose
        operate, operands = _operation(expression, self)
        bodies = [self._suspendable(operand, plain) for operand in operands]

        def apply(frame: Frame) -> _Suspended:
            values = []
            for body in bodies:
                values.append((yield from body(frame)))
            if isinstance(expression, Call) and expression.function in self.definitions:
                return (yield expression.function, values)
            return operate(frame[MACHINE], *values)

        return apply


def as_choice(expression: Expression) -> Conditional | None:
    """The conditional that an expression amounts to, if it may leave an operand unevaluated."""
    match expression:
        case Conditional():
            return expression
        case Binary(operator="and"):
            return Conditional(expression.left, _truth_of(expression.right), Boolean(False))
        case Binary(operator="or"):
            return Conditional(expression.left, Boolean(True), _truth_of(expression.right))
        case Binary(operator="||") if is_test(expression):
            return Conditional(expression.left, Boolean(True), expression.right)
    return None


def _truth_of(expression: Expression) -> Expression:
    return expression if is_test(expression) else Conditional(expression, Boolean(True), Boolean(False))


def is_test(expression: Expression) -> bool:
    """Whether its very form makes the expression a boolean."""
    while isinstance(expression, Binary) and expression.operator == "||":
        if not is_test(expression.right):
            return False
        expression = expression.left
    return isinstance(expression, Boolean) or (
        isinstance(expression, Binary | Unary) and (expression.operator in _TESTS or expression.operator == "not")
    )


def _operation(expression: Expression, functions: Functions) -> tuple[Implementation, tuple[Expression, ...]]:
    """What an expression that evaluates all its operands does with them, and those operands."""
    match expression:
        case Unary(operator="-"):
            return negate, (expression.operand,)
        case Unary():
            return lambda machine, operand: not is_true(operand), (expression.operand,)
        case Binary():
            return BINARY[expression.operator], (expression.left, expression.right)
        case Index():
            return index, (expression.container, expression.key)
        case ListOf():
            return lambda machine, *items: Items(list(items)), expression.items
        case EmptyMap():
            return lambda machine: Map({}), ()
        case Call():
            return _callee(expression, functions), expression.arguments
    return _failing("unknown-symbol", message("evaluation.attribute-in-function")), ()


def _callee(call: Call, functions: Functions, *, as_statement: bool = False) -> Implementation:
    name, count = call.function, len(call.arguments)
    if name in functions.definitions:
        return lambda machine, *arguments: functions.call(machine, name, list(arguments))
    builtin = BUILTINS.get(name)
    if builtin is None:
        return lambda machine, *arguments: Term(name, arguments)
    if not builtin.takes(count):
        return _failing("wrong-arguments", _arity(name, count, builtin.usage))
    return (builtin.perform if as_statement else None) or builtin.evaluate


def _arity(name: str, count: int, usage: str) -> Message:
    return message("evaluation.wrong-arguments", function=name, count=count, usage=usage)


def _failing(code: str, problem: Message) -> Implementation:
    """A fault shows only on an input that reaches it."""

    def fail(machine: Machine, *arguments: Value) -> Value:
        raise Fault(code, problem)

    return fail
