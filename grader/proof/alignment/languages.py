"""Guesses which nonterminals of the two sides have one language. A wrong guess only makes the alignment fail."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from zlib import crc32

from grader.grammar.model import Grammar, Production
from grader.grammar.sets import leading, nullable
from grader.proof.alignment.tails import BASE, Side
from grader.proof.equations.model import ROOT
from grader.proof.unproved import Unproved

LONGEST = 9  # tokens of the sentences that a fingerprint counts
PRIME = 2**61 - 1
Label = str | tuple[int, ...]  # a terminal under the reference's name, or the fingerprint of a language


@dataclass(frozen=True)
class Labels:
    """One side's."""

    of: Mapping[str, Label]
    corners: Mapping[str, frozenset[Label]]  # what may stand first in what each nonterminal derives
    finite: frozenset[str]  # the nonterminals with no recursion below them


def labels_of(side: Side, terminals: Mapping[str, str]) -> Labels:
    bodies = {head: [each.body for each in side.without_left_recursion(head)] for head in side.productions}
    series = {name: [0, crc32(own.encode()) ** 2 % PRIME] + [0] * (LONGEST - 1) for name, own in terminals.items()}
    series |= {head: [0] * (LONGEST + 1) for head in bodies}
    empty = nullable(Grammar(tuple(Production(head, body) for head, own in bodies.items() for body in own), ()))
    firsts = {head: [symbol for body in own for symbol in leading(body, empty)] for head, own in bodies.items()}
    try:
        order = [symbol for symbol in TopologicalSorter(firsts).static_order() if symbol in bodies]
    except CycleError:
        raise Unproved("left recursion that is not immediate") from None
    # The sum, for each length, of the weights of all the sentences. `partial` has it for each body's beginnings.
    partial = {body: [[1] + [0] * LONGEST for _ in (None, *body)] for own in bodies.values() for body in own}
    for length in range(LONGEST + 1):
        for head in order:
            series[head][length] = sum(_weight(body, partial[body], series, length) for body in bodies[head]) % PRIME
        for body, rows in partial.items():
            _weight(body, rows, series, length)
    of: dict[str, Label] = {**terminals, **{head: tuple(series[head]) for head in bodies}}
    of |= {head: (-1, id(side), number) for number, head in enumerate(bodies) if head == ROOT or head.endswith(BASE)}
    corners: dict[str, frozenset[Label]] = {}
    for head in order:
        corners[head] = frozenset(label for first in firsts[head] for label in (of[first], *corners.get(first, ())))
    finite = set(terminals)
    while more := {head for head, own in bodies.items() if all(map(finite.issuperset, own))} - finite:
        finite |= more
    return Labels(of, corners, frozenset(finite - terminals.keys()))


def _weight(body: tuple[str, ...], rows: list[list[int]], series: Mapping[str, list[int]], length: int) -> int:
    for symbol, before, after in zip(body, rows, rows[1:], strict=False):
        own = series[symbol]
        after[length] = sum(before[cut] * own[length - cut] for cut in range(length + 1) if before[cut]) % PRIME
    return rows[-1][length]
