"""Random trees of the paired grammar, and the values of their attributes. They only suggest what to prove."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import cycle, islice
from random import Random
from typing import Any

from grader.grammar.patterns import random_text
from grader.proof.alignment.model import Child, Ending, Pair, PairedProduction
from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE, likeness
from grader.proof.terms.model import VARIABLE, Term
from grader.proof.tokens import sort_of_value
from grader.proof.unproved import Unproved, Work
from grader.values.limits import Fault

Row = dict[Term, Any]
Step = tuple[PairedProduction, int]  # a production, and the number of one of its children
TALLEST, MOST_DETOURS, LEAST_TREES, MOST_IN_VAIN, NAMES = 6, 4, 5, 6, 4
BAD_SAMPLE = (Fault, Unproved, ArithmeticError, TypeError, RecursionError)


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
                self.values[name] = self.children[number].value(
                    next(key for key in own if key.detail == name.detail[1:])
                )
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
    def __init__(self, pairs: Sequence[Pair], unless: Container[Ending], work: Work) -> None:
        """A tree with one of those endings is no sample."""
        self._unless = unless
        self._pairs, self._work, self._random = pairs, work, Random(0)
        self._heights = _heights(pairs)
        self._rows: dict[Pair, dict[Hashable, Row]] = {pair: {} for pair in pairs}
        self._trees = dict.fromkeys(pairs, 0)  # that were grown for each
        self._in_vain = dict.fromkeys(pairs, 0.0)  # one that is no sample counts for little

    def rows(self, pair: Pair, count: int) -> list[Row]:
        """The pair's attributes in whole trees: at least so many different rows, if they can be had."""
        own, steps = self._rows[pair], _steps_towards(pair, self._pairs)
        while (len(own) < count or self._trees[pair] < LEAST_TREES) and self._in_vain[pair] < MOST_IN_VAIN:
            before = len(own)
            for other, row in (found := self._evaluated(self._pairs[0], {}, self._way_to(pair, steps))):
                self._rows[other].setdefault(tuple(map(likeness, row.values())), row)
            self._trees[pair] += 1
            self._in_vain[pair] = self._in_vain[pair] + (1 if found else 0.2) if len(own) == before else 0
        return list(own.values())

    def rows_apart(self, pair: Pair, count: int) -> list[Row]:
        """The same for subtrees by themselves, whose inherited integers are random."""
        found = []
        for row in islice(cycle(self.rows(pair, count)), count):
            numbers = {each: self._random.randint(-9, 9) for each in pair.inherited if each.sort & sorts.INTEGER}
            given = {each: numbers.get(each, row[each]) for each in pair.inherited}
            found += [values for _, values in self._evaluated(pair, given, [])[:1]]
        return found

    def _way_to(self, target: Pair, steps: Mapping[Pair, list[Step]]) -> list[Step]:
        """From the root, with detours, so that the pair is seen deep inside other things too."""
        way, pair, detours = [], self._pairs[0], self._random.randint(0, MOST_DETOURS)
        while steps[pair] and (pair is not target or detours > 0):
            production, number = step = self._random.choice(steps[pair]) if detours > 0 else steps[pair][0]
            detours -= step != steps[pair][0] or pair is target
            way.append(step)
            pair = production.children[number].pair
        return way

    def _evaluated(self, root: Pair, given: Row, way: list[Step]) -> list[tuple[Pair, Row]]:
        nodes: list[SampleNode] = []
        self._grow(root, None, way, self._random.randint(0, TALLEST), nodes).values.update(given)
        try:
            if any(computed(test, node.value) for node in nodes for test in node.production.tests_for(self._unless)):
                return []
            return [(node.pair, {each: node.value(each) for each in node.pair.attributes}) for node in nodes]
        except BAD_SAMPLE:
            return []

    def _grow(
        self, pair: Pair, parent: tuple[SampleNode, Child] | None, way: list[Step], size: int, nodes: list[SampleNode]
    ) -> SampleNode:
        """`size` is about how many more productions than the fewest it is to use, below the way's end."""
        self._work.spend(10)
        lowest = [each for each in pair.productions if self._heights[each] == self._heights[pair]]
        taller = [each for each in pair.productions if each not in lowest]
        production = way[0][0] if way else self._random.choice(taller if taller and size > 0 else lowest)
        texts = {text: self._random.choice(_texts(pattern)) for text, pattern in production.tokens.items()}
        nodes.append(node := SampleNode(pair, production, texts, parent))
        left = size - bool(taller)
        main = way[0][1] if way else len(production.children) - 1 - (self._random.random() < 0.3)
        for number, child in enumerate(production.children):
            if number == main or len(production.children) == 1:
                share = size if way else left
            else:
                share = self._random.randint(0, 2 if way else max(left, 0) // 2)
            node.children.append(self._grow(child.pair, (node, child), way[1:] if number == main else [], share, nodes))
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


def _steps_towards(target: Pair, pairs: Sequence[Pair]) -> dict[Pair, list[Step]]:
    """For each pair above the target, the children that lead there; the first is on a shortest way."""
    steps: dict[Pair, list[Step]] = {target: []}
    for below in (reached := [target]):
        for pair in pairs:
            own = [(each, at) for each in pair.productions for at, c in enumerate(each.children) if c.pair is below]
            reached += [pair] if own and pair not in steps else []
            if own:
                steps.setdefault(pair, []).extend(own)
    return steps
