"""For each kind of input to reject, one attempt at drawing one. None is a failed attempt."""

import string
from collections.abc import Iterator, Sequence

from grader.suite.derivations.random_sentences import Style, derive
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.lexemes import Width
from grader.suite.inputs.valid_inputs import LEAST_LONG
from grader.suite.reference.observation import Observation


def cut_short(corpus: Corpus) -> Observation | None:
    tokens = _sentence(corpus)
    kept = len(tokens) - 1 if corpus.random.random() < 0.6 else corpus.random.randint(0, len(tokens))
    return _observed(corpus, tokens[:kept]) if kept > 0 else None


def trailing_token(corpus: Corpus) -> Observation | None:
    """One that cannot continue the sentence, so that only a test for the end of the input finds it."""
    tokens = _sentence(corpus)
    return _stopped_by(corpus, tokens, _token(corpus, "trailing"), ()) if tokens else None


def trailing_stranger(corpus: Corpus) -> Observation | None:
    tokens = _sentence(corpus)
    return _observed(corpus, [*tokens, corpus.deal("trailing stranger", _strangers(corpus))]) if tokens else None


def wrong_token(corpus: Corpus) -> Observation | None:
    return _edited(corpus, _sentence(corpus), removed=1, added=[_token(corpus, "wrong")])


def unchecked_token(corpus: Corpus) -> Observation | None:
    """Another token for one that a parser may step over without a look, such as a closing bracket."""
    before, after = _round_an_inner_token(corpus, "unchecked")
    if not before:
        return None
    literals = corpus.oracle.spelling.literals
    others = [*corpus.random.sample(literals, min(6, len(literals))), _strangers(corpus)[-1]]
    return next(filter(None, (_stopped_by(corpus, before, other, after) for other in others)), None)


def optional_token(corpus: Corpus) -> Observation | None:
    """Without such a token, for a parser that takes it only if it is there."""
    before, after = _round_an_inner_token(corpus, "optional")
    return _observed(corpus, [*before, *after]) if before else None


def _round_an_inner_token(corpus: Corpus, purpose: str) -> tuple[Sequence[str], Sequence[str]]:
    """A sentence, cut at a token that does not start its production; each place in turn."""
    shapes = corpus.shapes
    places = [
        (production, place)
        for production in shapes.productions
        for place, symbol in enumerate(shapes.body(production))
        if place and symbol in shapes.terminals and shapes.body(production)[:place] != (shapes.head(production),)
    ]
    if not places:
        return (), ()
    production, place = corpus.deal(purpose, places)
    bred = [each for each in corpus.specimens if production in each.productions] if corpus.bred else []
    found = min(bred, key=lambda each: len(each.input), default=None)
    found = found or corpus.fresh(corpus.random.randint(0, 5), route=corpus.route_to(production))
    if found is None or (derivation := found.derivation) is None or production not in derivation.productions:
        return (), ()
    node = next(index for index in derivation.nodes if derivation.steps[index].production == production)
    position = derivation.positions[list(derivation.children(node))[place]]
    return derivation.tokens[:position], derivation.tokens[position + 1 :]


def wrong_character(corpus: Corpus) -> Observation | None:
    """A stranger for a token of its own sort, such as 2 for a bit: `else` in a program often takes it."""
    stranger, tokens = corpus.deal("wrong stranger", _strangers(corpus)), _sentence(corpus)
    places = [place for place, token in enumerate(tokens) if _sort(token[0]) == _sort(stranger)]
    if not places:
        return None
    place = corpus.random.choice(places)
    return _observed(corpus, [*tokens[:place], stranger, *tokens[place + 1 :]])


def misspelt_token(corpus: Corpus) -> Observation | None:
    """A keyword or a mark of several characters with its last one wrong or lost."""
    tokens = _sentence(corpus)
    places = [
        place for place, token in enumerate(tokens) if len(token) > 1 and token in corpus.oracle.spelling.literals
    ]
    if not places:
        return None
    place = corpus.random.choice(places)
    misspelt = tokens[place][:-1] + ("q" if tokens[place].isalpha() else "")
    return _observed(corpus, [*tokens[:place], misspelt, *tokens[place + 1 :]])


def missing_token(corpus: Corpus) -> Observation | None:
    return _edited(corpus, _sentence(corpus), removed=1, added=[])


def extra_token(corpus: Corpus) -> Observation | None:
    return _edited(corpus, _sentence(corpus), removed=0, added=[_token(corpus, "extra")])


def extra_character(corpus: Corpus) -> Observation | None:
    """For a lexer that skips what it does not know."""
    return _edited(corpus, _sentence(corpus), removed=0, added=_strangers(corpus)[-1:])


