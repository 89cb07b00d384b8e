"""The tokens of three-address code, and the small parts that every notation for it shares."""

import re
from collections.abc import Mapping
from itertools import islice

from grader.compare.three_address.code import Operand, Value
from grader.look_alikes import plain

LONGEST_NUMBER = 300  # a float holds it, and it is more than folding the constants of a usual input can make
NAME = re.compile(r"[$.]?[^\W\d][\w']*(?:\.[^\W\d][\w']*)*")
NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_TOKEN = re.compile(rf"{NUMBER.pattern}|(?<![0-9]){NAME.pattern}|\w+|:=|<=|>=|==|!=|<>|&&|\|\||\*\*|<<|>>|\S")
_SPELLINGS = {"←": ":=", "≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "**": "^", "↑": "^"}

BINARY = {
    **{mark: mark for mark in ("+", "-", "*", "/", "%", "^", "<<", ">>", "&", "|")},
    **{relation: relation for relation in ("<", "<=", ">", ">=", "==", "!=")},
    "=": "==",
    "&&": "and",
    "and": "and",
    "∧": "and",
    "||": "or",
    "or": "or",
    "∨": "or",
    "div": "/",
    "mod": "%",
}
UNARY = {
    **dict.fromkeys(("-", "minus", "uminus", "neg", "@"), "negate"),
    **dict.fromkeys(("!", "not", "¬"), "not"),
    **dict.fromkeys(("inttofloat", "inttoreal", "int2float", "itof", "itr", "float", "real"), "float"),
    "+": "=",
    "&": "address",
    "*": "contents",
    "~": "complement",
}
TRUTHS = {"true": 1, "false": 0}


class NotCode(Exception):
    """The text is not three-address code."""


class Cursor:
    def __init__(self, text: str, most_tokens: int, twins: Mapping[str, str]) -> None:
        found = [match.group() for match in islice(_TOKEN.finditer(plain(text)), most_tokens + 1)]
        if len(found) > most_tokens:
            raise NotCode
        self._tokens = [twins.get(token) or _SPELLINGS.get(token, token) for token in found]
        self._position = 0

    def peek(self, ahead: int = 0) -> str:
        """A coming token in lower case, or nothing past the end."""
        position = self._position + ahead
        return self._tokens[position].lower() if position < len(self._tokens) else ""

    def take(self) -> str:
        if not self.peek():
            raise NotCode
        self._position += 1
        return self._tokens[self._position - 1]

    def skip(self, *choices: str) -> bool:
        found = self.peek() in choices
        self._position += found
        return found

    def expect(self, *choices: str) -> None:
        if not self.skip(*choices):
            raise NotCode

    def at_name(self, ahead: int = 0) -> bool:
        return bool(NAME.fullmatch(self.peek(ahead)))

    def at_number(self, ahead: int = 0) -> bool:
        return bool(NUMBER.fullmatch(self.peek(ahead)))

    def name(self) -> str:
        if not self.at_name():
            raise NotCode
        return self.take()

    def number(self) -> Value:
        if not self.at_number() or len(self.peek()) > LONGEST_NUMBER:
            raise NotCode
        whole, _, fraction = self.take().partition(".")
        return float(f"{whole}.{fraction}") if fraction.strip("0") else int(whole)

    def operand(self) -> Operand:
        if self.skip("-"):
            return -self.number()
        if self.skip("#") or self.at_number():
            return self.number()
        name = self.name()
        return TRUTHS.get(name.lower(), name)

    def label(self) -> str:
        """Where a jump goes: `L1`, `103` or `(103)`."""
        bracketed = self.skip("(")
        label = str(self.number()) if self.at_number() else self.name()
        if bracketed:
            self.expect(")")
        return label
