"""The shortest sentences that use each production of a grammar, and each pair of productions."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle

from grader.grammar.derive import Sentence, shortest_contexts, shortest_derivations
from grader.grammar.model import Grammar


def sentences_with_pairs(grammar: Grammar, parent: int) -> Iterator[Sentence]:
    """The production over each production of each symbol in its body."""
    shortest, production = shortest_derivations(grammar), grammar.productions[parent]
    context = shortest_contexts(grammar).get(production.head)
    if context is None or shortest.of(production.body) is None:
        return
    for place, symbol in enumerate(production.body):
        for child in grammar.alternatives.get(symbol, ()):
            symbols = (*production.body[:place], *grammar.productions[child].body, *production.body[place + 1 :])
            if (middle := shortest.of(symbols)) is not None:
                yield context.around(middle)


def written(sentence: Sentence, lexemes: Mapping[str, Sequence[str]]) -> list[str]:
    """The texts of the tokens. Each terminal takes its lexemes in turn."""
    turns = {terminal: cycle(lexemes[terminal]) for terminal in set(sentence)}
    return [next(turns[terminal]) for terminal in sentence]