def malformed(corpus: Corpus) -> Observation | None:
    """Two neighbours changed round, or two mistakes at once."""
    tokens = _sentence(corpus)
    if len(tokens) < 2 or corpus.random.random() < 0.3:
        return _edited(corpus, [_any_token(corpus), *tokens], removed=1, added=[_any_token(corpus)])
    place = corpus.random.randrange(len(tokens) - 1)
    return _observed(corpus, [*tokens[:place], tokens[place + 1], tokens[place], *tokens[place + 2 :]])


def long_malformed(corpus: Corpus) -> Observation | None:
    """A program that drops what does not fit its buffer never sees the mistake."""
    by_length = sorted(corpus.sentences, key=lambda sentence: len(sentence.input))
    sentence = corpus.random.choice(by_length[-4:]) if by_length else None
    if sentence is None or sentence.derivation is None or len(sentence.input) < LEAST_LONG:
        return None
    tokens = sentence.derivation.tokens
    added = [_any_token(corpus)] if corpus.random.random() < 0.8 else []
    return _edited(corpus, tokens, removed=1, added=added, first=max(0, len(tokens) - 3))


def condition(corpus: Corpus) -> Observation | None:
    found = corpus.varied(corpus.parent(longest=30)) or corpus.fresh(corpus.random.randint(0, 10))
    return found if found and found.derivation else None


def lookalike(corpus: Corpus, looser: Shapes, production: int, size: int) -> Observation | None:
    """A sentence of a looser grammar that uses the production which it has gained."""
    head, start = looser.head(production), looser.grammar.start
    if head not in looser.routes:
        return None
    style = Style(corpus.vocabulary.writer(Width.SHORT), {production: 1e-9})
    route = (*looser.routes[head], (production, 0))
    return _observed(corpus, derive(looser, corpus.random, style, start, looser.least[start] + size, route).tokens)


def shortest_malformed(corpus: Corpus) -> Iterator[Observation | None]:
    """Each token alone, then each two."""
    lexeme = corpus.vocabulary.writer(Width.SHORT)
    tokens = sorted(map(lexeme, corpus.oracle.spelling.samples), key=len)
    yield from (_observed(corpus, [token]) for token in tokens)
    yield from (_observed(corpus, [first, second]) for first in tokens[:6] for second in tokens[:6])


def _sentence(corpus: Corpus) -> Sequence[str]:
    """The tokens of an input that is right in every way, so that the near miss has one mistake only."""
    found = corpus.parent(longest=30)
    return found.derivation.tokens if found and found.derivation else ()


def _edited(
    corpus: Corpus, tokens: Sequence[str], removed: int, added: list[str], first: int = 0
) -> Observation | None:
    if len(tokens) <= first:
        return None
    place = corpus.random.randrange(first, len(tokens))
    return _observed(corpus, [*tokens[:place], *added, *tokens[place + removed :]])


def _stopped_by(corpus: Corpus, before: Sequence[str], token: str, after: Sequence[str]) -> Observation | None:
    """The input, if its syntax error is at that very token."""
    found = _observed(corpus, [*before, token, *after])
    offset = len(corpus.oracle.spelling.spell_loosely([*before, token])) - len(token)
    return found if found and found.stops_at == offset else None


def _observed(corpus: Corpus, tokens: Sequence[str]) -> Observation | None:
    """None too for a sentence of the grammar that only a condition rejects: that is a kind of its own."""
    found = corpus.observe(corpus.oracle.spelling.spell_loosely(tokens))
    return found if found and found.input and not found.derivation else None


def _token(corpus: Corpus, purpose: str) -> str:
    """Each terminal in turn."""
    terminals = list(corpus.oracle.spelling.samples)
    return corpus.vocabulary.writer(Width.SHORT)(corpus.deal(purpose, terminals)) if terminals else ""


def _any_token(corpus: Corpus) -> str:
    return corpus.random.choice(_strangers(corpus)) if corpus.random.random() < 0.3 else _token(corpus, "any")


def _sort(character: str) -> tuple[bool, bool]:
    return character.isdigit(), character.isalpha()


def _strangers(corpus: Corpus) -> list[str]:
    """Characters that start no token, the nearest to the language's own first: `2` among bits, `c` after `b`."""
    spelling = corpus.oracle.spelling
    rows = (string.digits[1:], "cghjkmqz", "?@")
    found = [next((character for character in row if not spelling.terminal_of(character)), "") for row in rows]
    return [character for character in found if character] or ["?"]
