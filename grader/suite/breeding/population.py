"""The programs that have been bred so far, and what they still lack."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from grader.suite.breeding.program import BredProgram, Effect, Feature
from grader.suite.derivations.model import Derivation
from grader.suite.derivations.random_sentences import Route
from grader.suite.derivations.shapes import Shapes

MOST_TRIES_A_PRODUCTION, MOST_TRIES_A_PAIR = 40, 4
ODDS_OF_AN_EFFECT = 3
FROM_THE_INSTRUCTORS = 0.2  # the share of the ancestors and of the donors


class Population:
    def __init__(self, shapes: Shapes, random: Random) -> None:
        self._shapes, self._random = shapes, random
        self.programs: dict[str, BredProgram] = {}
        self.chosen: Sequence[BredProgram] = ()  # the instructor's. One that is too long to build on still gives parts
        self._shortest: dict[type, dict[Feature, BredProgram]] = {}  # live program with each feature, by its sort
        self._used: set[int] = set()  # the productions of live programs
        self._tries: Counter[object] = Counter()

    def __bool__(self) -> bool:
        return bool(self._shortest)

    def add(self, program: BredProgram) -> None:
        self.programs.setdefault(program.text, program)
        if program.is_live:
            self._used |= program.derivation.productions
            for feature in program.features:
                known = self._shortest.setdefault(type(feature), {})
                if feature not in known or len(program.text) < len(known[feature].text):
                    known[feature] = program

    def has(self, feature: Feature) -> bool:
        return feature in self._shortest.get(type(feature), ())

    @property
    def fittest(self) -> list[BredProgram]:
        """Short ones that between them have every feature that was found."""
        return list(dict.fromkeys(program for known in self._shortest.values() for program in known.values()))

    def ancestor(self) -> BredProgram:
        """First a sort of feature, so that the few programs with loops that run are not lost among the others."""
        own = [program for program in self.chosen if program.text in self.programs]
        if own and self._random.random() < FROM_THE_INSTRUCTORS:
            return self._random.choice(own)
        sorts = list(self._shortest)
        [sort] = self._random.choices(sorts, [ODDS_OF_AN_EFFECT if sort is Effect else 1 for sort in sorts])
        return self._random.choice(list(self._shortest[sort].values()))

    def donor(self) -> Derivation:
        is_chosen = self.chosen and self._random.random() < FROM_THE_INSTRUCTORS
        return (self._random.choice(self.chosen) if is_chosen else self.ancestor()).derivation

    def wanted(self) -> Route:
        """To a production, or a pair of them, that no live program has yet. Empty if all have been tried enough."""
        shapes, tries = self._shapes, self._tries
        unused = (each for each in shapes.productions if each not in self._used)
        productions = [each for each in unused if tries[each] < MOST_TRIES_A_PRODUCTION]
        if productions and self._random.random() < 0.7:
            tries[production := self._random.choice(productions)] += 1
            return ((production, 0),)
        pairs = [each for each in shapes.pairs if not self.has(each) and tries[each] < MOST_TRIES_A_PAIR]
        if not pairs:
            return ()
        tries[pair := self._random.choice(pairs)] += 1
        return (pair.parent, pair.place), (pair.child, 0)
