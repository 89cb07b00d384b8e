"""The inputs one step from a given one, each in turn. Chance seldom takes the one step that shows a mistake."""

from collections.abc import Iterator

from grader.suite.derivations.model import Derivation, DerivationStep
from grader.suite.derivations.random_sentences import Style, derive
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.lexemes import Width
from grader.suite.reference.observation import Observation

TANGLES = 32  # all there are of six names
MOST_TANGLED = 24


def neighbours(corpus: Corpus, origin: Observation) -> Iterator[Observation | None]:
    if origin.derivation:
        edited = [*_with_a_name_split(corpus, origin.derivation), *_reworded(corpus, origin.derivation)]
        yield from map(corpus.try_out, dict.fromkeys(edited))


def tangles(corpus: Corpus, origin: Observation) -> Iterator[Observation | None]:
    """The same shape with one of two names wherever a name may stand, so that a loop's body bears on its test."""
    derivation, shapes, vocabulary = origin.derivation, corpus.shapes, corpus.vocabulary
    if derivation is None:
        return
    naming = {
        shapes.head(production): (DerivationStep(shapes.head(production), production, 1), DerivationStep(name))
        for production in shapes.productions
        for name in vocabulary.names
        if shapes.body(production) == (name,)
    }
    for index in reversed(derivation.nodes):
        if derivation.steps[index].symbol in naming and derivation.ends[index] == index + 2:
            derivation = derivation.replaced(index, naming[derivation.steps[index].symbol])
    places = _places_of_names(corpus, derivation)[:MOST_TANGLED]
    ways = range(2 ** len(places) // 2)  # a bit for each place; the other half only exchange the two names
    for way in corpus.random.sample(ways, min(TANGLES, len(ways))):
        steps = list(derivation.steps)
        for bit, place in enumerate(places):
            texts = vocabulary.shelves[steps[place].symbol].short
            steps[place] = steps[place]._replace(text=texts[(way >> bit & 1) % len(texts)])
        if not _is_trivial(tangle := Derivation(tuple(steps)), places):
            yield corpus.try_out(tangle)


def _is_trivial(tangle: Derivation, places: list[int]) -> bool:
    """Whether some part has one name over and over, as `a<a` and `a=a` have."""
    parts = ([tangle.steps[place] for place in places if node < place < tangle.ends[node]] for node in tangle.nodes)
    return any(len(names) > 1 == len(set(names)) for names in parts)


def _places_of_names(corpus: Corpus, derivation: Derivation) -> list[int]:
    return [index for index, step in enumerate(derivation.steps) if step.symbol in corpus.vocabulary.names]


def _reworded(corpus: Corpus, derivation: Derivation) -> Iterator[Derivation]:
    """One token with the text of another or, unless it is a name, with one at or next to a constant of the rules."""
    vocabulary = corpus.vocabulary
    for index, step in reversed(list(enumerate(derivation.steps))):
        if step.symbol in vocabulary.shelves:
            texts = [other.text for other in derivation.steps if other.symbol == step.symbol]
            texts += () if step.symbol in vocabulary.names else vocabulary.shelves[step.symbol].telling
            yield from (derivation.replaced(index, (step._replace(text=text),)) for text in texts if text != step.text)


def _with_a_name_split(corpus: Corpus, derivation: Derivation) -> Iterator[Derivation]:
    """One use of a name becomes a new name, declared as the first name is. Either change alone is only an error.

    So `p:ptr int;p:=*p` gives `p:ptr int;q:int;q:=*p`, and `[2]int a;a=a;` gives `[2]int a;[3]int b;a=b;`.
    """
    unused = _unused_texts(corpus, derivation)
    places = _places_of_names(corpus, derivation)
    for use in places[1:]:
        renamed = derivation.replaced(use, (_written(derivation.steps[use], unused),))
        yield from _with_another_item(corpus, renamed, places[0], unused)


def _unused_texts(corpus: Corpus, derivation: Derivation) -> dict[str, str]:
    """For each terminal that has one, a short text that is not in the sentence."""
    return {
        terminal: text
        for terminal, shelves in corpus.vocabulary.shelves.items()
        for text in reversed(shelves.short)
        if text not in derivation.tokens and text != "0"
    }


def _with_another_item(
    corpus: Corpus, derivation: Derivation, token: int, texts: dict[str, str]
) -> Iterator[Derivation]:
    """The innermost list that holds the token gains an item, written with those texts."""
    shapes = corpus.shapes
    holders = (index for index in reversed(derivation.nodes) if index < token < derivation.ends[index])
    for holder in holders:
        symbol = derivation.steps[holder].symbol
        for production in shapes.alternatives[symbol]:
            if symbol in shapes.body(production):
                style = Style(corpus.vocabulary.writer(Width.SHORT))
                frame = derive(shapes, corpus.random, style, symbol, 0, ((production, 0),))
                for item in _with_parts_of(derivation, frame):
                    written = Derivation(tuple(_written(step, texts) for step in item.steps))
                    longer = written.replaced(written.recurrences(0)[0], derivation.subtree(holder))
                    yield derivation.replaced(holder, longer.steps)
                return


def _with_parts_of(source: Derivation, frame: Derivation) -> Iterator[Derivation]:
    """The frame with one part of its new item taken from the source, as a type or an element's type; then as it is."""
    rest = frame.recurrences(0)[0]
    for place in frame.nodes[1:]:
        if frame.ends[place] <= rest or frame.ends[rest] <= place:
            parts = (index for index in source.nodes if source.steps[index].symbol == frame.steps[place].symbol)
            yield from (frame.replaced(place, source.subtree(part)) for part in parts)
    yield frame


def _written(step: DerivationStep, texts: dict[str, str]) -> DerivationStep:
    return step._replace(text=texts.get(step.symbol, step.text))
