"""The reference's sentences, as places to put a submission's constants in. None depends on the suite's seed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from string import ascii_uppercase

from grader.exercise.model import Exercise
from grader.exercise.suites import oracle_for
from grader.grammar.derive import sample_texts, sentence_using
from grader.grammar.lexer import lexer_for
from grader.grammar.model import Grammar
from grader.judge.aiming.sentences import sentences_with_pairs, written
from grader.suite.derivations.model import Derivation, DerivationStep, Loop
from grader.suite.reference.constants import own_words

Tokens = tuple[str, ...]

MOST_PAIRS = 120
MOST_TRIED = 40
MOST_WITH_TWO_LISTS = 3
MOST_VARIANTS = 12
LARGEST_GRAFT = 16  # steps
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

    def with_subtree(self, subtree: tuple[DerivationStep, ...]) -> "Repetition | None":
        """With that in the place of one of the same symbol: in the repeated part if can be, or else beside it."""
        derivation, ((outer, inner),) = self.derivation, self.loops
        part = {*range(outer, inner), *range(derivation.ends[inner], derivation.ends[outer])}
        for node in sorted(derivation.nodes, key=lambda node: node not in part):
            if derivation.steps[node].symbol == subtree[0].symbol and not node <= inner < derivation.ends[node]:
                gained = len(subtree) - len(derivation.subtree(node))
                loop = outer + gained * (node < outer), inner + gained * (node < inner)
                return Repetition(derivation.replaced(node, subtree), (loop,))
        return None

    def followed_by(self, other: "Repetition") -> "Repetition | None":
        """With the other's list further on in the sentence, if there is a place for it."""
        (own,), ((outer, inner),) = self.loops, other.loops
        subtree = other.derivation.subtree(outer)
        for node in self.derivation.nodes:
            if node >= self.derivation.ends[own[0]] and self.derivation.steps[node].symbol == subtree[0].symbol:
                return Repetition(self.derivation.replaced(node, subtree), (own, (node, node + inner - outer)))
        return None

    @property
    def part(self) -> Tokens:
        """What one more turn adds."""
        return tuple(token for turn, run in self.pieces(1) if turn is not None for token in run)


class Hosts:
    def __init__(self, exercise: Exercise) -> None:
        self.oracle = oracle_for(exercise)
        self.grammar, self.spelling = exercise.reference.grammar, self.oracle.spelling
        self.longest = self.oracle.longest_plain
        self._examples = tuple(map(self.oracle.plain, exercise.examples))
        self._taken = {word.lower() for word in own_words(exercise.reference)}
        self._classes = {terminal.name for terminal in self.grammar.terminals if terminal.pattern}
        self.class_of = lru_cache(1024)(self._class_of)
        self.names = tuple(name for name in NAMES if self.class_of(name) and self.is_fair(name))

    def _class_of(self, text: str) -> str | None:
        """The token class that the text is one token of; None for a literal."""
        terminal = self.spelling.terminal_of(text)
        return terminal if terminal in self._classes else None

    def is_fair(self, token: str) -> bool:
        """Whether a valid input may have it. The oracle lets by a name that an answer has too, or an unused number."""
        if not self.class_of(token):
            return True
        if not self.spelling.is_fair_token(token) or (token.isdecimal() and int(token) > self.oracle.bounds.integer):
            return False
        return token.lower() not in self._taken and token.strip("_") != ""  # a hole in code is spelt so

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
    def variants(self) -> list[Repetition]:
        """The same with another production in them or beside them: a list of ones, or a list after a minus sign."""
        return self._all_variants[:MOST_VARIANTS]

    @cached_property
    def _all_variants(self) -> list[Repetition]:
        subtrees: dict[int, tuple[DerivationStep, ...]] = {}
        for derivation in self._derivations:
            for node in derivation.nodes:
                subtrees.setdefault(derivation.steps[node].production, derivation.subtree(node))
        found = (
            repetition.with_subtree(subtree)
            for repetition in self.repetitions[:MOST_VARIANTS]
            for production, subtree in subtrees.items()
            if production not in repetition.derivation.productions and len(subtree) <= LARGEST_GRAFT
        )
        return sorted(filter(None, found), key=lambda each: len(each.derivation.tokens))

    @cached_property
    def two_lists(self) -> list[Repetition]:
        """Sentences with two lists of names, where the first declares what the second uses."""
        named = [each for each in (*self.repetitions, *self._all_variants) if any(map(self.is_name, each.part))]
        pairs = (first.followed_by(second) for second in named[:MOST_TRIED] for first in named[:MOST_TRIED])
        tried = islice(filter(None, pairs), MOST_TRIED) if len(self.names) > 1 else ()
        return list(islice(filter(self._declares, tried), MOST_WITH_TWO_LISTS))

    def _declares(self, lists: Repetition) -> bool:
        """Whether it changes the answer to give the first list other names than the rest."""
        tokens, derivation = lists.derivation.tokens, lists.derivation
        end = derivation.positions[derivation.ends[lists.loops[0][0]]]

        def answer(name: str) -> str | None:
            names = [name] * end + [self.names[0]] * (len(tokens) - end)
            renamed = [new if self.is_name(old) else old for old, new in zip(tokens, names, strict=True)]
            observation = self.oracle.observe(self.spelling.spell(renamed))
            return observation.expected if observation else None

        return answer(self.names[0]) not in (None, answer(self.names[1]))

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
