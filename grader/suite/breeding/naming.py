"""Chooses the names in a new part, and learns which choices a language allows."""

from collections import Counter
from collections.abc import Container
from itertools import takewhile
from random import Random

from grader.suite.breeding.edits import UNNAMED
from grader.suite.breeding.program import Anatomy, Place
from grader.suite.derivations.model import Derivation
from grader.suite.inputs.lexemes import Vocabulary

NAMES = 24
AT_RANDOM = 0.1  # the share of choices that take no lesson, and so find the rare errors
FAVOUR = 8
NEAR = 3  # tokens

# A name's place, and what it is: new, or one that first stands at another place, by these keywords, and earlier or not.
Choice = tuple[Place, tuple[Place, str, bool] | None]


class Naming:
    """So it comes to declare new names, to assign to variables and to call procedures, knowing nothing of any."""

    def __init__(self, anatomy: Anatomy, vocabulary: Vocabulary, random: Random) -> None:
        self._anatomy, self._random = anatomy, random
        self._tried: Counter[Choice] = Counter()
        self._allowed: Counter[Choice] = Counter()
        # Programs take new names in one order, so that a part of one has a chance in another.
        write = vocabulary.writer()
        self._spare = {name: list(dict.fromkeys(write(name) for _ in range(NAMES))) for name in vocabulary.names}

    def named(self, derivation: Derivation, favoured: Container[str]) -> tuple[Derivation, list[Choice]]:
        steps, choices, places = list(derivation.steps), [], self._anatomy.places_of_names(derivation)
        for index in [index for index in places if steps[index].text == UNNAMED]:
            symbol, options = steps[index].symbol, dict[str, Choice]()
            for other in places:
                if steps[other].symbol == symbol and steps[other].text not in (UNNAMED, *options):
                    options[steps[other].text] = (
                        places[index],
                        (places[other], self._keywords_by(derivation, other), other < index),
                    )
            spare = self._spare[symbol]
            options.setdefault(next((text for text in spare if text not in options), spare[0]), (places[index], None))
            text = self._chosen(options, favoured)
            steps[index] = steps[index]._replace(text=text)
            choices.append(options[text])
        return Derivation(tuple(steps)), choices

    def learn(self, choices: list[Choice], *, is_allowed: bool) -> None:
        self._tried.update(choices)
        self._allowed.update(choices if is_allowed else ())

    def _keywords_by(self, derivation: Derivation, index: int) -> str:
        """They tell a type, as in `int a` and `a: int`."""
        at, tokens = derivation.positions[index], derivation.tokens
        before, after = reversed(tokens[max(0, at - NEAR) : at]), takewhile(";".__ne__, tokens[at + 1 : at + NEAR])
        sides = (takewhile(";".__ne__, before), after)
        return " ".join(next((token for token in side if token in self._anatomy.keywords), "") for side in sides)

    def _chosen(self, options: dict[str, Choice], favoured: Container[str]) -> str:
        if self._random.random() < AT_RANDOM:
            return self._random.choice(list(options))
        odds = [
            ((self._allowed[choice] + 1) / (self._tried[choice] + 2)) ** 2 * (FAVOUR if text in favoured else 1)
            for text, choice in options.items()
        ]
        return self._random.choices(list(options), odds)[0]
