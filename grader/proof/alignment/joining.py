"""Puts together the equations of all the productions that one path of the walk takes."""

from collections.abc import Mapping, Sequence
from itertools import count

from grader.proof.alignment.automaton import Move, WalkState, start_of
from grader.proof.alignment.model import Child, Pair, PairedProduction
from grader.proof.alignment.tails import Side
from grader.proof.equations.model import TOKEN_TEXT, Equations, Stop
from grader.proof.terms import sorts
from grader.proof.terms.model import Term, replaced, variable, variables_of
from grader.proof.unproved import Unproved, Work

Occurrence = tuple[str, int]  # a symbol, and a number of its own


class Joining:
    def __init__(self, sides: Sequence[Side], state: WalkState, work: Work) -> None:
        self._sides, self._work = sides, work
        self._stacks = [[(symbol, place) for place, symbol in enumerate(rest)] for rest in state.rests]
        self._numbers = count(1000)  # above any place in a rest
        self._equations: dict[object, tuple[Term, int, list[int]]] = {}  # with the side and the numbers of its symbols
        self._solved: dict[object, Term] = {}
        self._stops: list[tuple[Stop, Term, int, list[int]]] = []

    def production(
        self, path: Sequence[Move], head: Pair, pairs: Mapping[WalkState, Pair], patterns: Mapping[str, str]
    ) -> PairedProduction:
        children: list[tuple[Pair, list[list[Occurrence]]]] = []
        tokens: dict[Term, str] = {}
        for move in path:
            for side, expansions in enumerate(move.expansions):
                for equations in expansions:
                    self._expand(side, equations)
            taken = [[stack.pop(0)] for stack in self._stacks if move.taken]
            if move.taken and move.taken[0] in self._sides[0].productions:
                children.append((pairs[start_of(*move.taken)], taken))
            elif move.taken and move.taken[0] in patterns:
                tokens[text := variable(("token", len(tokens)), sorts.TEXT)] = patterns[move.taken[0]]
                self._solved |= {(side, own[0][1], TOKEN_TEXT): text for side, own in enumerate(taken)}
        if path[-1].target:
            children.append((pairs[path[-1].target], self._stacks))
        for number, (pair, stacks) in enumerate(children):
            for each in pair.synthesized:
                self._solved[_renamed(each, stacks)] = variable((number, *each.detail), each.sort)
        self._solved |= {each.detail: each for each in head.inherited}
        return PairedProduction(
            {each: self._value(each.detail) for each in head.synthesized},
            tuple(
                Child(pair, {each: self._value(_renamed(each, stacks)) for each in pair.attributes})
                for pair, stacks in children
            ),
            tokens,
            tuple(((side, stop), self._in_place(test, side, numbers)) for stop, test, side, numbers in self._stops),
        )

    def _expand(self, side: int, equations: Equations) -> None:
        body = [(symbol, next(self._numbers)) for symbol in equations.body]
        numbers = [self._stacks[side][0][1], *(number for _, number in body)]
        self._stacks[side][:1] = body
        for (position, name), value in equations.values.items():
            self._equations[side, numbers[position], name] = (value, side, numbers)
        self._stops += [(stop, test, side, numbers) for stop, test in equations.stops]

    def _value(self, name: object) -> Term:
        if name not in self._solved:
            if name not in self._equations:
                raise Unproved("an attribute that depends on itself")
            self._solved[name] = self._in_place(*self._equations.pop(name))
        return self._solved[name]

    def _in_place(self, term: Term, side: int, numbers: list[int]) -> Term:
        values = {read: self._value((side, numbers[read.detail[0]], read.detail[1])) for read in variables_of(term)}
        self._work.spend((term := replaced(term, values)).size)
        return term


def _renamed(attribute: Term, stacks: Sequence[Sequence[Occurrence]]) -> object:
    side, place, name = attribute.detail
    return side, stacks[side][place][1], name
