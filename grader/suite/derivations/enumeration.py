"""A grammar's derivations in order of size."""

import heapq
from collections.abc import Callable, Iterator
from itertools import count

from grader.suite.derivations.model import Derivation, DerivationStep
from grader.suite.derivations.shapes import Shapes

MOST_FORMS = 400


def derivations_by_size(shapes: Shapes, lexeme: Callable[[str], str]) -> Iterator[Derivation]:
    """A* over leftmost sentential forms. It stops after a fixed number of them, however ambiguous the grammar."""
    start = shapes.grammar.start
    order = count()
    forms: list[tuple[int, int, int, tuple[DerivationStep, ...], tuple[str, ...]]] = [
        (shapes.least[start], 0, 0, (), (start,))
    ]
    for _ in range(MOST_FORMS):
        if not forms:
            return
        size, detours, _, steps, pending = heapq.heappop(forms)
        # Only a choice other than the shortest goes back on the heap, so every form taken off it gives a sentence.
        while pending:
            symbol, pending = pending[0], pending[1:]
            if symbol in shapes.terminals:
                steps = (*steps, DerivationStep(symbol))
                continue
            for index in shapes.alternatives[symbol]:
                if index != shapes.shortest[symbol]:
                    larger, body = size + shapes.cost[index] - shapes.least[symbol], shapes.body(index)
                    form = (*steps, DerivationStep(symbol, index, len(body))), body + pending
                    heapq.heappush(forms, (larger, detours + 1, next(order), *form))
            body = shapes.body(shapes.shortest[symbol])
            steps, pending = (*steps, DerivationStep(symbol, shapes.shortest[symbol], len(body))), body + pending
        yield Derivation(
            tuple(
                step._replace(text=lexeme(step.symbol)) if step.symbol in shapes.terminals else step for step in steps
            )
        )
