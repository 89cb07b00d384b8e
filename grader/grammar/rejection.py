"""Why an input has no tree."""

from collections.abc import Iterable

from grader.grammar.sets import END
from grader.grammar.tree import Token
from grader.messages import Argument, Message, message

SHOWN_CHARACTERS = 40


class Rejected(Exception):
    """The input is not in the language. The offset counts characters from 0."""

    def __init__(self, offset: int, expected: tuple[str, ...], message: Message) -> None:
        super().__init__(offset, expected, message)
        self.offset = offset
        self.expected = expected  # names of terminals, or END
        self.message = message

    def __str__(self) -> str:
        return str(self.message)


class GaveUp(Rejected):
    """The general parser or a token's pattern ran out of its budget: the input may yet be in the language."""


def unexpected(token: Token, terminals: Iterable[str]) -> Rejected:
    expected = tuple(sorted(terminals, key=lambda name: (name == END, name)))
    shown = tuple(map(shown_terminal, expected))
    if not expected:
        reason = said_at(token, "dead-end")
    elif token.symbol == END:
        reason = message("grammar.ends-early", expected=shown)
    else:
        reason = said_at(token, "unexpected", found=shown_terminal(token.text[:SHOWN_CHARACTERS]), expected=shown)
    return Rejected(token.offset, expected, reason)


def said_at(token: Token, key: str, **arguments: Argument) -> Message:
    """Past the first line, nobody could count the characters up to the token."""
    line, column = token.place
    if line == 1:
        return message(f"grammar.{key}", column=column, **arguments)
    return message(f"grammar.{key}-in-line", line=line, column=column, **arguments)


def shown_terminal(name: str) -> str | Message:
    if name == END:
        return message("grammar.end-of-input")
    return f"`{name if name.isprintable() else repr(name)[1:-1]}`"
