"""Small changes to a program, each of which puts one new part into it."""

from collections.abc import Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from grader.suite.derivations.model import Derivation, DerivationStep, ProductionPair
from grader.suite.derivations.random_sentences import Route, Style, derive
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.lexemes import Vocabulary, Width

UNNAMED = ""  # the text of a new name, until one is chosen
SPARE_TOKENS = (0, 0, 0, 2, 2, 4)


class Edited(NamedTuple):
    derivation: Derivation
    new: range  # the steps of the new part
    kept: range = range(0)  # those within it that the program had before


class Edits:
    def __init__(self, shapes: Shapes, vocabulary: Vocabulary, random: Random) -> None:
        self._shapes, self._vocabulary, self._random = shapes, vocabulary, random
        self._routes_from = cache(shapes.routes_from)

    def with_pair(self, host: Derivation, pair: ProductionPair) -> Edited | None:
        """Under a node that has the pair's production already, or in a new part near a node that can lead to it."""
        random, steps = self._random, host.steps
        parents = [index for index in host.nodes if steps[index].production == pair.parent]
        if parents and random.random() < 0.4:
            index = list(host.children(random.choice(parents)))[pair.place]
            return self._grown(host, index, ((pair.child, 0),))
        return self.with_route(host, ((pair.parent, pair.place), (pair.child, 0)))

    def with_route(self, host: Derivation, route: Route) -> Edited | None:
        """With a part that goes down these productions."""
        goal = self._shapes.head(route[0][0])
        ways = [
            way
            for symbol in dict.fromkeys(host.steps[index].symbol for index in host.nodes)
            for way in self._ways(symbol, goal)
        ]
        if not ways:
            return None
        # A part that is added to a list, or that is close to its place, spoils least of what is there.
        [(symbol, way, _)] = self._random.choices(ways, [odds / (1 + len(way)) for _, way, odds in ways])
        places = [index for index in host.nodes if host.steps[index].symbol == symbol]
        return self._grown(host, self._random.choice(places), (*way, *route))

    def with_graft(self, host: Derivation, donor: Derivation) -> Edited | None:
        """With a part of another program, names and all. A loop that ends is hard to come by twice."""
        source = max(self._random.choices(donor.nodes, k=4), key=lambda index: donor.width(index) % 48)
        edited = self.with_route(host, ((donor.steps[source].production, 0),))
        if edited is None:
            return None
        derivation, new, kept = edited
        places = [
            at for at in new if at not in kept and derivation.steps[at].production == donor.steps[source].production
        ]
        if not places or kept.start in range(places[0], derivation.ends[places[0]]):
            return None
        part = donor.subtree(source)
        return Edited(derivation.replaced(places[0], part), range(places[0], places[0] + len(part)))

    def with_another_word(self, host: Derivation) -> Edited | None:
        places = [index for index, step in enumerate(host.steps) if step.symbol in self._vocabulary.shelves]
        if not places:
            return None
        index = self._random.choice(places)
        step = DerivationStep(host.steps[index].symbol, text=self._lexeme(host.steps[index].symbol))
        return Edited(host.replaced(index, (step,)), range(index, index + 1))

    def _ways(self, symbol: str, goal: str) -> list[tuple[str, Route, float]]:
        """From the symbol down to the goal, with their odds: straight, or through one more item of its own list."""
        shapes = self._shapes
        straight = self._routes_from(symbol).get(goal)
        ways: list[tuple[str, Route, float]] = [] if straight is None else [(symbol, straight, 1.0)]
        for production in (each for each in shapes.alternatives[symbol] if symbol in shapes.body(each)):
            for place, item in enumerate(shapes.body(production)):
                if item != symbol and (way := self._routes_from(item).get(goal)) is not None:
                    ways.append((symbol, ((production, place), *way), 6.0))
        return ways

    def _grown(self, host: Derivation, index: int, route: Route) -> Edited | None:
        """A new subtree for the node. The old one goes inside it, if there is a place that is off the route."""
        random, symbol = self._random, host.steps[index].symbol
        size = self._shapes.least[symbol] + random.choice(SPARE_TOKENS) + len(route)
        grown = derive(self._shapes, random, Style(self._lexeme), symbol, size, route)
        slots = [slot for slot in grown.recurrences(0) if slot not in _along(grown, route)]
        if slots and random.random() < 0.9:
            slot, old = random.choice([min(slots), random.choice(slots)]), host.subtree(index)
            steps = grown.replaced(slot, old).steps
            kept = range(index + slot, index + slot + len(old))
            return Edited(host.replaced(index, steps), range(index, index + len(steps)), kept)
        if host.width(index) > grown.width(0) + 12 and random.random() < 0.9:
            return None  # it would undo many steps
        return Edited(host.replaced(index, grown.steps), range(index, index + len(grown.steps)))

    def _lexeme(self, terminal: str) -> str:
        if terminal in self._vocabulary.names:
            return UNNAMED
        text = self._vocabulary.writer(self._random.choice((Width.SHORT, Width.SHORT, Width.MIXED)))(terminal)
        # A loop of thousands of rounds tests nothing, and costs a run to the limit.
        return text[:2] if text.isdecimal() and len(self._vocabulary.shelves[terminal].short[0]) == 1 else text


def _along(derivation: Derivation, route: Route) -> Sequence[int]:
    """The nodes that the route passes."""
    nodes = [0]
    for _, place in route[:-1]:
        nodes.append(list(derivation.children(nodes[-1]))[place])
    return nodes
