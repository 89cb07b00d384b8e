"""What the inputs of this folder are built from: short sentences, small phrases and unused names."""

import string
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.derivations.random_sentences import Route, Style, derive
from grader.suite.inputs.corpus import Corpus, Flavour
from grader.suite.reference.constants import decides_on_words
from grader.suite.reference.observation import Observation

MOST_HOSTS = 150
STYLES = ((0, 0.01), (0, 0.01), (0, 100), (2, 100), (2, 1))  # spare tokens, and the odds of a name against a number
ROUNDS = 8
USUAL_NAMES = ("a", "A", "ab", "AB", "Ab", "a1", "A1", "a_b")

Tokens = tuple[str, ...]
Place = tuple[int, int]  # a production, and a place in its body
Part = TypeVar("Part")


class Material:
    def __init__(self, corpus: Corpus, secrets: Sequence[str]) -> None:
        """`secrets` are the instructor's hidden inputs. A search for a mutant may have left them in the corpus."""
        self._secrets = secrets
        self.corpus, self.random, self.shapes = corpus, corpus.random, corpus.shapes
        self.oracle, self.spelling, self.vocabulary = corpus.oracle, corpus.oracle.spelling, corpus.vocabulary
        self._phrases: dict[tuple[str, int], list[Derivation]] = {}

    @cached_property
    def hosts(self) -> list[Derivation]:
        """Answered sentences to put something into: one of each shape, the sound ones first, from the shortest on."""
        public = (each for each in self.corpus.sentences if each.input not in self._secrets)
        answered = [(each.derivation, each.expected) for each in public if each.derivation]
        flavoured = [(each, self.corpus.flavour(answer)) for each, answer in answered if answer is not None]
        flavoured.sort(key=lambda pair: (len(pair[0].tokens), "0" in pair[0].tokens, pair[0].offsets[-1]))
        spoilt = self._words_for_an_error([each for each, _ in flavoured])
        by_shape: dict[tuple[int, ...], Derivation] = {}
        for each, _ in sorted(flavoured, key=lambda pair: not spoilt.isdisjoint(pair[1])):
            by_shape.setdefault(each.shape, each)
        return list(by_shape.values())[:MOST_HOSTS]

    def _words_for_an_error(self, sentences: Sequence[Derivation]) -> Flavour:
        """What a type checker answers where no name is declared. It would hide whatever is put beside it."""
        named = next((each for each in sentences if len(self.positions_of(each, [self.name])) > 1), None)
        if named is None or not decides_on_words(self.oracle.reference):
            return frozenset()
        found = self.answered(self.with_names(named, self.short_names))
        return self.corpus.flavour(found.expected or "") if found else frozenset()

    @cached_property
    def name(self) -> str | None:
        """The terminal for names: of several, the one that can be written in most ways."""
        return max(self.vocabulary.names, key=lambda terminal: len(self.as_names(USUAL_NAMES, terminal)), default=None)

    @cached_property
    def numbers(self) -> list[str]:
        """The terminals for numbers."""
        shelves = self.vocabulary.shelves
        return [
            name for name, own in shelves.items() if own.short[0][0].isdigit() and name not in self.vocabulary.names
        ]

    @cached_property
    def short_names(self) -> list[str]:
        """The shortest first. `e` may be read as an exponent, and `r1` or `B2` may be a translator's own names."""
        if self.name is None:
            return []
        shelves, letters = self.vocabulary.shelves[self.name], string.ascii_letters.replace("e", "").replace("E", "")
        longer = self.as_names(start + letter for start in "qQ" for letter in letters)
        longer = longer or [letter + digit for letter in letters for digit in "12"]
        texts = [*letters, *longer, *shelves.short, *shelves.medium]
        return sorted(self.as_names(texts), key=len)

    def as_names(self, texts: Iterable[str], terminal: str | None = None) -> list[str]:
        """Those that are fair names."""
        spelling, terminal = self.spelling, terminal or self.name
        named = (text for text in dict.fromkeys(texts) if terminal and spelling.terminal_of(text) == terminal)
        return [text for text in named if self.vocabulary.is_free(text) and spelling.is_fair_token(text)]

    def phrase(self, symbol: str, spare: int = 0, route: Route = (), odds_of_a_name: float = 1) -> Derivation:
        """With that many tokens more than the fewest, and no zero to hide the rest of a product."""

        def lexeme(terminal: str) -> str:
            if terminal not in self.vocabulary.shelves:
                return self.spelling.samples[terminal]
            short = self.vocabulary.shelves[terminal].short
            return self.random.choice([text for text in short if text != "0"] or short)

        style = Style(lexeme, {production: odds_of_a_name**sign for production, sign in self._operands.items()})
        return derive(self.shapes, self.random, style, symbol, self.shapes.least[symbol] + spare, route)

    @cached_property
    def _operands(self) -> dict[int, int]:
        """The productions of one name, as 1, and those of one number, as -1."""
        signs = {(self.name,): 1} | {(number,): -1 for number in self.numbers}
        bodies = ((production, self.shapes.body(production)) for production in self.shapes.productions)
        return {production: sign for production, body in bodies for own, sign in signs.items() if body == own}

    def phrases(self, symbol: str, names: int) -> list[Derivation]:
        """Different ones with that many names, of as few tokens as will do. Without names, at least two if it can."""
        if (symbol, 0) not in self._phrases:
            drawn = (self.phrase(symbol, spare, (), odds) for spare, odds in STYLES * ROUNDS)
            found = sorted({each.tokens: each for each in drawn}.values(), key=lambda each: len(each.tokens))
            for count in range(3):
                own = [each for each in found if len(self.positions_of(each, [self.name])) == count]
                most = len(own[:2][-1].tokens) if own else 0
                self._phrases[symbol, count] = [each for each in own if len(each.tokens) <= most]
        return self._phrases[symbol, names]

    def positions_of(self, derivation: Derivation, terminals: Sequence[str | None]) -> list[int]:
        """Where those terminals are among the tokens."""
        symbols = (step.symbol for step in derivation.steps if step.production == TOKEN)
        return [place for place, symbol in enumerate(symbols) if symbol in terminals]

    def by_place(self, terminal: str | None) -> dict[Place, list[tuple[Derivation, int]]]:
        """For each place that the terminal has in the grammar, the hosts with a token there, and its position."""
        found: dict[Place, list[tuple[Derivation, int]]] = {}
        for host in self.hosts:
            for position, place in places_in_productions(host, terminal):
                found.setdefault(place, []).append((host, position))
        return found

    def with_names(self, phrase: Derivation, names: Sequence[str]) -> Tokens:
        new = dict(zip(self.positions_of(phrase, [self.name]), names, strict=False))
        return tuple(new.get(place, token) for place, token in enumerate(phrase.tokens))

    def answered(self, tokens: Sequence[str]) -> Observation | None:
        found = self.corpus.look_at(tokens)
        return found if found and found.expected is not None else None

    def malformed(self, tokens: Sequence[str]) -> Observation | None:
        found = self.corpus.look_at(tokens)
        return found if found and not found.derivation else None

    def with_a_mistake(self, tokens: Sequence[str], at: int, text: str) -> Observation | None:
        """For a name that must be declared it stands everywhere, or a program could be right for the wrong reason."""
        old = tokens[at]
        if tokens.count(old) > 1 and self.spelling.terminal_of(old) == self.name:
            unknown = next((name for name in self.short_names if name not in tokens), old)
            if not self.answered(replaced(tokens, at, unknown)):
                return self.malformed([text if token == old else token for token in tokens])
        return self.malformed(replaced(tokens, at, text))

    def tells_from(self, found: Observation, misread: Sequence[str]) -> bool:
        """Whether a program that takes the input for those tokens gives a wrong answer."""
        other = self.corpus.look_at(misread)
        return other is None or (other.expected != found.expected and not self.oracle.same(found, other.expected))

    def packed(self, parts: Sequence[Part], write: Callable[[Sequence[Part]], Tokens]) -> Iterator[Observation]:
        """Inputs that each hold as many of the parts as fit, or half as many where that is unfair."""
        while parts:
            count = self.most_that_fit(parts, write)
            while not (found := self.answered(write(parts[:count]))) and count > 1:
                count //= 2
            yield from first([found])
            parts = parts[count:]

    def most_that_fit(self, parts: Sequence[Part], write: Callable[[Sequence[Part]], Tokens]) -> int:
        """At least one."""

        def length(count: int) -> int:
            return len(self.spelling.spell(write(parts[:count])))

        if length(len(parts)) <= self.corpus.longest:
            return len(parts)
        return max(1, bisect_right(range(1, len(parts)), self.corpus.longest, key=length))


def places_in_productions(host: Derivation, terminal: str | None) -> list[tuple[int, Place]]:
    """The position of each such token, and its place in a production."""
    return sorted(
        (host.positions[child], (host.steps[node].production, place))
        for node in host.nodes
        for place, child in enumerate(host.children(node))
        if host.steps[child].symbol == terminal
    )


def replaced(tokens: Sequence[str], place: int, text: str) -> Tokens:
    return (*tokens[:place], text, *tokens[place + 1 :])


def first(attempts: Iterable[Observation | None]) -> Iterator[Observation]:
    """The first that succeeds, if one does."""
    if found := next(filter(None, attempts), None):
        yield found
