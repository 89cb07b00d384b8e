"""The values of a marker plan: where everything lies on the LR stack."""

from collections.abc import Mapping
from dataclasses import dataclass

from grader.grammar.model import Grammar
from grader.notation.actions import Attribute, Name, Statement
from grader.notation.scheme import Scheme

Inherited = tuple[str, str]  # a nonterminal and one of its inherited attributes
Held = Attribute | Name


@dataclass(frozen=True)
class Location:
    """Depth 1 is the slot just below a nonterminal's first. Under the root lies a slot with the given attributes."""

    depth: int
    field: str


@dataclass(frozen=True)
class Slot:
    """Index 0 is the first slot of a marked body; a negative one lies below the body."""

    index: int
    field: str


@dataclass(frozen=True)
class Marker:
    name: str
    production: int  # its own, in the marked grammar
    owner: int  # the production that it stands in
    place: int  # the number of the owner's symbols to its left
    index: int  # in the marked body, so also the number of that body's slots below it
    statements: tuple[Statement, ...]  # of the actions at its place; none where it only evens out a depth
    fields: Mapping[str, Held]  # what its slot holds once they have run; a value may be held under two names


@dataclass(frozen=True)
class StackLayout:
    """One production on the stack. Its inner actions that have no marker are copies, and never run."""

    indexes: Mapping[int, int]  # of each body symbol in the marked body, by position
    markers: tuple[Marker, ...]
    aliases: Mapping[Attribute, Slot]  # the head's inherited attributes, and those that are copied without a marker
    final: tuple[Statement, ...]  # the actions at the end of the body

    @property
    def size(self) -> int:
        return len(self.indexes) + len(self.markers)

    def slot_of(self, value: Held, before: int) -> Slot | None:
        """Where a value lies while `before` slots of the body are on the stack; None if it has not been set."""
        for marker in reversed(self.markers):
            field = next((field for field, held in marker.fields.items() if held == value), None)
            if field is not None and marker.index < before:
                return Slot(marker.index, field)
        if isinstance(value, Name):
            return None
        if value in self.aliases:
            return self.aliases[value]
        index = self.indexes.get(value.position, before)
        return Slot(index, value.name) if index < before else None


@dataclass(frozen=True)
class MarkerPlan:
    scheme: Scheme  # placed, if it was a definition
    grammar: Grammar  # the scheme's productions under their own indexes, then the markers'
    layouts: tuple[StackLayout, ...]
    markers: tuple[Marker, ...]
    locations: Mapping[Inherited, Location]
