"""The fair inputs found so far for one pool, and the ways to find more."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import TypeVar

from grader.compare.words import pieces, words_in
from grader.suite.derivations.enumeration import derivations_by_size
from grader.suite.derivations.model import TOKEN, Derivation, DerivationStep, Loop
from grader.suite.derivations.random_sentences import Route, Style, derive, equal_lengths, random_weights
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.lexemes import Vocabulary, Width, Writer
from grader.suite.reference.constants import own_words
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import Oracle

COST_OF_A_REPEAT = 40  # more than it takes, so that a search of a small language soon ends
STRETCH = 3

Card = TypeVar("Card")
Flavour = frozenset[str]


class Corpus:
    """Each pool has its own, so that no probe is a variation of a hidden input by mere habit."""

    def __init__(self, oracle: Oracle, seed: str) -> None:
        self.oracle, self.random = oracle, Random(seed)
        self.shapes = Shapes(oracle.reference.grammar)
        self.vocabulary = Vocabulary(oracle.reference, oracle.spelling, self.random)
        self.sentences: list[Observation] = []  # in the order found; those that a `condition:` rejects too
        self.by_flavour: dict[Flavour, dict[str, list[Observation]]] = {}  # the answered ones, then by answer
        self.specimens: list[Observation] = []  # short ones that between them show every way a rule has gone
        self.longest = oracle.longest_plain
        self.stretch = STRETCH if oracle.lab.takes_whole_programs else 1  # of the sizes that suit one-line inputs
        # Stands in for `fresh`, in a language where few random sentences get an answer.
        self.bred: Callable[[int, Route], Observation | None] | None = None
        self.work = 0
        self._seen: dict[str, Observation | None] = {}
        self._own_words = own_words(oracle.reference)
        self._flavours: dict[str, Flavour] = {}
        self._decks: dict[str, list[int]] = {}

    def observe(self, text: str) -> Observation | None:
        if text in self._seen:
            self.work += COST_OF_A_REPEAT
        else:
            self._seen[text] = None
            self.work += self.oracle.cost(text)
            if len(text) <= self.longest and (observation := self._examined(text)):
                self.keep(observation)
        return self._seen[text]

    def look_at(self, tokens: Sequence[str]) -> Observation | None:
        """As `observe`, but it is not kept: an input that was built with care may be unfair once it is varied."""
        text = self.oracle.spelling.spell_loosely(tokens)
        if len(text) > self.longest:
            return None
        self.work += self.oracle.cost(text)
        return self._examined(text)

    def _examined(self, text: str) -> Observation | None:
        found = self.oracle.examine(text)
        if isinstance(found, Observation):
            return found
        self.work += found.work
        return None

    def keep(self, observation: Observation) -> None:
        self._seen[observation.input] = observation
        if observation.derivation:
            self.sentences.append(observation)
        if observation.expected is not None:
            answers = self.by_flavour.setdefault(self.flavour(observation.expected), {})
            answers.setdefault(observation.expected, []).append(observation)

    def flavour(self, answer: str) -> Flavour:
        """The reference's own words in an answer, such as `Accepted` or `type_error`: they tell which way it went."""
        if answer not in self._flavours:
            signs = {"-"} if answer.startswith("-") else set()
            self._flavours[answer] = (words_in(answer) & self._own_words) | signs
        return self._flavours[answer]

    def kind_of_error(self, found: Observation) -> object:
        """The rule that rejects it, and the reference's own words in the message: `int` for `real` is one kind."""
        flavour = self.flavour(found.error)
        words, tokens = (
            [piece.text for piece in pieces(found.error)],
            found.derivation.tokens if found.derivation else (),
        )
        # A name that stands elsewhere too is out of scope, say, where one that does not was never declared.
        recurs = any(
            tokens.count(word) > 1 for word in words if word.isalpha() and word not in self.oracle.spelling.literals
        )
        return found.broken_rule, tuple(word for word in words if word in flavour), recurs

    def deal(self, purpose: str, cards: Sequence[Card]) -> Card:
        """A random one of the cards. For one purpose, none comes twice before each has come once."""
        if not self._decks.get(purpose):
            self._decks[purpose] = self.random.sample(range(len(cards)), len(cards))
        return cards[self._decks[purpose].pop()]

    def try_out(self, derivation: Derivation) -> Observation | None:
        self.work += len(derivation.steps) // 3
        if derivation.offsets[-1] > self.longest:
            return None
        return self.observe(self.oracle.spelling.spell(derivation.tokens))

    def derivations(self) -> Iterator[Derivation]:
        """From the shortest on."""
        return derivations_by_size(self.shapes, self.vocabulary.writer(Width.SHORT))

    def some_size(self) -> int:
        """A grammar of more productions needs larger sentences for its parts to meet."""
        return self.random.randint(2, min(36, 10 + len(self.shapes.productions)))

    def fresh(self, size: int, lexeme: Writer | None = None, route: Route = ()) -> Observation | None:
        """A random sentence of about that many tokens more than the shortest, in a random style."""
        random, shapes = self.random, self.shapes
        if self.bred and lexeme is None:
            return self.bred(size, route)
        lexeme = lexeme or self.vocabulary.writer(
            random.choice((Width.SHORT, Width.MIXED, Width.MIXED)), random.choice((None, None, None, 1, 2, 2, 3))
        )
        in_step = random.random() < 0.2
        lengths = equal_lengths(shapes, random, random.randint(0, 1 + size // 3)) if in_step else {}
        style = Style(lexeme, random_weights(shapes, random), lengths)
        start = shapes.grammar.start
        return self.try_out(derive(shapes, random, style, start, shapes.least[start] + size, route))

    def route_to(self, production: int) -> Route:
        return (*self.shapes.routes[self.shapes.head(production)], (production, 0))

    def parent(self, longest: int = 60) -> Observation | None:
        """An answered input. Unless it is a specimen, each flavour is as likely, and each answer within it."""
        if not self.by_flavour:
            return None
        longest *= self.stretch
        if self.specimens and self.random.random() < 0.5:
            return self.random.choice(self.specimens)
        answers = list(self.random.choice(list(self.by_flavour.values())).values())
        tries = [self.random.choice(self.random.choice(answers)) for _ in range(4)]
        short_enough = (observation for observation in tries if len(observation.input) <= longest)
        return next(short_enough, min(tries, key=lambda observation: len(observation.input)))

    def varied(self, parent: Observation | None, route: Route = ()) -> Observation | None:
        """The parent with a small change or two, which often keeps what makes it rare."""
        if parent is None or parent.derivation is None:
            self.work += 1
            return None
        derivation = parent.derivation
        edits: list[Callable[[Derivation], Derivation]] = [self._regrown, self._regrown, self.copied, self._stretched]
        edits += [self._reworded, self._renamed] if self.vocabulary.shelves else []
        for edit in self.random.choices(edits, k=self.random.choice((1, 1, 2, 3))):
            derivation = edit(derivation)
        return self.try_out(self._regrown(derivation, route) if route else derivation)

    def copied(self, derivation: Derivation) -> Derivation:
        """One subtree in the place of another, the wider of two tries being the one to copy."""
        source = max(self.random.choices(derivation.nodes, k=2), key=derivation.width)
        symbol, end = derivation.steps[source].symbol, derivation.ends[source]
        places = [
            index
            for index in derivation.nodes
            if derivation.steps[index].symbol == symbol and (index >= end or derivation.ends[index] <= source)
        ]
        return derivation.replaced(self.random.choice(places), derivation.subtree(source)) if places else derivation

    def loops_apart(self, derivation: Derivation) -> list[Loop]:
        """Some loops, none inside another, from right to left. Lists that grow together stay as long as each other."""
        loops, ends = derivation.loops, derivation.ends
        chosen: list[Loop] = []
        most = self.random.choice((1, 2, len(loops)))
        for outer, inner in self.random.sample(loops, len(loops)):
            if len(chosen) < most and all(ends[outer] <= other or ends[other] <= outer for other, _ in chosen):
                chosen.append((outer, inner))
        return sorted(chosen, reverse=True)

    def _stretched(self, derivation: Derivation) -> Derivation:
        return derivation.pumped(self.loops_apart(derivation), self.random.choice((0, 2, 2, 2, 3, 5)))

    def _regrown(self, derivation: Derivation, route: Route = ()) -> Derivation:
        """A subtree drawn anew, mostly with the names that the sentence already has."""
        random, shapes = self.random, self.shapes
        heads = {shapes.head(production): step for step, (production, _) in enumerate(route)}
        places = [index for index in derivation.nodes if not route or derivation.steps[index].symbol in heads]
        index = max(random.choices(places, k=2), key=lambda place: -derivation.width(place))
        symbol = derivation.steps[index].symbol
        style = Style(self._writer_like(derivation))
        size = shapes.least[symbol] + random.randint(0, 6)
        grown = derive(shapes, random, style, symbol, size, route[heads[symbol] :] if route else ())
        return derivation.replaced(index, grown.steps)

    def _reworded(self, derivation: Derivation) -> Derivation:
        """One token with another text."""
        places = [index for index, step in enumerate(derivation.steps) if step.symbol in self.vocabulary.shelves]
        if not places:
            return derivation
        index = self.random.choice(places)
        symbol = derivation.steps[index].symbol
        return derivation.replaced(index, (DerivationStep(symbol, text=self._writer_like(derivation)(symbol)),))

    def _renamed(self, derivation: Derivation) -> Derivation:
        return self.rewritten(derivation, Width.MIXED)

    def rewritten(self, derivation: Derivation, width: Width) -> Derivation:
        """New texts for the tokens, equal ones staying equal, so that a declared name stays declared."""
        lexeme = self.vocabulary.writer(width)
        tokens = dict.fromkeys(step for step in derivation.steps if step.symbol in self.vocabulary.shelves)
        new = {step: step._replace(text=lexeme(step.symbol)) for step in tokens}
        return Derivation(tuple(new.get(step, step) for step in derivation.steps))

    def _writer_like(self, derivation: Derivation) -> Writer:
        known: dict[str, list[str]] = {}
        for step in derivation.steps:
            if step.production == TOKEN:
                known.setdefault(step.symbol, []).append(step.text)
        lexeme, names, random = self.vocabulary.writer(), self.vocabulary.names, self.random

        def write(terminal: str) -> str:
            reuses = terminal in known and random.random() < (0.85 if terminal in names else 0.4)
            return random.choice(known[terminal]) if reuses else lexeme(terminal)

        return write
