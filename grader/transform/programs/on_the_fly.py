"""Printing a main attribute on the fly, in place of building it: section 5.5.2 of the Dragon Book.

It can be done if every rule for that attribute joins the main attributes of the body's nonterminals in their own
order, with other pieces between them that are known by the time the parser gets there.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from grader.analysis.access import assigned_in
from grader.analysis.rules import rule_of
from grader.builtins.typed import Type
from grader.diagnostics import Unusable
from grader.messages import Message, message
from grader.notation.actions import (
    HEAD,
    Assign,
    Attribute,
    Binary,
    Call,
    Expression,
    If,
    Located,
    Name,
    Perform,
    Statement,
)
from grader.notation.printer import show_expression
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.programs.operators import WRITE
from grader.transform.refusal import refusal
from grader.transform.rewriting import Step, steps_of, variables_in, with_alternatives, with_steps

TypeOf = Callable[[Expression, int], Type]


def printing_on_the_fly(scheme: Scheme, main: str, type_of: TypeOf) -> Scheme:
    """`main` is an attribute of the start symbol. Afterwards no rule sets it, nor those that it was made of."""
    mains = {scheme.grammar.start: main}
    pending = [scheme.grammar.start]
    while pending:
        for index in scheme.grammar.alternatives[pending.pop()]:
            for symbol, name in _Production(scheme, index, mains, type_of).sources():
                if symbol not in mains:
                    mains[symbol] = name
                    pending.append(symbol)
    indexes = range(len(scheme.alternatives))
    return with_alternatives(scheme, [_Production(scheme, index, mains, type_of).printing() for index in indexes])


class _Production:
    def __init__(self, scheme: Scheme, index: int, mains: dict[str, str], type_of: TypeOf) -> None:
        self._scheme, self._index, self._type_of = scheme, index, type_of
        self._alternative = alternative = scheme.alternatives[index]
        self._steps = steps_of(alternative)
        self._own = Attribute(HEAD, mains.get(alternative.head.name, ""))
        body = enumerate(alternative.symbols[1:], 1)
        self._parts = [Attribute(position, mains[symbol.name]) for position, symbol in body if symbol.name in mains]
        self._rule = next((s for s in self._steps if isinstance(s, Assign) and s.targets == (self._own,)), None)

    def sources(self) -> Iterator[tuple[str, str]]:
        """The nonterminals' attributes that are main too: those of its name, or any that the root's joins."""
        for piece in self._pieces(self._rule.value) if self._rule else ():
            if isinstance(piece, Attribute) and piece.position != HEAD and piece not in assigned_in(self._steps):
                symbol = self._alternative.symbols[piece.position].name
                is_main = piece.name == self._own.name or self._alternative.head.name == self._scheme.grammar.start
                if is_main and self._scheme.grammar.is_nonterminal(symbol):
                    yield symbol, piece.name

    def printing(self) -> Alternative:
        if not self._parts:
            return with_steps(self._alternative, map(self._written, self._steps))
        rule = self._rule
        pieces = list(self._pieces(rule.value)) if rule else []
        if rule is None or [piece for piece in pieces if piece in self._parts] != self._parts:
            shown = tuple(self._shown(part) for part in self._parts)
            raise self._refusal(message("transform.fly-order", parts=shown), rule or self._alternative)
        self._check_unread([*(step for step in self._steps if step is not rule), *self._others(pieces)])
        body, position = list[Step](), 0
        for place, step in enumerate(self._steps):
            position += isinstance(step, Symbol)
            part = next((part for part in self._parts if part.position == position), None)
            if isinstance(step, Symbol) and part:
                count = pieces.index(part)
                body += [self._early(piece, position, self._steps[place:]) for piece in pieces[:count]]
                del pieces[: count + 1]
            body += map(_write, pieces) if step is rule else [step]
        return with_steps(self._alternative, body)

    def _others(self, pieces: list[Expression]) -> list[Expression]:
        return [piece for piece in pieces if piece not in self._parts]

    def _pieces(self, expression: Expression) -> Iterator[Expression]:
        match expression:
            case Binary("||" | "+", left, right) if self._type_of(expression, self._index) is Type.TEXT:
                yield from self._pieces(left)
                yield from self._pieces(right)
            case _:
                yield expression

    def _written(self, step: Step) -> Step:
        """With no other main attribute to wait for, the value is printed where it was assigned."""
        return step if isinstance(step, Symbol) else self._written_statement(step)

    def _written_statement(self, statement: Statement) -> Statement:
        if isinstance(statement, If):
            self._check_unread([statement.test])
            then, otherwise = (tuple(map(self._written_statement, b)) for b in (statement.then, statement.otherwise))
            return replace(statement, then=then, otherwise=otherwise)
        if isinstance(statement, Assign) and statement.targets == (self._own,):
            return _write(statement.value)
        self._check_unread([statement])
        return statement

    def _early(self, piece: Expression, position: int, rest: list[Step]) -> Statement:
        """The piece is printed before the symbol at that position, so nothing from there on may bear on it."""
        later = assigned_in(rest)
        known = assigned_in(self._steps)
        unknown = any(
            variable in later or not (isinstance(variable, Name) or variable.position < position or variable in known)
            for variable in variables_in([piece])
        )
        if unknown or rule_of(_write(piece), self._scheme).is_effect:
            symbol = self._alternative.symbols[position].name
            raise self._refusal(message("transform.fly-late", piece=self._shown(piece), symbol=symbol), piece)
        return _write(piece)

    def _check_unread(self, parts: Iterable[Located]) -> None:
        for variable in variables_in(parts):
            if variable == self._own or variable in self._parts:
                raise self._refusal(message("transform.fly-used", attribute=self._shown(variable)), variable)

    def _shown(self, expression: Expression) -> str:
        return show_expression(expression, self._alternative, self._scheme)

    def _refusal(self, why: Message, where: Located) -> Unusable:
        reason = message("transform.not-on-the-fly", production=str(self._alternative.production), why=why)
        return refusal(reason, where, message("transform.hint-not-on-the-fly"))


def _write(piece: Expression) -> Statement:
    return Perform(Call(WRITE, (piece,)), span=piece.span)
