"""The reference's sentences, as places to put a submission's constants in. None depends on the suite's seed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, combinations, islice, takewhile
from random import Random
from string import ascii_uppercase

from grader.exercise.model import Exercise
from grader.exercise.suites import oracle_for
from grader.grammar.derive import sample_texts, sentence_using
from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar
from grader.judge.aiming.sentences import sentences_with_pairs, written
from grader.suite.derivations.enumeration import derivations_by_size
from grader.suite.derivations.model import Derivation, Loop
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.lexemes import Vocabulary

Tokens = tuple[str, ...]

MOST_PAIRS = 120
MOST_SENTENCES_FOR_TWO_LISTS = 250
MOST_WITH_TWO_LISTS = 3
LONGEST_WITH_TWO_LISTS = 24  # tokens
MOST_LOOPS = 8
LETTERS = "abcdfghijkmnprsuvwxyz"  # not q, at which many programs quit
NAMES = (*LETTERS, *(first + second for first in "abc" for second in LETTERS), *ascii_uppercase)
NUMBERS = ("7", "3", "2", "5", "4", "9", "6", "8", "1")


@dataclass(frozen=True)
class Repetition:
    """A sentence with parts that can be repeated: the items of a list, or the levels of a nest."""

    derivation: Derivation
    loops: tuple[Loop, ...]  # apart from each other, from left to right

    def pieces(self, times: int) -> Iterator[tuple[int | None, Tokens]]:
        """The runs of tokens, each with the number of its turn, or with None if it is not repeated."""
        tokens, positions, ends = self.derivation.tokens, self.derivation.positions, self.derivation.ends
        done = 0
        for outer, inner in self.loops:
            start, opened, closing, end = (positions[step] for step in (outer, inner, ends[inner], ends[outer]))
            yield None, tokens[done:start]
            yield from ((turn, tokens[start:opened]) for turn in range(times))
            yield None, tokens[opened:closing]
            yield from ((turn, tokens[closing:end]) for turn in range(times))
            done = end
        yield None, tokens[done:]

    def repeated(self, times: int) -> Tokens:
        return tuple(token for _, run in self.pieces(times) for token in run)

    @property
    def part(self) -> Tokens:
        """What one more turn adds."""
        return tuple(token for turn, run in self.pieces(1) if turn is not None for token in run)


class Hosts:
    def __init__(self, exercise: Exercise) -> None:
        self.oracle = oracle_for(exercise)
        self.grammar, self.spelling = exercise.reference.grammar, self.oracle.spelling
        self._examples = exercise.settings.examples
        self._vocabulary = Vocabulary(exercise.reference, self.spelling, Random(0))
        self._classes = {terminal.name for terminal in self.grammar.terminals if terminal.pattern}
        self.class_of = lru_cache(1024)(self._class_of)
        self.is_fair = lru_cache(1024)(self._is_fair)
        self.names = tuple(name for name in NAMES if self.class_of(name) and self.is_fair(name))

    def _class_of(self, text: str) -> str | None:
        """The token class that the text is one token of; None for a literal."""
        terminal = self.spelling.terminal_of(text)
        return terminal if terminal in self._classes else None

    def _is_fair(self, token: str) -> bool:
        """Whether a valid input may have it. The oracle judges whole inputs, and leaves this to whoever writes them."""
        return not self.class_of(token) or self._vocabulary.is_fair(token)

    def is_name(self, token: str) -> bool:
        return token[:1].isalpha() and self.class_of(token) is not None

    def lexemes(self, grammar: Grammar) -> dict[str, Sequence[str]]:
        """A few plain texts for each terminal of a grammar, be it the reference's or not."""
        names = [terminal.name for terminal in grammar.terminals]
        found: dict[str, list[str]] = {name: [] for name in names}
        for text in (*self.names[:6], *NUMBERS):
            first = lexer_for(grammar).scan(text)[0]
            if first.text == text and first.symbol in found:
                found[first.symbol].append(text)
        return {name: found[name] or [text] for name, text in zip(names, sample_texts(grammar, names), strict=True)}

    @cached_property
    def sentences(self) -> list[Tokens]:
        """One for each production, from the shortest on; then the examples; then one for each pair of productions."""
        return [derivation.tokens for derivation in self._derivations]

    @cached_property
    def repetitions(self) -> list[Repetition]:
        """Each way in which the grammar recurs, in the shortest sentence that has it."""
        found: dict[frozenset[int], Repetition] = {}
        for derivation in sorted(self._derivations, key=lambda each: len(each.tokens)):
            for loop in derivation.loops:
                found.setdefault(_way_round(derivation, loop), Repetition(derivation, (loop,)))
        return list(found.values())

    @cached_property
    def two_lists(self) -> list[Repetition]:
        """Sentences with two lists of names, so that the first can declare what the second uses."""
        if not self.names:
            return []
        lexemes, found = self.lexemes(self.grammar), dict[frozenset[int], Repetition]()
        by_size = derivations_by_size(Shapes(self.grammar), lambda terminal: lexemes[terminal][0])
        short = takewhile(lambda each: len(each.tokens) <= LONGEST_WITH_TWO_LISTS, by_size)
        for derivation in chain(islice(short, MOST_SENTENCES_FOR_TWO_LISTS), self._derivations):
            loops = derivation.loops[:MOST_LOOPS]
            named = [loop for loop in loops if any(map(self.is_name, Repetition(derivation, (loop,)).part))]
            for first, second in combinations(named, 2):
                ways = _way_round(derivation, first), _way_round(derivation, second)
                if derivation.ends[first[0]] <= second[0] and ways[0] != ways[1]:
                    found.setdefault(ways[0] | ways[1], Repetition(derivation, (first, second)))
        return list(found.values())[:MOST_WITH_TWO_LISTS]

    @cached_property
    def _derivations(self) -> list[Derivation]:
        grammar, lexemes = self.grammar, self.lexemes(self.grammar)
        indexes = range(len(grammar.productions))
        singles = sorted(filter(None, (sentence_using(grammar, index) for index in indexes)), key=len)
        pairs = sorted(
            dict.fromkeys(each for index in indexes for each in sentences_with_pairs(grammar, index)), key=len
        )
        alike = {terminal: texts[:1] for terminal, texts in lexemes.items()}  # a name that is used is then declared
        choices = [
            *([written(each, lexemes), written(each, alike)] for each in dict.fromkeys(singles)),
            *([list(self.spelling.tokens(example))] for example in self._examples),
            *([written(each, lexemes), written(each, alike)] for each in pairs[:MOST_PAIRS]),
        ]
        return list({each.tokens: each for each in map(self._first_answered, choices) if each}.values())

    def _first_answered(self, choices: Iterable[Sequence[str]]) -> Derivation | None:
        observations = (self.oracle.observe(self.spelling.spell_loosely(tokens)) for tokens in choices)
        return next((each.derivation for each in observations if each and each.expected is not None), None)


hosts_for = lru_cache(16)(Hosts)


def _way_round(derivation: Derivation, loop: Loop) -> frozenset[int]:
    """The productions on the path from a loop's outer node down to its inner one."""
    outer, inner = loop
    on_the_path = (step for step in range(outer, inner) if derivation.ends[step] > inner)
    return frozenset(derivation.steps[step].production for step in on_the_path)
