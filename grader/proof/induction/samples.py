"""Random trees of the paired grammar, and the values of their attributes. They only suggest what to prove."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random
from typing import Any

from grader.grammar.patterns import random_text
from grader.proof.alignment.model import Child, Pair, PairedProduction
from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE
from grader.proof.terms.model import VARIABLE, Term
from grader.proof.tokens import sort_of_value
from grader.proof.unproved import Unproved, Work
from grader.values.limits import Fault

Row = dict[Term, Any]
LARGEST_TREE, TREES_A_ROW, NAMES = 14, 4, 4
_BAD_SAMPLE = (Fault, Unproved, ArithmeticError, RecursionError)


@dataclass(eq=False)
class SampleNode:
    pair: Pair
    production: PairedProduction
    values: Row
    parent: tuple[SampleNode, Child] | None
    children: list[SampleNode] = field(default_factory=list)

    def value(self, name: Term) -> Any:
        if name not in self.values:
            if name in self.production.values:
                self.values[name] = computed(self.production.values[name], self.value)
            elif len(name.detail) == 4:  # a child's
                number = name.detail[0]
                own = self.production.children[number].values
                self.values[name] = self.children[number].value(next(key for key in own if key.detail == name.detail[1:]))
            else:
                assert self.parent
                self.values[name] = computed(self.parent[1].values[name], self.parent[0].value)
        return self.values[name]


def computed(term: Term, value_of: Callable[[Term], Any]) -> Any:
    if term.operator is VARIABLE:
        return value_of(term)
    if term.operator is CHOICE:
        return computed(term.arguments[1 if computed(term.arguments[0], value_of) else 2], value_of)
    return term.operator.compute(term.detail, *[computed(each, value_of) for each in term.arguments])


class Samples:
    def __init__(self, pairs: Sequence[Pair], work: Work) -> None:
        self._pairs, self._work, self._random = pairs, work, Random(0)
        self._heights = _heights(pairs)
        self._above = _ways_down(pairs)
        self._rows: dict[Pair, list[Row]] = {pair: [] for pair in pairs}
        self._trees = dict.fromkeys(pairs, 0)

    def rows(self, pair: Pair, count: int) -> list[Row]:
        """The pair's attributes in whole trees: at least so many times, if they can be had."""
        while len(self._rows[pair]) < count and self._trees[pair] < TREES_A_ROW * count:
            self._trees[pair] += 1
            for node, row in self._evaluated(self._pairs[0], {}, self._above[pair]):
                self._rows[node].append(row)
        return self._rows[pair]

    def rows_apart(self, pair: Pair, count: int) -> list[Row]:
        """The same for subtrees by themselves, whose inherited integers are random."""
        found = []
        for row in self.rows(pair, count)[:count]:
            given = {each: self._random.randint(-9, 9) if each.sort & sorts.INTEGER else row[each] for each in pair.inherited}
            found += [values for _, values in self._evaluated(pair, given, ())[:1]]
        return found

    def _evaluated(self, root: Pair, given: Row, way: Sequence[tuple[PairedProduction, int]]) -> list[tuple[Pair, Row]]:
        nodes: list[SampleNode] = []
        self._grow(root, None, way, self._random.randint(1, LARGEST_TREE), nodes).values.update(given)
        self._work.spend(10 * len(nodes))
        try:
            return [(node.pair, {each: node.value(each) for each in node.pair.attributes}) for node in nodes]
        except _BAD_SAMPLE:
            return []

    def _grow(
        self,
        pair: Pair,
        parent: tuple[SampleNode, Child] | None,
        way: Sequence[tuple[PairedProduction, int]],
        size: int,
        nodes: list[SampleNode],
    ) -> SampleNode:
        if way:
            production = way[0][0]
        else:
            lowest = [each for each in pair.productions if self._heights[each] == self._heights[pair]]
            taller = [each for each in pair.productions if each not in lowest]
            may_grow = taller and self._random.random() < 1 - 1 / max(size, 1)
            production = self._random.choice(taller if may_grow else lowest if size <= 0 else pair.productions)
        texts = {text: self._random.choice(_texts(pattern)) for text, pattern in production.tokens.items()}
        nodes.append(node := SampleNode(pair, production, texts, parent))
        self._work.spend(1)
        for number, child in enumerate(production.children):
            onward = way[1:] if way and way[0][1] == number else ()
            share = size if way else size - 1 if len(production.children) == 1 else self._random.randint(0, max(size - 1, 0)) * 3 // 4
            node.children.append(self._grow(child.pair, (node, child), onward, share, nodes))
        return node


@lru_cache(256)
def _texts(pattern: str) -> list[str]:
    """Few names, so that the same one comes again."""
    count = NAMES if sort_of_value(pattern) == sorts.TEXT else 50
    return [random_text(pattern, Random(seed), extra=1) or "" for seed in range(count)]


def _heights(pairs: Sequence[Pair]) -> dict[Pair | PairedProduction, int]:
    """Of the lowest tree under each."""
    heights: dict[Pair | PairedProduction, int] = {}
    for height in range(len(pairs) + 1):
        ready = [
            (pair, production)
            for pair in pairs
            for production in pair.productions
            if production not in heights and all(child.pair in heights for child in production.children)
        ]
        for pair, production in ready:
            heights[production] = height
            heights.setdefault(pair, height)
    if any(production not in heights for pair in pairs for production in pair.productions):
        raise Unproved("a pair that derives nothing")
    return heights


def _ways_down(pairs: Sequence[Pair]) -> dict[Pair, tuple[tuple[PairedProduction, int], ...]]:
    ways: dict[Pair, tuple[tuple[PairedProduction, int], ...]] = {pairs[0]: ()}
    for pair in (reached := [pairs[0]]):
        for production in pair.productions:
            for number, child in enumerate(production.children):
                if child.pair not in ways:
                    ways[child.pair] = (*ways[pair], (production, number))
                    reached.append(child.pair)
    return ways
