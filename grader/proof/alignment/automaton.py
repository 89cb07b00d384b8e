"""Walks both grammars from left to right at once, expanding nonterminals until the two can take the same symbols.

A rest is what one side has yet to derive. The walk keeps sets of them, as the subset construction does, which shows
that the languages are equal. Its states are single pairs of rests, since each of those has its own attributes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.proof.alignment.languages import LONGEST, Label, Labels
from grader.proof.alignment.tails import Side
from grader.proof.equations.model import Equations
from grader.proof.unproved import Unproved, Work

LONGEST_REST = 24
Rest = tuple[str, ...]
Rests = tuple[frozenset[Rest], frozenset[Rest]]
Opening = tuple[Rest, Rest, tuple[Equations, ...]]  # a rest, what it has become, and the productions on the way
_ONLY_EMPTY = (1, *[0] * LONGEST)


@dataclass(frozen=True)
class WalkState:
    rests: tuple[Rest, Rest]
    among: Rests | None = None  # None at the start of a pair of nonterminals

    @property
    def sets(self) -> Rests:
        return self.among or (frozenset(self.rests[:1]), frozenset(self.rests[1:]))


@dataclass(frozen=True, eq=False)
class Move:
    expansions: tuple[tuple[Equations, ...], ...]  # of each side's first symbol, one after another
    taken: tuple[str, str] | None  # None at the end
    target: WalkState | None


def start_of(one: str, other: str) -> WalkState:
    return WalkState(((one,), (other,)))


class Automaton:
    def __init__(self, sides: Sequence[Side], labels: Sequence[Labels], work: Work, *, inlines_finite: bool) -> None:
        self._sides, self._labels, self._work = sides, labels, work
        self._shared = set(labels[0].of.values()) & set(labels[1].of.values()) - {_ONLY_EMPTY}
        if inlines_finite:
            self._shared -= {own.of[symbol] for own in labels for symbol in own.finite}
        self._openings: dict[tuple[Rests, bool], list[list[Opening]]] = {}

    def moves(self, state: WalkState) -> Iterator[Move]:
        key = (state.sets, state.among is None)
        if key not in self._openings:
            self._openings[key] = self._opened(state)
        openings = self._openings[key]
        ones, others = (
            [each for each in own if each[0] == rest] for own, rest in zip(openings, state.rests, strict=True)
        )
        for _, one, these in ones:
            for _, other, those in others:
                if (label := self._first(0, one)) != self._first(1, other):
                    continue
                self._work.spend(len(openings[0]) + len(openings[1]))
                if label is None:
                    yield Move((these, those), None, None)
                    continue
                left, right = (
                    frozenset(rest[1:] for _, rest, _ in own if self._first(side, rest) == label)
                    for side, own in enumerate(openings)
                )
                yield Move((these, those), (one[0], other[0]), WalkState((one[1:], other[1:]), (left, right)))

    def _first(self, side: int, rest: Rest) -> Label | None:
        return self._labels[side].of[rest[0]] if rest else None

    def _opened(self, state: WalkState) -> list[list[Opening]]:
        if state.among:
            openings: list[list[Opening]] = [[(rest, rest, ()) for rest in sorted(own)] for own in state.among]
        else:
            openings = self._entered(state.rests[0][0], state.rests[1][0])
        while (label := self._to_expand(openings)) is not None:
            openings = [list(self._expanded(side, own, label)) for side, own in enumerate(openings)]
            self._work.spend(sum(map(len, openings)))
            if any(len(rest) > LONGEST_REST for own in openings for _, rest, _ in own):
                raise Unproved("the grammars do not line up")
        return openings

    def _entered(self, *heads: str) -> list[list[Opening]]:
        """At least one side takes a production, so that the induction goes down the tree."""
        pairs = list(zip(self._sides, heads, strict=True))
        only_wraps = [self._only_wraps(side, head) for side, head in enumerate(heads)]
        both_turned = all(head in side.turned for side, head in pairs)
        return [
            [((head,), (head,), ())]
            if any(only_wraps) and not wraps
            else [
                ((head,), each.body, (each,))
                for each in (side.productions[head] if both_turned else side.without_left_recursion(head))
            ]
            for (side, head), wraps in zip(pairs, only_wraps, strict=True)
        ]

    def _only_wraps(self, side: int, head: str) -> bool:
        first, *others = self._sides[side].productions[head]
        return not others and sum(self._labels[side].of[symbol] != _ONLY_EMPTY for symbol in first.body) == 1

    def _expanded(self, side: int, openings: list[Opening], label: Label) -> Iterator[Opening]:
        for origin, rest, taken in openings:
            if self._first(side, rest) == label:
                for each in self._sides[side].without_left_recursion(rest[0]):
                    yield origin, each.body + rest[1:], (*taken, each)
            else:
                yield origin, rest, taken

    def _to_expand(self, openings: list[list[Opening]]) -> Label | None:
        """None once both sides can take the same symbols."""
        firsts = [{self._first(side, rest) for _, rest, _ in own} for side, own in enumerate(openings)]
        corners = {
            self._labels[side].of[rest[0]]: self._labels[side].corners[rest[0]]
            for side, own in enumerate(openings)
            for _, rest, _ in own
            if rest and rest[0] in self._sides[side].productions
        }
        if (unshared := next((label for label in corners if label not in self._shared), None)) is not None:
            return unshared
        if not (odd := firsts[0] ^ firsts[1]):
            return None
        outermost = sorted(corners, key=lambda label: (label not in odd, -len(corners[label])))
        for label in outermost:
            if label in odd or not odd.isdisjoint(corners[label]):
                return label
        raise Unproved("the languages may differ")
