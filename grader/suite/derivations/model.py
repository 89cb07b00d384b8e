"""A parse tree laid flat in preorder, so that a subtree is a slice and no edit needs recursion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from grader.grammar.tree import Node, preorder

TOKEN = -1
Loop = tuple[int, int]  # a node, and one of the same symbol below it


class DerivationStep(NamedTuple):
    symbol: str
    production: int = TOKEN
    children: int = 0
    text: str = ""


class ProductionPair(NamedTuple):
    """A production, and the one used for the symbol at a place in its body."""

    parent: int
    place: int
    child: int


@dataclass(frozen=True)
class Derivation:
    steps: tuple[DerivationStep, ...]

    @staticmethod
    def of(tree: Node) -> Derivation:
        return Derivation(
            tuple(
                DerivationStep(node.symbol, node.production, len(node.children))
                if isinstance(node, Node)
                else DerivationStep(node.symbol, text=node.text)
                for node in preorder(tree)
            )
        )

    @cached_property
    def tokens(self) -> tuple[str, ...]:
        return tuple(step.text for step in self.steps if step.production == TOKEN)

    @cached_property
    def nodes(self) -> tuple[int, ...]:
        """The indexes of the steps that are no tokens."""
        return tuple(index for index, step in enumerate(self.steps) if step.production != TOKEN)

    @cached_property
    def ends(self) -> list[int]:
        """Where the subtree that starts at each step ends."""
        ends = [0] * len(self.steps)
        for index in reversed(range(len(self.steps))):
            end = index + 1
            for _ in range(self.steps[index].children):
                end = ends[end]
            ends[index] = end
        return ends

    @cached_property
    def parents(self) -> dict[int, int]:
        """Of every step but the first."""
        return {child: node for node in self.nodes for child in self.children(node)}

    @cached_property
    def offsets(self) -> list[int]:
        """How many characters of tokens come before each step, and in all."""
        return list(accumulate((len(step.text) for step in self.steps), initial=0))

    @cached_property
    def positions(self) -> list[int]:
        """How many tokens come before each step, and in all."""
        return list(accumulate((step.production == TOKEN for step in self.steps), initial=0))

    @cached_property
    def depth(self) -> int:
        open_until: list[int] = []
        deepest = 0
        for index in self.nodes:
            while open_until and open_until[-1] <= index:
                open_until.pop()
            open_until.append(self.ends[index])
            deepest = max(deepest, len(open_until))
        return deepest

    @property
    def shape(self) -> tuple[int, ...]:
        """Equal for derivations that differ only in their names and numbers."""
        return tuple(self.steps[index].production for index in self.nodes)

    @cached_property
    def productions(self) -> frozenset[int]:
        return frozenset(self.steps[index].production for index in self.nodes)

    @cached_property
    def pairs(self) -> frozenset[ProductionPair]:
        return frozenset(
            ProductionPair(self.steps[parent].production, place, self.steps[child].production)
            for parent in self.nodes
            for place, child in enumerate(self.children(parent))
            if self.steps[child].production != TOKEN
        )

    @cached_property
    def loops(self) -> list[Loop]:
        """Those with tokens, and with no third node of their symbol between their two."""
        found = []
        for outer in self.nodes:
            inner = outer + 1
            while inner < self.ends[outer]:
                recurs = self.steps[inner].symbol == self.steps[outer].symbol
                if recurs and self.width(inner) < self.width(outer):
                    found.append((outer, inner))
                inner = self.ends[inner] if recurs else inner + 1
        return found

    def children(self, index: int) -> Iterator[int]:
        child = index + 1
        for _ in range(self.steps[index].children):
            yield child
            child = self.ends[child]

    def subtree(self, index: int) -> tuple[DerivationStep, ...]:
        return self.steps[index : self.ends[index]]

    def width(self, index: int) -> int:
        return self.offsets[self.ends[index]] - self.offsets[index]

    def recurrences(self, index: int) -> list[int]:
        """The nodes below this one that have its symbol."""
        symbol = self.steps[index].symbol
        return [inner for inner in range(index + 1, self.ends[index]) if self.steps[inner].symbol == symbol]

    def replaced(self, index: int, steps: tuple[DerivationStep, ...]) -> Derivation:
        return Derivation((*self.steps[:index], *steps, *self.steps[self.ends[index] :]))

    def pumped(self, loops: Sequence[Loop], times: int) -> Derivation:
        """As in the pumping lemma: what lies between each loop's nodes, that many times. They come from the right."""
        steps = list(self.steps)
        for outer, inner in loops:
            before, after = self.steps[outer:inner], self.steps[self.ends[inner] : self.ends[outer]]
            steps[outer : self.ends[outer]] = before * times + self.subtree(inner) + after * times
        return Derivation(tuple(steps))
