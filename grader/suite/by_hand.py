"""Inputs that a student works through by hand: many of one size, which use much of the grammar."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from random import Random
from statistics import median

from grader.analysis.order.tree_graph import equations_of
from grader.analysis.rules import rules_of
from grader.notation.scheme import Scheme
from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.derivations.random_sentences import Style, derive
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.lexemes import Vocabulary
from grader.suite.model import Case
from grader.suite.reference.fairness import Spelling

POOL, ENOUGH = 200, 30
DRAWS, LARGEST = 500, 16  # derivations to begin with; tokens
SIZES_TRIED, SPELLINGS, GIVE_UP = 6, 600, 120
ALIKE = 0.2  # how far the work on an input may lie from the usual
DULL = ("0", "1")  # a product with either hides mistakes


def draw_pool(
    scheme: Scheme, seed: int, size: int | None, work: int, case_of: Callable[[str], Case | None]
) -> list[Case]:
    """Of `size` tokens, or else of the size that takes about that much `work`: one for each node and each rule.

    `case_of` gives None for an input that is unfit. The pool is empty if none is fit.
    """
    drawing = _Drawing(scheme, Random(seed))
    by_size: dict[int, list[Derivation]] = defaultdict(list)
    for derivation in drawing.derivations(range(max(1, size - 2), size + 3) if size else range(1, LARGEST + 1)):
        by_size[len(derivation.tokens)].append(derivation)

    def distance(tokens: int) -> float:
        return abs(tokens - size) if size else abs(median(map(drawing.work_on, by_size[tokens])) - work)

    best: list[Case] = []
    for tokens in sorted(by_size, key=lambda each: (distance(each), -each))[:SIZES_TRIED]:
        if best and distance(tokens) > work / 2:
            break  # a few inputs that can be done by hand are better than many that cannot
        found = drawing.cases(by_size[tokens], case_of)
        if len(found) >= ENOUGH // 2 or (size and found):
            return found
        best = max(best, found, key=len)
    return best


class _Drawing:
    def __init__(self, scheme: Scheme, random: Random) -> None:
        self._random, self._shapes = random, Shapes(scheme.grammar)
        self._spelling = Spelling(scheme.grammar, None)
        self._vocabulary = Vocabulary(scheme, self._spelling, random)
        self._rules = [len(equations) for equations in equations_of(scheme)]
        self._looks_up = any(rule.state.observed for rules in rules_of(scheme) for rule in rules)

    def derivations(self, sizes: range) -> list[Derivation]:
        shapes, style = self._shapes, Style(self._spelling.samples.__getitem__)
        start = shapes.grammar.start
        if start not in shapes.least:
            return []
        drawn = (derive(shapes, self._random, style, start, sizes[n % len(sizes)]) for n in range(DRAWS))
        return list({each.shape: each for each in drawn}.values())

    def work_on(self, derivation: Derivation) -> int:
        return sum(1 + self._rules[production] for production in derivation.shape)

    def cases(self, drawn: list[Derivation], case_of: Callable[[str], Case | None]) -> list[Case]:
        """Those that use most productions come first, and poorer ones only while there are too few."""
        tokens = len(drawn[0].tokens)
        more = (each for each in self.derivations(range(tokens, tokens + 1)) if len(each.tokens) == tokens)
        shapes = list({each.shape: each for each in (*drawn, *more)}.values())
        usual = median(map(self.work_on, shapes))
        alike = [each for each in shapes if abs(self.work_on(each) - usual) <= ALIKE * usual] or shapes
        tried: dict[str, Case | None] = {}
        for least in sorted({len(each.productions) for each in alike}, reverse=True)[:4]:
            rich = [each for each in alike if len(each.productions) == least]
            found = sum(map(bool, tried.values()))
            for text in self._spellings(rich):
                if text not in tried and found < POOL:
                    tried[text] = case_of(text)
                    found += bool(tried[text])
                if not found and len(tried) % GIVE_UP == 0:
                    break
            if found >= ENOUGH:
                break
        cases = [case for case in tried.values() if case]
        self._random.shuffle(cases)
        return cases

    def _spellings(self, derivations: list[Derivation]) -> Iterator[str]:
        for number in range(SPELLINGS):
            # Names must recur where one is looked up. A scheme may do that in ways of its own.
            yield self._spelt(self._random.choice(derivations), self._looks_up or number % 8 == 7)

    def _spelt(self, derivation: Derivation, repeats: bool) -> str:
        used: dict[str, list[str]] = defaultdict(list)
        texts = []
        for step in (step for step in derivation.steps if step.production == TOKEN):
            shelves, own = self._vocabulary.shelves.get(step.symbol), used[step.symbol]
            choices = (
                [text for text in shelves.short if text not in (*DULL, *own) and not text.isupper()] if shelves else []
            )
            if repeats and len(own) >= 2 and step.symbol in self._vocabulary.names:
                choices = own
            own.append(self._random.choice(choices or (shelves.short if shelves else [step.text])))
            texts.append(own[-1])
        return self._spelling.spell(texts)
