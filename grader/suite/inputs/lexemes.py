"""The numbers and names that inputs are written with."""

import re
import string
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from random import Random

from grader.grammar.patterns import random_text
from grader.notation.scheme import Scheme
from grader.suite.inputs.quoted import quoted_texts, quotes_of
from grader.suite.reference.constants import own_words, telling_lexemes
from grader.suite.reference.fairness import Spelling

LONGEST = 16
SHELF = 24
# Not e, which may read as an exponent; not l and o, which look like digits; not t, which names temporaries.
LETTERS = "abcdfghijkmnpqrsuvwxyz"
WORDS = ("ab", "abc", "x1", "x2", "y10", "sum", "Sum", "low", "high", "rate", "size", "key", "a_b", "_p", "N", "X")
FAMILIES = (("a", "ab", "abc"), ("x", "x1", "x2"), ("sum", "Sum"), ("ab", "ba"), ("rate", "rank"))
STEMS = ("accumulator", "coefficient", "maximumWidth", "student_count", "percentage", "running_total")
# A statement seldom spells these patterns out, so inputs keep to what every course means by a name and a number.
USUAL_PATTERNS = ("[0-9]", "[0-9]+", "[A-Za-z_][A-Za-z0-9_]*")
_UNFAIR = re.compile(r"[-+]?0[0-9].*|[tl][0-9]*|_+", re.IGNORECASE)  # octal in C; a temporary or a label; a hole

Writer = Callable[[str], str]  # gives a text for a terminal


class Width(Enum):
    SHORT = auto()
    MIXED = auto()
    LONG = auto()
    SIMILAR = auto()  # names of one family


@dataclass(frozen=True)
class Shelves:
    """The lexemes of one terminal. No shelf is empty."""

    short: tuple[str, ...]
    medium: tuple[str, ...]
    long: tuple[str, ...]
    telling: tuple[str, ...]  # those that the reference's rules single out, or that try a lexer


class Vocabulary:
    def __init__(self, reference: Scheme, spelling: Spelling, random: Random) -> None:
        self._spelling, self._random = spelling, random
        self._avoided = {word.lower() for word in own_words(reference)}
        self._keywords = tuple(literal for literal in spelling.literals if literal[0].isalpha())
        telling = telling_lexemes(reference)
        self.quoted: set[str] = set()  # the terminals that are string or character literals
        self.shelves = {
            terminal.name: self._stock(terminal.name, terminal.pattern, telling)
            for terminal in reference.terminals
            if terminal.pattern and terminal.name in spelling.samples
        }

    @property
    def has_long_lexemes(self) -> bool:
        return any(len(shelves.long[-1]) > len(shelves.short[0]) for shelves in self.shelves.values())

    @cached_property
    def names(self) -> dict[str, list[list[str]]]:
        """The terminals that are names, each with its families of names that are easily taken for one another."""
        families = [*FAMILIES, *((stem, stem + "s", stem + "2") for stem in self._random.sample(STEMS, 2))]
        return {
            terminal: [
                fair for family in families if len(fair := [*filter(self.is_fair, self._read_as(terminal, family))]) > 1
            ]
            for terminal, shelves in self.shelves.items()
            if any(text.isalpha() for text in shelves.short + shelves.medium)
        }

    def writer(self, width: Width = Width.MIXED, variety: int | None = None) -> Writer:
        """For one sentence. With a variety, it has no more than that many names, and now and then as few numbers."""
        random = self._random
        few = [terminal for terminal in self.shelves if terminal in self.names or random.random() < 0.3]
        used: dict[str, list[str]] = {terminal: [] for terminal in self.shelves}
        family = {name: random.choice(own) for name, own in self.names.items() if own and width is Width.SIMILAR}

        def lexeme(terminal: str) -> str:
            if terminal not in used:
                return self._spelling.samples[terminal]
            if terminal in family:
                fresh = [text for text in family[terminal] if text not in used[terminal]]
                used[terminal].append(random.choice(fresh or family[terminal]))
            elif variety and terminal in few and len(used[terminal]) >= variety:
                return random.choice(used[terminal])
            else:
                used[terminal].append(self._draw(terminal, width))
            return used[terminal][-1]

        return lexeme

    def _draw(self, terminal: str, width: Width) -> str:
        shelves = self.shelves[terminal]
        odds = {Width.MIXED: (12, 4, 0, 2), Width.LONG: (2, 2, 5, 0)}.get(width, (1, 0, 0, 0))
        if terminal in self.quoted and width is not Width.LONG:
            odds = (2, 3, 1, 4)  # few inputs have one, so each must count
        [shelf] = self._random.choices((shelves.short, shelves.medium, shelves.long, shelves.telling), odds)
        return self._random.choice(shelf)

    def _stock(self, terminal: str, pattern: str, telling: list[str]) -> Shelves:
        random = self._random
        drawn = [*string.digits, *LETTERS, *WORDS, *(_number(random, 2 + count % 8) for count in range(SHELF))]
        drawn += [_number(random, 2) for _ in range(SHELF)]
        drawn += [stem + random.choice(("", "", "1", "s")) for stem in STEMS]
        if pattern not in USUAL_PATTERNS:
            own = [random_text(pattern, random, extra) for extra in (0, 0, 1, 1, 2, 3, 5, 8) for _ in range(SHELF // 4)]
            drawn += filter(None, own)
        readable = self._read_as(terminal, drawn) or [self._spelling.samples[terminal]]
        texts = sorted([text for text in readable if self.is_fair(text)] or readable, key=len)
        least = len(texts[0])
        if quotes := quotes_of(terminal, [text for text in texts if len(text) == least], self._spelling):
            self.quoted.add(terminal)
            usual, tricky = (
                [*filter(self.is_fair, self._read_as(terminal, own))]
                for own in quoted_texts(terminal, quotes, self._spelling)
            )
            texts = sorted(usual or texts, key=len)
            telling = [*telling, *tricky, *(text for text in usual[:SHELF] if " " in text and not tricky)]
            least = max(len(texts[0]), len("".join(quotes[0])) + 1)  # the empty one is not the only short one
        short = tuple(text for text in texts if len(text) <= least)
        medium = tuple(text for text in texts if least < len(text) <= least + 3) or short
        long = tuple(text for text in texts if len(text) > least + 3) or medium
        return Shelves(short, medium, long, tuple(self._read_as(terminal, telling)) or short)

    def _read_as(self, terminal: str, texts: Iterable[str]) -> list[str]:
        spelling = self._spelling
        return [
            text
            for text in dict.fromkeys(texts)
            if spelling.terminal_of(text) == terminal and not spelling.holds_marker(text)
        ]

    def is_fair(self, text: str) -> bool:
        """For an ordinary input. Longer names, keywords in names and leading zeros have inputs of their own."""
        return self.is_free(text) and len(text) <= LONGEST and not text.lower().startswith(self._keywords)

    def is_free(self, text: str) -> bool:
        """Whether no answer could hold it as a word of its own."""
        return text.lower() not in self._avoided and not _UNFAIR.fullmatch(text)


def _number(random: Random, digits: int) -> str:
    return str(random.randrange(10 ** (digits - 1), 10**digits))
