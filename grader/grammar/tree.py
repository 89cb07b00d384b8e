"""Parse trees. They may be 100,000 levels deep, so they compare by identity and are never walked by recursion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from grader.grammar.places import InputText


# Not frozen: a frozen dataclass takes three times as long to make, and parsers make one a token.
@dataclass(slots=True, eq=False)
class Token:
    symbol: str
    text: str
    offset: int = 0
    source: InputText = field(default=InputText(""), repr=False)

    @property
    def place(self) -> tuple[int, int]:
        """Its line and its column, in the text that it was scanned from."""
        return self.source.place(self.offset)


@dataclass(slots=True, eq=False, repr=False)
class Node:
    symbol: str
    production: int
    children: tuple[Node | Token, ...]


def preorder(root: Node) -> Iterator[Node | Token]:
    pending: list[Node | Token] = [root]
    while pending:
        current = pending.pop()
        yield current
        if isinstance(current, Node):
            pending.extend(reversed(current.children))
