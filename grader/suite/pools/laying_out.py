"""Turns a lab's draft into its cases."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from grader.suite.model import Case
from grader.suite.pools.draft import DraftCase, Need
from grader.suite.reference.oracle import Oracle

ATTEMPTS = 2


def laid_out(entries: list[DraftCase], oracle: Oracle, seed: int) -> Iterator[Case]:
    """A drawn input is laid out, and judged again, since its answer may name a line. A chosen one stays as it is."""
    chosen = {oracle.plain(entry.observation.input) for entry in entries if entry.need is Need.CHOSEN}
    for entry in entries:
        found, layout = entry.observation, oracle.layout
        if entry.need is Need.CHOSEN:
            yield found.case(entry.pool, entry.kind)
        elif found.input in chosen or (found.expected is not None and not oracle.has_answers):
            continue
        elif layout is None:
            yield found.case(entry.pool, entry.kind)
        else:
            tokens, random = oracle.spelling.tokens(found.input), Random(f"{seed}/{found.input}")
            texts = [*(layout.drawn(tokens, random) for _ in range(ATTEMPTS)), layout.tidy(tokens)]
            yield from islice(filter(None, (oracle.case(text, entry.pool, entry.kind) for text in texts)), 1)
