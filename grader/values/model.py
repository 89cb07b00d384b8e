"""The values of attributes. None ever changes as an action sees it, so copy rules share them freely."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from grader.values.limits import Budget
from grader.values.text import Rope

NIL = "nil"
_NOTHING = frozenset({"nil", "null", "none"})


@dataclass(slots=True, eq=False, repr=False)
class Term:
    """`array(2, integer)`."""

    name: str
    arguments: tuple[Value, ...]


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A node of a syntax tree; a leaf has no children."""

    label: Value
    children: tuple[Value, ...] = ()


class Items:
    """A list. Joining two only links them; they are laid out in a row when an item is first asked for."""

    __slots__ = ("_halves", "_row", "length")

    def __init__(self, row: list[Value], halves: tuple[Items, Items] | None = None) -> None:
        self._row, self._halves = row, halves
        self.length: int = halves[0].length + halves[1].length if halves else len(row)

    def followed_by(self, other: Items, budget: Budget) -> Items:
        if not self.length or not other.length:
            return self if self.length else other
        budget.check_size(self.length + other.length)
        return Items([], (self, other))

    def item(self, index: int, budget: Budget) -> Value:
        self._lay_out(budget)
        return self._row[index]

    def all(self, budget: Budget) -> list[Value]:
        self._lay_out(budget)
        budget.spend(self.length // 4)
        return self._row[: self.length]

    def _lay_out(self, budget: Budget) -> None:
        if self._halves is None:
            return
        first, pending = self, []
        while first._halves:
            pending.append(first._halves[1])
            first = first._halves[0]
        # A list reads only its own length of a row, so a longer one may carry that row on. This keeps
        # "append, then index" linear.
        shared = len(first._row) == first.length
        budget.spend(self.length - first.length if shared else self.length)
        row = first._row if shared else first._row[: first.length]
        while pending:
            part = pending.pop()
            if part._halves:
                pending.extend(part._halves[::-1])
            else:
                row.extend(part._row[: part.length])
        self._row, self._halves = row, None


class Map:
    """A map, by Baker's rerooting: the version used last owns the dict, and each other one is a change to it."""

    __slots__ = ("_change", "_entries")

    def __init__(self, entries: dict[str, Value]) -> None:
        self._entries = entries
        self._change: tuple[Map, str, Value | None] | None = None

    def put(self, key: str, value: Value, budget: Budget) -> Map:
        entries = self.entries(budget)
        newer = Map(entries)
        self._change = (newer, key, entries.get(key))
        entries[key] = value
        return newer

    def entries(self, budget: Budget) -> dict[str, Value]:
        """This version's entries, good until another version is used."""
        path, version = [], self
        while version._change:
            path.append((version, *version._change))
            version = version._change[0]
        budget.spend(len(path))
        for version, owner, key, value in reversed(path):
            owner._change, version._change = (version, key, self._entries.get(key)), None
            if value is None:
                del self._entries[key]
            else:
                self._entries[key] = value
        return self._entries


Value = bool | int | Fraction | str | Rope | Term | Tree | Items | Map


def is_nil(value: Value) -> bool:
    return isinstance(value, str) and len(value) <= 4 and value.lower() in _NOTHING
