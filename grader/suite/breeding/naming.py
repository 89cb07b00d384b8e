"""Chooses the names in a new part, and learns which choices a language allows."""

from collections import Counter
from random import Random

from grader.suite.breeding.edits import UNNAMED
from grader.suite.derivations.model import Derivation
from grader.suite.inputs.lexemes import Vocabulary

NAMES = 24
AT_RANDOM = 0.15  # the share of choices that take no lesson, and so find the rare errors

Place = tuple[int, int]  # a production, and a place in its body
# A name's place, and what it is: new, or one that first stands at that other place, earlier in the text or not.
Choice = tuple[Place, tuple[Place, bool] | None]


class Naming:
    """So it comes to declare new names, to assign to variables and to call procedures, knowing nothing of any."""

    def __init__(self, vocabulary: Vocabulary, random: Random) -> None:
        self._random = random
        self._tried: Counter[Choice] = Counter()
        self._allowed: Counter[Choice] = Counter()
        # Programs take new names in one order, so that a part of one has a chance in another.
        self._spare = {
            terminal: list(dict.fromkeys(write(terminal) for _ in range(NAMES)))
            for terminal in vocabulary.names
            for write in [vocabulary.writer()]
        }

    def named(self, derivation: Derivation) -> tuple[Derivation, list[Choice]]:
        steps, choices = list(derivation.steps), []
        places = {
            child: (steps[node].production, place)
            for node in derivation.nodes
            for place, child in enumerate(derivation.children(node))
            if steps[child].symbol in self._spare
        }
        for index in sorted(index for index in places if steps[index].text == UNNAMED):
            symbol, options = steps[index].symbol, dict[str, Choice]()
            for other in sorted(other for other in places if steps[other].symbol == symbol and steps[other].text):
                options.setdefault(steps[other].text, (places[index], (places[other], other < index)))
            spare = self._spare[symbol]
            options.setdefault(next((text for text in spare if text not in options), spare[0]), (places[index], None))
            text = self._chosen(options)
            steps[index] = steps[index]._replace(text=text)
            choices.append(options[text])
        return Derivation(tuple(steps)), choices

    def learn(self, choices: list[Choice], *, is_allowed: bool) -> None:
        self._tried.update(choices)
        self._allowed.update(choices if is_allowed else ())

    def _chosen(self, options: dict[str, Choice]) -> str:
        if self._random.random() < AT_RANDOM:
            return self._random.choice(list(options))
        odds = [((self._allowed[choice] + 1) / (self._tried[choice] + 2)) ** 3 for choice in options.values()]
        return self._random.choices(list(options), odds)[0]
