"""A program that gets an answer, and the features by which it differs from others."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from grader.suite.derivations.model import TOKEN, Derivation, ProductionPair
from grader.suite.inputs.corpus import Corpus
from grader.suite.reference.observation import Observation

OPERATORS = ("and", "or", "not", "xor", "div", "mod")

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
    leaves_a_block: bool


class Effect(NamedTuple):
    """A change inside such blocks that added about that power of two to the answer's words: so many rounds."""

    power: int
    blocks: tuple[int, ...]


class EqualSides(NamedTuple):
    """An operator between equal operands, which alone tells `<` from `<=`."""

    production: int
    operator: str


class Sequel(NamedTuple):
    """A statement after a block, which must have put back what it changed: a scope, or the count of loops."""

    block: int
    production: int
    blocks: tuple[int, ...]


Feature = ProductionPair | Nesting | Sequel | NameLink | Effect | EqualSides  # no two of these sorts can be equal


class Anatomy:
    """What the grammar tells of the parts of programs."""

    def __init__(self, corpus: Corpus) -> None:
        self.shapes, self.names = corpus.shapes, corpus.vocabulary.names.keys()
        spelling = corpus.oracle.spelling
        self.keywords = spelling.keywords
        words = {
            name
            for name, text in spelling.samples.items()
            if text in (*spelling.keywords, "{") and text.lower() not in OPERATORS
        }
        worded = [index for index in self.shapes.productions if not words.isdisjoint(self.shapes.body(index))]
        nesting = {self.shapes.head(index) for index in worded if self._holds(index, {self.shapes.head(index)})}
        self.statements = nesting - self._expressions(corpus.vocabulary.shelves.keys() - self.names)
        # A loop, a procedure or the like: it has a keyword or a brace, and statements inside.
        self.blocks = tuple(index for index in worded if self._holds(index, self.statements))
        self.uses = [index for index in self.shapes.productions if not self.names.isdisjoint(self.shapes.body(index))]

    def _expressions(self, constants: set[str]) -> set[str]:
        """The symbols that may be a lone number or the like, with all that stands under them."""
        shapes, lone = self.shapes, set(constants)
        for _ in shapes.alternatives:
            for index in shapes.productions:
                solid = [symbol for symbol in shapes.body(index) if shapes.least[symbol]]
                if len(solid) == 1 and solid[0] in lone:
                    lone.add(shapes.head(index))
        return lone.union(*(shapes.below.get(symbol, ()) for symbol in lone))

    def _holds(self, production: int, symbols: set[str]) -> bool:
        body = self.shapes.body(production)
        return any(symbols & self.shapes.below.get(each, frozenset()) for each in body if each != body[0])

    def blocks_round(self, derivation: Derivation) -> list[tuple[int, ...]]:
        """For each step, the blocks that it is inside, as steps. A list's earlier items are not inside its last."""
        inside: list[tuple[int, ...]] = [()] * len(derivation.steps)
        for node in derivation.nodes:
            for place, child in enumerate(derivation.children(node)):
                is_in = place and derivation.steps[node].production in self.blocks
                inside[child] = (*inside[node], node) if is_in else inside[node]
        return inside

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
    def blocks(self) -> int:
        return sum(step.production in self.anatomy.blocks for step in self.derivation.steps)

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

    @cached_property
    def _inside(self) -> list[tuple[int, ...]]:
        return self.anatomy.blocks_round(self.derivation)

    def blocks_at(self, index: int) -> list[int]:
        """Those round the step, the innermost last. A pair of braces counts with the statement that it belongs to."""
        steps, parents = self.derivation.steps, self.derivation.parents
        return [
            at
            for at in self._inside[index]
            if not at or parents[at] not in self._inside[index] or steps[at].symbol == steps[parents[at]].symbol
        ]

    def nesting_at(self, index: int) -> tuple[int, ...]:
        return tuple(self.derivation.steps[at].production for at in self.blocks_at(index)[-2:])

    def _structure(self) -> Iterator[tuple[int, Feature]]:
        derivation, anatomy = self.derivation, self.anatomy
        steps, closed_at = derivation.steps, dict[int, int]()  # the outermost block that ends before each token
        for node in derivation.nodes:
            production, around = steps[node].production, self.nesting_at(node)
            is_a_statement = steps[node].symbol in anatomy.statements
            if not anatomy.shapes.terminals.keys().isdisjoint(anatomy.shapes.body(production)):
                yield node, Nesting(around if is_a_statement else around[-1:], production)
            if is_a_statement and (block := closed_at.get(derivation.positions[node])) is not None:
                yield node, Sequel(block, production, around[-1:])
            if production in anatomy.blocks:
                for gap in (0, 1):  # a separator may stand between
                    closed_at.setdefault(derivation.positions[derivation.ends[node]] + gap, production)
            for place, child in enumerate(derivation.children(node)):
                if steps[child].production != TOKEN:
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
                leaves = not set(self._inside[earlier]) <= set(self._inside[index])
                yield index, NameLink(places[earlier], place, steps[meeting].production, leaves)
            latest[steps[index].text] = index
