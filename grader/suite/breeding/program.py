"""A program that gets an answer, and the features by which it differs from others."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from grader.suite.derivations.model import TOKEN, Derivation, ProductionPair
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

Place = tuple[int, int]  # a production, and a place in its body


class Nesting(NamedTuple):
    """A production, inside up to two of those that hold statements."""

    blocks: tuple[int, ...]
    production: int


class NameLink(NamedTuple):
    """Two neighbouring uses of one name, and the production in which they meet: as in `n = n + 1`."""

    earlier: Place
    later: Place
    production: int


class Effect(NamedTuple):
    """A change inside such blocks that added about that power of two to the answer's words: so many rounds."""

    power: int
    blocks: tuple[int, ...]


class EqualSides(NamedTuple):
    """An operator between equal operands, which alone tells `<` from `<=`."""

    production: int
    operator: str


Feature = ProductionPair | Nesting | NameLink | Effect | EqualSides  # no two of these sorts can be equal


class Anatomy:
    """What the grammar tells of the parts of programs."""

    def __init__(self, corpus: Corpus) -> None:
        self.shapes, self.names = corpus.shapes, corpus.vocabulary.names.keys()
        spelling = corpus.oracle.spelling
        self.keywords = spelling.keywords
        words = {name for name, text in spelling.samples.items() if text in (*spelling.keywords, "{")}
        self.blocks = tuple(index for index in self.shapes.productions if self._is_block(index, words))
        self.uses = [index for index in self.shapes.productions if not self.names.isdisjoint(self.shapes.body(index))]
        self.statements = {self.shapes.head(index) for index in self.blocks}

    def _is_block(self, production: int, words: set[str]) -> bool:
        """As a loop or a procedure is: it has a keyword or a brace, and may stand inside a part of itself."""
        body, head = self.shapes.body(production), self.shapes.head(production)
        return bool(words & set(body)) and any(
            head in self.shapes.below.get(each, ()) for each in body if each != body[0]
        )

    def sides_in(self, derivation: Derivation) -> Iterator[tuple[int, int, int]]:
        """The nodes such as `E < E`, each with its first and last child."""
        for node in (node for node in derivation.nodes if derivation.steps[node].children == 3):
            left, _, right = derivation.children(node)
            if derivation.steps[left].symbol == derivation.steps[right].symbol not in self.statements:
                yield node, left, right

    def places_of_names(self, derivation: Derivation) -> dict[int, Place]:
        """By step. A production such as `Use -> id` tells nothing, so the place is then the one above it."""
        steps, places = derivation.steps, {0: (TOKEN, 0)}
        for node in derivation.nodes:
            is_mute = steps[node].children == 1 and len(self.shapes.alternatives[steps[node].symbol]) == 1
            for place, child in enumerate(derivation.children(node)):
                places[child] = places[node] if is_mute else (steps[node].production, place)
        return {index: places[index] for index, step in enumerate(steps) if step.symbol in self.names}


@dataclass(frozen=True, eq=False)
class BredProgram:
    anatomy: Anatomy
    observation: Observation
    derivation: Derivation
    is_live: bool = True  # each part was seen to bear on the answer when it was put in
    effects: frozenset[Effect] = frozenset()

    @property
    def text(self) -> str:
        return self.observation.input

    @property
    def answer(self) -> str:
        return self.observation.expected or ""

    @cached_property
    def features(self) -> frozenset[Feature]:
        return self.effects.union(feature for _, feature in self.parts)

    @cached_property
    def parts(self) -> list[tuple[int, Feature]]:
        """Each feature, with the step that has it."""
        return [*self._structure(), *self._links(), *self._equal_sides()]

    @cached_property
    def assignments(self) -> list[tuple[int, str]]:
        """The statements that are no blocks and start with a name, each with that name."""
        derivation, anatomy = self.derivation, self.anatomy
        firsts = [step for step in derivation.steps if step.production == TOKEN]
        return [
            (node, firsts[derivation.positions[node]].text)
            for node in derivation.nodes
            if derivation.steps[node].symbol in anatomy.statements
            and derivation.steps[node].production not in anatomy.blocks
            if derivation.width(node) and firsts[derivation.positions[node]].symbol in anatomy.names
        ]

    def _structure(self) -> Iterator[tuple[int, Feature]]:
        derivation, shapes, blocks = self.derivation, self.anatomy.shapes, self.anatomy.blocks
        steps, inside = derivation.steps, {0: tuple[int, ...]()}
        for node in derivation.nodes:
            production, around = steps[node].production, inside[node]
            if not shapes.terminals.keys().isdisjoint(shapes.body(production)):
                yield node, Nesting(around if production in blocks else around[-1:], production)
            for place, child in enumerate(derivation.children(node)):
                if steps[child].production != TOKEN:
                    inside[child] = (*around[-1:], production) if production in blocks else around
                    yield child, ProductionPair(production, place, steps[child].production)

    def _equal_sides(self) -> Iterator[tuple[int, Feature]]:
        derivation = self.derivation
        for node, left, right in self.anatomy.sides_in(derivation):
            if derivation.subtree(left) == derivation.subtree(right):
                between = derivation.tokens[derivation.positions[derivation.ends[left]] : derivation.positions[right]]
                yield node, EqualSides(derivation.steps[node].production, " ".join(between))

    def _links(self) -> Iterator[tuple[int, Feature]]:
        steps, parents, places = (
            self.derivation.steps,
            self.derivation.parents,
            self.anatomy.places_of_names(self.derivation),
        )
        latest: dict[str, int] = {}
        for index, place in places.items():
            if (earlier := latest.get(steps[index].text)) is not None:
                meeting = index
                while meeting > earlier:
                    meeting = parents[meeting]
                yield index, NameLink(places[earlier], place, steps[meeting].production)
            latest[steps[index].text] = index
