"""For each kind of valid input, one attempt at drawing one. None, or an input that is rejected, is a failed attempt."""

from collections.abc import Callable

from grader.suite.derivations.model import Derivation, Loop
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.lexemes import Width
from grader.suite.reference.observation import Observation

LEAST_TYPICAL, LEAST_LONG = 7, 40  # characters
LEAST_NESTED = 4  # levels
NEGATIVE = frozenset("-")  # the flavour of a negative number
REWORDINGS = 20
WRAPS = (128, 64, 32, 16)  # the greatest that fits is a multiple of the others

Source = Callable[[Corpus], Observation | None]


def typical(corpus: Corpus) -> Observation | None:
    way = corpus.random.random()
    if way < 0.4:
        found = leftover(corpus)
        return found if found and LEAST_TYPICAL <= len(found.input) < LEAST_LONG else None
    return corpus.varied(corpus.parent(longest=40)) if way < 0.55 else corpus.fresh(corpus.some_size())


def leftover(corpus: Corpus) -> Observation | None:
    """One that was found on the way. It costs nothing, and a small language may have no others."""
    return corpus.random.choice(corpus.sentences) if corpus.sentences else None


def any_length(corpus: Corpus) -> Observation | None:
    """For a language with one sentence or so of each length."""
    parent = corpus.parent(longest=12)
    loops = corpus.loops_apart(parent.derivation) if parent and parent.derivation else []
    return _pumped(corpus, parent, loops, corpus.random.randint(0, corpus.longest)) if parent else None


def rare_answer(corpus: Corpus) -> Observation | None:
    return corpus.varied(corpus.parent(longest=40))


def minus_one(corpus: Corpus) -> Observation | None:
    """With the answer that many programs also use as their sign of an error."""
    negative = [each for answered in corpus.by_flavour[NEGATIVE].values() for each in answered]
    parent = corpus.random.choice(sorted(negative, key=lambda each: len(each.input))[:8])
    if parent.derivation is None:
        return None
    tries = (corpus.try_out(corpus.rewritten(parent.derivation, Width.SHORT)) for _ in range(REWORDINGS))
    return next((found for found in tries if found and found.expected == "-1"), None)


def long_token(corpus: Corpus) -> Observation | None:
    parent = corpus.parent(longest=20)
    if parent and parent.derivation and corpus.random.random() < 0.5:
        found = corpus.try_out(corpus.rewritten(parent.derivation, Width.LONG))
    else:
        found = corpus.fresh(corpus.random.randint(0, 8), corpus.vocabulary.writer(Width.LONG))
    steps = found.derivation.steps if found and found.derivation else ()
    shelves = corpus.vocabulary.shelves
    return found if any(step.symbol in shelves and step.text in shelves[step.symbol].long for step in steps) else None


def repeated(corpus: Corpus) -> Observation | None:
    """A whole part copied, as a common subexpression is."""
    found = corpus.parent(longest=30) if corpus.random.random() < 0.3 else corpus.fresh(corpus.some_size())
    if found is None or found.derivation is None:
        return None
    copy = corpus.copied(corpus.copied(found.derivation))
    return corpus.try_out(copy) if copy != found.derivation else None


def reused_names(corpus: Corpus) -> Observation | None:
    """One or two names used again and again, where it matters that the last is the same as an earlier one."""
    found = corpus.fresh(corpus.some_size() + 6, corpus.vocabulary.writer(variety=corpus.random.randint(1, 2)))
    places = _places_of_names(corpus, found)
    if found is None or found.derivation is None or len(places) < 3:
        return None
    name = found.derivation.steps[places[-1]]
    other = name._replace(text=corpus.vocabulary.writer(Width.SHORT)(name.symbol))
    return found if _differs(corpus, found, found.derivation.replaced(places[-1], (other,))) else None


