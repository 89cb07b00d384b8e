"""Mutants of the language: a production dropped, or one gained that lets too much through."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from grader.grammar.model import Production
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.suite.derivations.shapes import Shapes
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.near_misses import lookalike
from grader.suite.mutants.model import Mutant, Mutation
from grader.suite.reference.oracle import Oracle

MOST_TRIED = 80


def dropped_productions(scheme: Scheme, shapes: Shapes) -> Iterator[Mutant]:
    for index in shapes.productions:
        if len(shapes.alternatives[shapes.head(index)]) > 1:
            kept = (each for other, each in enumerate(scheme.alternatives) if other != index)
            start_first = tuple(sorted(kept, key=lambda each: each.head.name != scheme.grammar.start))
            span = scheme.alternatives[index].span
            yield Mutant(
                Mutation.DROPPED_PRODUCTION, replace(scheme, alternatives=start_first), frozenset({index}), span=span
            )


def looser_grammars(oracle: Oracle) -> Iterator[Mutant]:
    """The likeliest mistakes first, and only such as a short, fair input shows. The gained production is the last."""
    scheme, corpus = oracle.reference, Corpus(oracle, "looser grammars")
    for production in islice(dict.fromkeys(_gained(corpus.shapes)), MOST_TRIED):
        gained = Alternative(Symbol(production.head), tuple(map(Symbol, production.body)))
        looser = replace(scheme, alternatives=(*scheme.alternatives, gained))
        shapes, index = Shapes(looser.grammar), len(scheme.alternatives)
        if any(lookalike(corpus, shapes, index, size) for size in (0, 2, 4, 6)):
            yield Mutant(Mutation.LOOSER_GRAMMAR, looser, changed=index)


def _gained(shapes: Shapes) -> Iterator[Production]:
    start = shapes.grammar.start
    places = [
        (shapes.head(index), shapes.body(index)[:place], symbol, shapes.body(index)[place + 1 :])
        for index in shapes.productions
        for place, symbol in enumerate(shapes.body(index))
    ]
    tokens = [place for place in places if place[2] in shapes.terminals]
    parts = [place for place in places if place[2] in shapes.routes]
    # Several digits where one belongs; a token that is never checked for, such as a closing bracket.
    for head, before, symbol, after in tokens:
        if shapes.terminals[symbol].pattern:
            yield Production(head, (*before, symbol, symbol, *after))
    yield from (Production(head, (*before, *after)) for head, before, _, after in tokens)
    # A list that may be empty or a part that may be missing; a loop round the whole; a call of the wrong procedure.
    yield from (Production(head, (*before, *after)) for head, before, symbol, after in parts if shapes.least[symbol])
    yield Production(start, (start, start))
    for head, before, symbol, after in parts:
        for index in shapes.productions:
            if shapes.body(index) == (symbol,) and (before or after):
                yield Production(head, (*before, shapes.head(index), *after))
    # A loop where there should be one token, and a token skipped where it has no business.
    yield from (Production(head, (*before, symbol, symbol, *after)) for head, before, symbol, after in tokens)
    for _, _, symbol, _ in tokens:
        yield from (Production(start, (symbol, start)), Production(start, (start, symbol)))
