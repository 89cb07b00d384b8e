"""Makes the paired grammar: a nonterminal for each pair of nonterminals, and one in each loop of the walk."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from grader.proof.alignment.automaton import Automaton, Move, State, start_of
from grader.proof.alignment.model import Child, Pair, PairedProduction
from grader.proof.alignment.tails import Side
from grader.proof.equations.model import ROOT, TOKEN_TEXT, Equations, Interface
from grader.proof.terms import sorts
from grader.proof.terms.model import Term, replaced, variable, variables_of
from grader.proof.unproved import Unproved, Work

MOST_STATES = 600
_NO_ATTRIBUTES = Interface({}, {})
Occurrence = tuple[str, int]  # a symbol, and a number of its own


def paired_grammar(automaton: Automaton, sides: Sequence[Side], patterns: Mapping[str, str], work: Work) -> list[Pair]:
    """The root comes first. `patterns` are those of the reference's token classes."""
    moves = _live_moves(automaton, sides)
    pairs = {state: _pair(state, sides) for state in _nonterminals(moves, sides)}
    for state, pair in pairs.items():
        for path in _paths(state, moves, pairs, work):
            pair.productions.append(_Joining(sides, state, work).production(path, pair, pairs, patterns))
    return list(pairs.values())


def _live_moves(automaton: Automaton, sides: Sequence[Side]) -> dict[State, list[Move]]:
    """Those on the way to an end, for each pair of nonterminals that such a move takes."""
    live: dict[State, list[Move]] = {}
    moves: dict[State, list[Move]] = {}
    starts = [start_of(ROOT, ROOT)]
    for start in starts:
        found = [start]
        for state in found:
            if state not in moves:
                moves[state] = list(automaton.moves(state))
                found += [move.target for move in moves[state] if move.target]
            if len(moves) > MOST_STATES:
                raise Unproved("too many states")
        ending: set[State | None] = {None, *live}
        while more := {state for state in found if any(move.target in ending for move in moves[state])} - ending:
            ending |= more
        for state in (state for state in found if state in ending):
            live[state] = [move for move in moves[state] if move.target in ending]
            for taken in (move.taken for move in live[state]):
                if taken and taken[0] in sides[0].productions and start_of(*taken) not in starts:
                    starts.append(start_of(*taken))
    return live


def _nonterminals(moves: Mapping[State, list[Move]], sides: Sequence[Side]) -> list[State]:
    """A loop is cut where the least is left to derive, since there the attributes are fewest."""

    def burden(state: State) -> int:
        return sum(symbol in side.interfaces for side, rest in zip(sides, state.rests, strict=True) for symbol in rest)

    passed: set[State] = set()
    for state in sorted((state for state in moves if state.among), key=burden, reverse=True):
        reached = [state]
        for each in reached:
            targets = [move.target for move in moves[each] if move.target]
            if state in targets:
                break
            reached += [target for target in dict.fromkeys(targets) if target in passed and target not in reached]
        else:
            passed.add(state)
    return [state for state in moves if state not in passed]


def _paths(
    state: State, moves: Mapping[State, list[Move]], stops: Mapping[State, Pair], work: Work
) -> Iterator[tuple[Move, ...]]:
    pending: list[tuple[Move, ...]] = [(move,) for move in reversed(moves[state])]
    while pending:
        path = pending.pop()
        work.spend(len(path))
        if (target := path[-1].target) is None or target in stops:
            yield path
        else:
            pending += [(*path, move) for move in reversed(moves[target])]


def _pair(state: State, sides: Sequence[Side]) -> Pair:
    inherited, synthesized = [], []
    for side, rest in enumerate(state.rests):
        for place, symbol in enumerate(rest):
            own = sides[side].interfaces.get(symbol, _NO_ATTRIBUTES)
            inherited += [variable((side, place, name), sort) for name, sort in own.inherited.items()]
            synthesized += [variable((side, place, name), sort) for name, sort in own.synthesized.items()]
    return Pair(state.rests, tuple(inherited), tuple(synthesized))


class _Joining:
    """Puts together the equations of all the productions that one path takes."""

    def __init__(self, sides: Sequence[Side], state: State, work: Work) -> None:
        self._sides, self._work = sides, work
        self._stacks = [[(symbol, place) for place, symbol in enumerate(rest)] for rest in state.rests]
        self._numbers = count(1000)  # above any place in a rest
        self._equations: dict[object, tuple[Term, int, list[int]]] = {}  # with the side and the numbers of its symbols
        self._solved: dict[object, Term] = {}
        self._failures: list[tuple[Term, int, list[int]]] = []

    def production(
        self, path: Sequence[Move], head: Pair, pairs: Mapping[State, Pair], patterns: Mapping[str, str]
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
            tuple(tuple(self._in_place(*each) for each in self._failures if each[1] == side) for side in (0, 1)),
        )

    def _expand(self, side: int, equations: Equations) -> None:
        body = [(symbol, next(self._numbers)) for symbol in equations.body]
        numbers = [self._stacks[side][0][1], *(number for _, number in body)]
        self._stacks[side][:1] = body
        for (position, name), value in equations.values.items():
            self._equations[side, numbers[position], name] = (value, side, numbers)
        self._failures += [(test, side, numbers) for test in equations.failures]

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
