"""Builds an action's tree as Lark reduces, one method a rule of actions.lark."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import cast

from lark import Token, Transformer, v_args

from grader.builtins.registry import BUILTINS, RESERVED
from grader.notation import actions
from grader.notation.actions import Binary, BinaryOperator, Call, Expression, ForeignAttribute, Name, Statement, Target
from grader.notation.faults import unreadable
from grader.notation.patterns import label_of
from grader.notation.rules.words import KEYWORDS, Word, through
from grader.spelling import did_you_mean

Statements = tuple[Statement, ...]

_OPERATORS = {"×": "*", "·": "*", "÷": "/", "%": "mod", "**": "^", "↑": "^", "|": "||", "∨": "or", "≤": "<=", "≥": ">="}
_OPERATORS |= {"&&": "and", "&": "and", "∧": "and", "=": "==", "===": "==", "≡": "==", "<>": "!=", "≠": "!="}
_OPERATORS |= {"•": "*", "且": "and", "或": "or"}
_CALLED_BARE = {name for name, builtin in BUILTINS.items() if builtin.changes and builtin.takes(0)}  # as statements
_TABLE_METHODS = {"put": "enter", "get": "lookup"}  # of the Dragon Book's current symbol table, `top`


@dataclass(frozen=True)
class Field(actions.Located):
    """`x.f` where x is no symbol. It makes sense only as the method of a call."""

    owner: Expression
    name: str


def _word(token: Token) -> Word:
    return cast(Word, token.value)


def _operator(text: str) -> BinaryOperator:
    return cast(BinaryOperator, _OPERATORS.get(text, text.lower()))


def _binary(operator: str, left: Expression, right: Expression) -> Expression:
    return Binary(_operator(operator), left, right, span=through(left.span, right.span))


def _names_top(index: Expression) -> bool:
    while isinstance(index, Binary):
        index = index.left
    return isinstance(index, Name) and index.word in ("top", "ntop")


def _target(written: Expression) -> Target:
    match written:
        case Name() | ForeignAttribute() | actions.StackField():
            return written
        case Call(function=name, arguments=[Name(word=label)]):
            return ForeignAttribute(label_of(label), name, span=written.span)
    raise unreadable(written.span, "bad-target")


@v_args(inline=True)
class ActionBuilder(Transformer[Token, Statements]):
    def statements(self, *groups: Statements) -> Statements:
        return tuple(statement for group in groups for statement in group)

    def block(self, _open: Token, statements: Statements, _close: Token) -> Statements:
        return statements

    def assign(self, *sides: Expression) -> Statements:
        *targets, value = sides
        span = through(targets[0].span, value.span)
        if isinstance(entry := targets[0], actions.Index) and len(targets) == 1:
            targets, value = [entry.container], Call("put", (entry.container, entry.key, value), span=span)
        return (actions.Assign(tuple(map(_target, targets)), value, span=span),)

    def update(self, target: Expression, sign: Token, value: Expression) -> Statements:
        return self.assign(target, _binary(sign[:-1], target, value))

    def step(self, target: Expression, sign: Token) -> Statements:
        return self.assign(target, _binary(sign[0], target, actions.Number(1, span=_word(sign).span)))

    def perform(self, call: Expression) -> Statements:
        match call:
            case Call(function=".append" | ".put" | ".add", arguments=[owner, *_]):
                return self.assign(owner, replace(call, function=call.function.replace("add", "append")))
            case Call():
                return (actions.Perform(call, span=call.span),)
            case Name(word=word) if word.lower() in _CALLED_BARE:
                return (actions.Perform(Call(word, span=call.span), span=call.span),)
            case Name(word=word) if re.fullmatch(r"new L\d", word):
                return self.assign(replace(call, word=word.removeprefix("new ")), Call("newlabel", span=call.span))
            case Name(word=word):
                raise unreadable(call.span, "lone-word", *did_you_mean(word, [*KEYWORDS, *RESERVED]), word=word)
        raise unreadable(call.span, "lone-value")

    def choice(self, keyword: Token, test: Expression, then: Statements, otherwise: Statements = ()) -> Statements:
        last = (test, *then, *otherwise)[-1]
        return (actions.If(test, then, otherwise, span=through(_word(keyword).span, last.span)),)

    def condition(self, keyword: Token, test: Expression) -> Statements:
        return (actions.Condition(test, span=through(_word(keyword).span, test.span)),)

    def ternary(self, test: Expression, then: Expression, otherwise: Expression) -> Expression:
        return actions.Conditional(test, then, otherwise, span=through(test.span, otherwise.span))

    def conditional(self, keyword: Token, test: Expression, then: Expression, otherwise: Expression) -> Expression:
        return actions.Conditional(test, then, otherwise, span=through(_word(keyword).span, otherwise.span))

    def binary(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return _binary(str(operator), left, right)

    def shift(self, value: Expression, sign: Token, places: Expression) -> Expression:
        power = _binary("^", actions.Number(2, span=_word(sign).span), places)
        return _binary("*" if sign == "<<" else "div", value, power)

    def range(self, low: Expression, dots: Token, high: Expression) -> Expression:
        """The bounds in `array(1..10, t)` are only ever printed."""
        return _binary("||", _binary("||", low, self.text(dots)), high)

    def unary(self, operator: Token, operand: Expression) -> Expression:
        span = through(_word(operator).span, operand.span)
        return operand if operator == "+" else actions.Unary("-" if operator == "-" else "not", operand, span=span)

    def comparisons(self, *chain: Expression | Token) -> Expression:
        """`a < b < c` is `a < b and b < c`."""
        operands, signs = cast(tuple[Expression, ...], chain[::2]), map(str, chain[1::2])
        if any(_has_chain(operand) for operand in operands[1:-1]):
            raise unreadable(operands[0].span, "nested-chains")
        return reduce(lambda left, right: _binary("and", left, right), map(_binary, signs, operands, operands[1:]))

    def number(self, token: Token) -> Expression:
        value = Fraction(str(token)) if "." in token else Fraction(int(token))
        return actions.Number(value.numerator if value.denominator == 1 else value, span=_word(token).span)

    def text(self, token: Token) -> Expression:
        return actions.Text(str(token), span=_word(token).span)

    def name(self, token: Token) -> Expression:
        return Name(label_of(str(token)), span=_word(token).span)

    def empty_map(self, token: Token) -> Expression:
        return actions.EmptyMap(span=_word(token).span)

    def group(self, opener: Token, inner: Expression, closer: Token) -> Expression:
        return replace(inner, span=through(_word(opener).span, _word(closer).span))

    def arguments(self, *items: Expression) -> tuple[Expression, ...]:
        return items

    def list_of(self, opener: Token, items: tuple[Expression, ...], closer: Token) -> Expression:
        return actions.ListOf(items, span=through(_word(opener).span, _word(closer).span))

    def call(self, callee: Expression | Field, _: Token, arguments: tuple[Expression, ...], end: Token) -> Expression:
        """A method's name keeps its dot, and its owner becomes the first argument."""
        span = through(callee.span, _word(end).span)
        match callee:
            case Name(word=function):
                return Call(function, arguments, span=span)
            case ForeignAttribute(label="top", name=method) if method in _TABLE_METHODS:
                return Call(_TABLE_METHODS[method], arguments, span=span)
            case ForeignAttribute(label="Math" | "math", name=function):
                return Call(function, arguments, span=span)
            case ForeignAttribute(label=owner, name=method) if method in (*RESERVED, "add"):
                return Call(f".{method}", (Name(owner, span=callee.span), *arguments), span=span)
            case Field(owner=ForeignAttribute(label="System", name="out"), name=method):
                return Call(method, arguments, span=span)
            case Field(owner=holder, name=method):
                return Call(f".{method}", (holder, *arguments), span=span)
        raise unreadable(callee.span, "not-a-function")

    def index(self, container: Expression, _open: Token, key: Expression, closer: Token) -> Expression:
        span = through(container.span, _word(closer).span)
        if isinstance(container, Name) and _names_top(key):
            return actions.StackField(key, container.word, span=span)
        return actions.Index(container, key, span=span)

    def field(self, owner: Expression, token: Token) -> Expression | Field:
        name, span = str(token), through(owner.span, _word(token).span)
        match owner:
            case Name(word=label):
                return ForeignAttribute(label_of(label), name, span=span)
            case actions.Text(value=spelling):
                return ForeignAttribute(f"'{spelling}'", name, span=span)
            case actions.StackField(index=index) | actions.Index(container=Name(word="stack"), key=index):
                return actions.StackField(index, name, span=span)
            case actions.Index(container=Name(word=symbol), key=actions.Number(value=subscript)):
                return ForeignAttribute(label_of(f"{symbol}_{subscript}"), name, span=span)
            case actions.Index(container=actions.Text(value=spelling), key=actions.Number(value=subscript)):
                return ForeignAttribute(f"'{spelling}'{subscript}", name, span=span)
        return Field(owner, name, span=span)


def _has_chain(operand: Expression) -> bool:
    """A chain repeats its inner operands, so chains within them would double the tree at each level."""
    return any(isinstance(part, Binary) and part.operator == "and" for part in actions.walk(operand))
