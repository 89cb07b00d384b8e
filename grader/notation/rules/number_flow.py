"""Follows values from rule to rule, to tell a token's number from its text where the attribute's name does not."""

from collections.abc import Hashable

from grader.grammar.patterns import matches
from grader.notation import actions
from grader.notation.actions import Assign, Attribute, Binary, Expression, Name
from grader.notation.scheme import Alternative, Scheme
from grader.notation.vocabulary import NUMBERS_OF_TOKENS

Key = tuple[str, str]  # a symbol, and one of its attributes

_NAMES_OF_TEXT = ("lexeme", "lexema", "text", "name", "string", "str", "entry", "place", "addr", "code", "char")
_ARITHMETIC = ("-", "*", "/", "div", "mod", "^")
_NUMBER, _TEXT = "number", "text"


def tokens_used_as_numbers(scheme: Scheme) -> set[Key]:
    """The attributes of numeric tokens whose values reach arithmetic. A `+` counts unless text takes part."""
    tokens = {each.name: each.pattern for each in scheme.terminals if each.pattern is not None}
    read = {
        (alternative.symbols[node.position].name, node.name)
        for alternative in scheme.alternatives
        for node in alternative.inside
        if isinstance(node, Attribute) and node.name not in NUMBERS_OF_TOKENS
    }
    suspects = {key for key in read if key[0] in tokens and _is_numeric(tokens[key[0]])}
    if not suspects:
        return set()
    flow = _Flow(scheme, suspects)
    return {key for key in suspects - flow.assigned if flow.is_number(key)}


def _is_numeric(pattern: str) -> bool:
    is_word = any(matches(pattern, letter) for letter in "aAxX")
    return not is_word and any(matches(pattern, number) for number in ("1", "1.5", "12"))


class _Flow:
    """Values that are copied, added or chosen between are of one class."""

    def __init__(self, scheme: Scheme, suspects: set[Key]) -> None:
        self._scheme, self._suspects = scheme, suspects
        self._leader: dict[Hashable, Hashable] = {}
        self._evidence: list[tuple[Hashable, str]] = []
        self.assigned: set[Hashable] = set()
        for alternative in scheme.alternatives:
            for node in alternative.inside:
                self._take(node, alternative)

    def is_number(self, key: Key) -> bool:
        seen = {kind for value, kind in self._evidence if self._find(value) == self._find(key)}
        return _TEXT not in seen and (_NUMBER in seen or ("+" in seen and key[1].lower() not in _NAMES_OF_TEXT))

    def _take(self, node: actions.Located, alternative: Alternative) -> None:
        match node:
            case Assign(targets, value):
                self.assigned.update(self._value(target, alternative) for target in targets)
                self._join(alternative, value, *targets)
            case actions.Conditional(_, then, otherwise):
                self._join(alternative, node, then, otherwise)
            case Binary("+", left, right):
                self._join(alternative, node, left, right)
                self._evidence.append((id(node), "+"))
            case Binary(operator, left, right) if operator in _ARITHMETIC:
                self._evidence += [(self._value(part, alternative), _NUMBER) for part in (node, left, right)]
            case Binary("<" | "<=" | ">" | ">=", left, right):
                self._evidence += [(self._value(part, alternative), _NUMBER) for part in (left, right)]
            case actions.Call("max" | "min" | "abs", arguments):
                self._evidence += [(self._value(part, alternative), _NUMBER) for part in (node, *arguments)]
            case actions.Unary("-", operand):
                self._evidence += [(self._value(part, alternative), _NUMBER) for part in (node, operand)]
            case actions.Text() | actions.Lexeme() | Binary("||"):
                self._evidence.append((id(node), _TEXT))
            case Attribute(position, name) if not self._scheme.grammar.is_nonterminal(
                alternative.symbols[position].name
            ):
                if (key := self._value(node, alternative)) not in self._suspects and name not in NUMBERS_OF_TOKENS:
                    self._evidence.append((key, _TEXT))

    def _value(self, node: Expression, alternative: Alternative) -> Hashable:
        if isinstance(node, Attribute):
            return alternative.symbols[node.position].name, node.name
        return node.word if isinstance(node, Name) else id(node)

    def _join(self, alternative: Alternative, *nodes: Expression) -> None:
        """In `print('sum ' + E.val)` the sum is text, but says nothing of E.val."""
        whole, *parts = nodes
        is_caption = isinstance(whole, Binary) and whole.operator == "+" and any(map(_has_caption, parts))
        if is_caption and len(parts) == 2:
            self._evidence.append((id(whole), _TEXT))
            return
        for part in parts:
            self._leader[self._find(self._value(part, alternative))] = self._find(self._value(whole, alternative))

    def _find(self, value: Hashable) -> Hashable:
        while (leader := self._leader.get(value, value)) != value:
            value = leader
        return value


def _has_caption(operand: Expression) -> bool:
    while isinstance(operand, Binary) and operand.operator == "+" and not isinstance(operand.right, actions.Text):
        operand = operand.left
    return isinstance(operand, actions.Text) or (isinstance(operand, Binary) and operand.operator == "+")
