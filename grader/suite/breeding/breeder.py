"""Steers the search by what the reference or the model accepts, as a coverage-guided fuzzer does.

A change is kept if the program still gets an answer. It counts for more if the answer changes: a statement in a loop
that never runs is accepted whatever it says, and tests nothing.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grader.suite.breeding.edits import Edited, Edits
from grader.suite.breeding.naming import Naming
from grader.suite.derivations.model import TOKEN, Derivation, ProductionPair
from grader.suite.derivations.random_sentences import Route
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.oracle import Observation

RANDOM_TRIES = 30
SPARSE = 0.4  # below this share of random programs that get an answer, all further ones are bred
MOST_TRIES_A_PAIR = 10
LENGTHS = (0.15, 0.3, 0.3, 0.5, 1.0)  # at which a line of descent ends, as shares of the longest input
COST_OF_AN_EDIT = 20


class Nesting(NamedTuple):
    """A production, inside up to two of those that hold statements."""

    outer: tuple[int, ...]
    production: int


@dataclass(frozen=True)
class Effect:
    """A change inside such productions that moved the answer's length by about that power of two."""

    outer: tuple[int, ...]
    power: int


Feature = ProductionPair | Nesting | Effect


class Breeder:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._random, shapes = corpus, corpus.random, corpus.shapes
        self._edits = Edits(shapes, corpus.vocabulary, corpus.random)
        self._naming = Naming(corpus.vocabulary, corpus.random)
        self._blocks = frozenset(index for index in shapes.productions if self._holds_statements(index))
        self._tries: Counter[ProductionPair] = Counter()
        self._shortest: dict[Feature, Observation] = {}  # that has each feature where it bears on the answer
        self._reached: set[ProductionPair] = set()
        self.telling: dict[Observation, frozenset[Feature]] = {}  # answered inputs, with such features

    def breed(self, work: int) -> None:
        corpus, random = self._corpus, self._random
        drawn = [corpus.fresh(random.randint(4, 30)) for _ in range(RANDOM_TRIES)]
        for found in corpus.sentences:
            if found.expected is not None and found.derivation and len(found.input) <= corpus.longest:
                self._keep(found, frozenset())
        most_work, parent, length = corpus.work + work, None, 0.0
        while self.telling and corpus.work < most_work:
            if parent is None or len(parent.input) >= length or random.random() < 0.02:
                parent, length = self._ancestor(), random.choice(LENGTHS) * corpus.longest
            child = self._child(parent, self._edit(parent))
            if child and child.expected is not None and (child.expected != parent.expected or random.random() < 0.4):
                parent = child
        corpus.specimens = list(dict.fromkeys(self._shortest.values()))
        if self.telling and sum(bool(each and each.expected is not None) for each in drawn) < SPARSE * RANDOM_TRIES:
            corpus.bred = self.near

    def near(self, size: int, route: Route) -> Observation | None:
        """In place of a random sentence of that size, with a part that ends as the route does."""
        known = self._random.choices(list(self.telling), k=8)
        parent = min(known, key=lambda each: abs(len(_derivation(each).tokens) - size))
        return self._child(
            parent, self._edits.with_route(_derivation(parent), route[-2:]) if route else self._edit(parent)
        )

    def varied(self, parent: Observation) -> Observation | None:
        return self._child(parent, self._edit(parent))

    def _ancestor(self) -> Observation:
        if self._shortest and self._random.random() < 0.75:
            return self._random.choice(list(self._shortest.values()))
        return min(self._random.choices(list(self.telling), k=3), key=lambda each: len(each.input))

    def _edit(self, parent: Observation) -> Edited | None:
        way, host, pairs = self._random.random(), _derivation(parent), self._corpus.shapes.pairs
        if way < 0.1 or not pairs:
            return self._edits.with_another_word(host)
        if way < 0.25:
            return self._edits.with_graft(host, _derivation(self._ancestor()))
        if way < 0.45 and self._blocks:
            return self._edits.with_route(host, ((self._random.choice(sorted(self._blocks)), 0),))
        wanted = [pair for pair in pairs if pair not in self._shortest and self._tries[pair] < MOST_TRIES_A_PAIR]
        wanted = [pair for pair in wanted if pair not in self._reached] or wanted
        if wanted and way < 0.75:
            pair = self._random.choice(wanted)
            self._tries[pair] += 1
            return self._edits.with_pair(host, pair)
        return self._edits.with_route(host, ((self._random.choice(self._corpus.shapes.productions), 0),))

    def _child(self, parent: Observation, edited: Edited | None) -> Observation | None:
        self._corpus.work += COST_OF_AN_EDIT
        if edited is None:
            return None
        derivation, choices = self._naming.named(edited.derivation)
        child = self._corpus.try_out(derivation)
        if parent.expected is None or child in self.telling:
            return child
        self._naming.learn(choices, is_allowed=bool(child and child.expected is not None))
        if child and child.derivation and child.expected is not None:
            features = list(self._features(derivation))
            telling = self.telling.get(parent, frozenset()).intersection(feature for _, feature in features)
            if child.expected != parent.expected:
                new = [feature for at, feature in features if at in edited.new and at not in edited.kept]
                power = abs(len(child.expected) - len(parent.expected)).bit_length()
                telling |= {*new, *(Effect(each.outer, power) for each in new if isinstance(each, Nesting))}
            self._keep(child, telling)
        return child

    def _keep(self, found: Observation, telling: frozenset[Feature]) -> None:
        self.telling[found] = telling
        self._reached |= _derivation(found).pairs
        for feature in telling:
            if feature not in self._shortest or len(found.input) < len(self._shortest[feature].input):
                self._shortest[feature] = found

    def _features(self, derivation: Derivation) -> Iterator[tuple[int, Feature]]:
        """Each with the node that has it."""
        steps, outer = derivation.steps, {0: tuple[int, ...]()}
        for node in derivation.nodes:
            production, around = steps[node].production, outer[node]
            if any(symbol in self._corpus.shapes.terminals for symbol in self._corpus.shapes.body(production)):
                yield node, Nesting(around if production in self._blocks else around[-1:], production)
            for place, child in enumerate(derivation.children(node)):
                if steps[child].production != TOKEN:
                    outer[child] = (*around[-1:], production) if production in self._blocks else around
                    yield child, ProductionPair(production, place, steps[child].production)

    def _holds_statements(self, production: int) -> bool:
        """As a loop or a block does: it has a keyword or a brace, and may stand inside itself."""
        shapes, spelling = self._corpus.shapes, self._corpus.oracle.spelling
        body, head = shapes.body(production), shapes.head(production)
        has_a_word = any(spelling.samples.get(symbol) in (*spelling.keywords, "{") for symbol in body)
        return has_a_word and body[0] != head and any(head in shapes.below.get(symbol, ()) for symbol in body)


def _derivation(found: Observation) -> Derivation:
    assert found.derivation
    return found.derivation