def similar_names(corpus: Corpus) -> Observation | None:
    """Names that begin alike, where it matters that they are not one name."""
    parent = corpus.parent(longest=40) if corpus.random.random() < 0.4 else None
    if parent and parent.derivation:
        found = corpus.try_out(corpus.rewritten(parent.derivation, Width.SIMILAR))
    else:
        found = corpus.fresh(corpus.some_size(), corpus.vocabulary.writer(Width.SIMILAR))
    places = _places_of_names(corpus, found)
    if found is None or found.derivation is None or not places:
        return None
    steps = found.derivation.steps
    first = steps[places[0]]
    merged = Derivation(tuple(first if step.symbol == first.symbol else step for step in steps))
    return found if _differs(corpus, found, merged) else None


def _places_of_names(corpus: Corpus, found: Observation | None) -> list[int]:
    steps = found.derivation.steps if found and found.derivation and found.expected is not None else ()
    return [index for index, step in enumerate(steps) if step.symbol in corpus.vocabulary.names]


def _differs(corpus: Corpus, found: Observation, changed: Derivation) -> bool:
    other = corpus.try_out(changed)
    return other is None or other.expected != found.expected


def long(corpus: Corpus) -> Observation | None:
    """Drawn whole or, since a random long input often overflows or breaks a rule, pumped from a short one."""
    length, parent = _some_length(corpus), corpus.parent(longest=corpus.random.choice((12, 40)))
    if parent and parent.derivation and corpus.random.random() < 0.65:
        found = _pumped(corpus, parent, corpus.loops_apart(parent.derivation), length)
    else:
        widths = [len(text) for text in corpus.oracle.spelling.samples.values()]
        found = corpus.fresh(length * len(widths) // (sum(widths) + len(widths) // 4 + 1))
    least = min(LEAST_LONG, corpus.oracle.bounds.length // 2)
    return found if found and len(found.input) >= least else None


def wrapped_count(corpus: Corpus) -> Observation | None:
    """One part repeated a power of two times more, which changes the answer but not a counter that wraps round."""
    parent = corpus.parent(longest=12)
    if parent is None or (derivation := parent.derivation) is None or not derivation.loops:
        return None
    loops = [corpus.random.choice(derivation.loops)]
    tries = (corpus.try_out(derivation.pumped(loops, 1 + more)) for more in WRAPS)
    found = next(filter(None, tries), None)
    return found if found and found.expected != parent.expected else None


def nested(corpus: Corpus) -> Observation | None:
    parent = corpus.parent(longest=24) if corpus.random.random() < 0.5 else corpus.fresh(corpus.random.randint(2, 10))
    if parent is None or parent.expected is None or (derivation := parent.derivation) is None:
        return None
    loops = [loop for loop in derivation.loops if _encloses(corpus, derivation, *loop)]
    if not loops:
        return None
    length = _some_length(corpus) if corpus.random.random() < 0.6 else len(parent.input) + 30
    return _pumped(corpus, parent, [corpus.random.choice(loops)], length)


def _some_length(corpus: Corpus) -> int:
    """Often the very longest, since that finds the most buffers too small."""
    longest = corpus.longest
    return longest if corpus.random.random() < 0.5 else corpus.random.randint(longest // 4, longest)


def _encloses(corpus: Corpus, derivation: Derivation, outer: int, inner: int) -> bool:
    """Whether the loop is brackets round the inner node, or a statement in a statement, and not a mere list."""
    offsets, ends = derivation.offsets, derivation.ends
    before, after = offsets[inner] - offsets[outer], offsets[ends[outer]] - offsets[ends[inner]]
    body = corpus.shapes.body(derivation.steps[outer].production)
    return before > 0 and (after > 0 or len(body) > 3)


def _pumped(corpus: Corpus, parent: Observation, loops: list[Loop], length: int) -> Observation | None:
    """Pumps the loops as far towards the length as stays fair."""
    derivation = parent.derivation
    if derivation is None or not loops:
        return None
    twice = derivation.pumped(loops, 2)
    growth = max(1, len(corpus.oracle.spelling.spell(twice.tokens)) - len(parent.input))
    deepening = max(1, derivation.pumped(loops, 3).depth - twice.depth)
    times = 1 + min(
        (length - len(parent.input)) // growth, (corpus.oracle.bounds.depth - derivation.depth) // deepening
    )
    while times >= LEAST_NESTED:
        if found := corpus.try_out(derivation.pumped(loops, times)):
            return found
        times //= 4
    return None
