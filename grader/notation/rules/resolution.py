"""Gives the words of parsed actions their meaning: attributes their positions, built-ins their own names."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, cast

from grader.builtins.registry import BUILTINS
from grader.notation import actions
from grader.notation.actions import Binary, Call, Expression, ForeignAttribute, Located, Name, Statement, Text
from grader.notation.faults import unreadable
from grader.notation.patterns import WORD, label_of, stems_of
from grader.notation.rules.builder import Field
from grader.notation.rules.occurrences import Occurrences
from grader.notation.vocabulary import NUMBERS_OF_TOKENS, builtin_named

_TOKEN_ATTRIBUTES = {*NUMBERS_OF_TOKENS, "lexeme", "entry", "name", "place", "op", "text", "string"}
_CALLED_BARE = {name for name, builtin in BUILTINS.items() if builtin.bare}
_ALSO_ATTRIBUTES = {name for name, builtin in BUILTINS.items() if builtin.may_be_attribute}
_AS_STATEMENTS = {written: name for name, builtin in BUILTINS.items() for written in builtin.statement_names}
_QUOTED_WORD = re.compile(rf"'({WORD})'(\d*)")  # Typst's `"id"."name"` may mean the token
_PLACEHOLDER = re.compile(r"%(?:\.\d+)?l{0,2}[dscfgiu]")


def rebuilt(whole: Located, change: Callable[[Located], Located]) -> Located:
    """The same node, with each part directly inside it changed."""
    changed: dict[str, Any] = {}
    for member in actions.members(whole):
        value = getattr(whole, member)
        if isinstance(value, Located):
            changed[member] = change(value)
        elif isinstance(value, tuple):
            changed[member] = tuple(map(change, value))
    return replace(whole, **changed) if changed else whole


@dataclass(frozen=True)
class Spellings:
    """Rewrites the several ways to say one thing into one. Attributes stay ForeignAttributes."""

    functions: Collection[str]  # defined by `def`
    variables: Collection[str]  # bare words that are assigned, or parameters
    nonterminals: Collection[str] = ()
    labels: Collection[str] = ()  # of the production

    def statement(self, statement: Statement) -> Statement:
        return cast(Statement, self._plain(statement))

    def expression(self, expression: Expression) -> Expression:
        return cast(Expression, self._plain(expression))

    def _plain(self, node: Located) -> Located:
        match node:
            case Field(name=name):
                raise unreadable(node.span, "field-of-value", name=name)
            case Name():
                return self._word(node)
            case ForeignAttribute(label=label) if quoted := _QUOTED_WORD.fullmatch(label):
                is_literal = f"'{quoted[1]}'" in self.labels
                return node if is_literal else replace(node, label=label_of("_".join(filter(None, quoted.groups()))))
            case actions.Perform(call=call):
                builtin = None if call.function in self.functions else _AS_STATEMENTS.get(call.function.lower())
                made = self._call(replace(call, function=builtin) if builtin else call)
                if not isinstance(made, Call):
                    raise unreadable(node.span, "lone-value")
                return replace(node, call=made)
            case Call(function=name, arguments=[Name(word=word)]) if self._is_attribute(name, label_of(word)):
                return ForeignAttribute(label_of(word), name, span=node.span)
            case Call():
                return self._call(node)
        return rebuilt(node, self._plain)

    def _word(self, name: Name) -> Located:
        if name.word.startswith("$"):
            return ForeignAttribute(name.word, "val", span=name.span)
        if name.word in self.variables:
            return name
        if name.word.lower() in ("true", "false"):
            return actions.Boolean(name.word.lower() == "true", span=name.span)
        if (builtin := builtin_named(name.word)) in _CALLED_BARE and name.word not in self.labels:
            return Call(builtin or "", span=name.span)
        if name.word.startswith("new "):
            return Call(name.word.removeprefix("new "), span=name.span)
        empties: dict[str, Located] = {"ε": Text("", span=name.span), "∅": actions.ListOf(span=name.span)}
        return empties.get(name.word, name)

    def _is_attribute(self, function: str, label: str) -> bool:
        """`val(E)` is `E.val`; `len(id)` and `label(L1)` are calls."""
        builtin = builtin_named(function)
        if function in self.functions or label in self.variables or function[0] == "." or " " in function:
            return False
        if any(stem in self.nonterminals for stem in stems_of(label)):
            return not builtin or (label in self.labels and builtin in _ALSO_ATTRIBUTES)
        return function.lower() in _TOKEN_ATTRIBUTES and any(stem in self.labels for stem in stems_of(label))

    def _call(self, call: Call) -> Expression:
        arguments = tuple(map(self.expression, call.arguments))
        builtin = None if call.function in self.functions else builtin_named(call.function)
        if builtin == "pow":
            if len(arguments) != 2:
                raise unreadable(call.span, "pow-arguments", count=len(arguments))
            return Binary("^", *arguments, span=call.span)
        if call.function.lower() == "printf" and builtin:
            arguments = _formatted(arguments)
        return Call(builtin or call.function.removeprefix("new ").lstrip("."), arguments, span=call.span)


def _formatted(arguments: tuple[Expression, ...]) -> tuple[Expression, ...]:
    """C's `printf("%d\\n", x)` prints x."""
    if not arguments or not isinstance(template := arguments[0], Text):
        return arguments
    texts = _PLACEHOLDER.split(template.value.removesuffix("\n"))
    if len(texts) != len(arguments) or len(texts) > 10:
        return arguments
    pieces: list[Expression] = [replace(template, value=texts[0])]
    for value, text in zip(arguments[1:], texts[1:], strict=True):
        pieces += [value, replace(template, value=text)]
    pieces = [piece for piece in pieces if piece != Text("")]
    return (reduce(lambda left, right: Binary("||", left, right, span=template.span), pieces),) if pieces else ()


@dataclass(frozen=True)
class Positions:
    """Turns each label of one action into a position in its production."""

    occurrences: Occurrences
    tokens: Collection[str]
    variables: Collection[str]
    passed: int

    def statement(self, statement: Statement) -> Statement:
        return cast(Statement, self._placed(statement))

    def _placed(self, node: Located, is_target: bool = False) -> Located:
        match node:
            case actions.Assign(targets=targets, value=value):
                placed = tuple(cast(actions.Target, self._placed(target, is_target=True)) for target in targets)
                return replace(node, targets=placed, value=cast(Expression, self._placed(value)))
            case ForeignAttribute(name=name):
                position = self.occurrences.position(node, is_target=is_target, passed=self.passed)
                if position is None:
                    return node
                is_number = self.occurrences.symbols[position].name in self.tokens and name.lower() in NUMBERS_OF_TOKENS
                return actions.Attribute(position, name.lower() if is_number else name, span=node.span)
            case Name(word=word) if word not in self.variables:
                places = self.occurrences.places.get(label_of(word), [])
                if places and self.occurrences.symbols[places[0]].name in self.tokens:
                    use = ForeignAttribute(label_of(word), "", span=node.span)
                    position = self.occurrences.position(use, is_target=False, passed=self.passed)
                    return actions.Lexeme(position or places[0], span=node.span)
        return rebuilt(node, self._placed)
