"""Makes the paired grammar: a nonterminal for each pair of nonterminals, and one in each loop of the walk."""

from collections.abc import Iterator, Mapping, Sequence

from grader.grammar.model import Terminal
from grader.proof.alignment.automaton import Automaton, Move, WalkState, start_of
from grader.proof.alignment.joining import Joining
from grader.proof.alignment.languages import labels_of
from grader.proof.alignment.model import Pair
from grader.proof.alignment.tails import Side
from grader.proof.equations.model import ROOT, Interface
from grader.proof.terms.model import variable
from grader.proof.unproved import Unproved, Work

MOST_STATES = 600
_NO_ATTRIBUTES = Interface({}, {})


def paired_grammars(
    sides: Sequence[Side], terminals: Sequence[Terminal], renamed: Mapping[str, str], work: Work
) -> Iterator[list[Pair]]:
    """Each with its root first. `terminals` are the reference's, and `renamed` gives its name for each of the answer's.

    The second grammar has no pairs for such symbols as `Sign -> + | -`, whose attributes may relate in any odd way.
    """
    labels = [labels_of(sides[0], {each.name: each.name for each in terminals}), labels_of(sides[1], renamed)]
    patterns = {each.name: each.pattern for each in terminals if each.pattern}
    moves = _live_moves(Automaton(sides, labels, work, inlines_finite=False), sides)
    yield _grammar(moves, sides, patterns, work)
    if any(not state.among and state.rests[0][0] in labels[0].finite - {ROOT} for state in moves):
        yield _grammar(_live_moves(Automaton(sides, labels, work, inlines_finite=True), sides), sides, patterns, work)


def _grammar(
    moves: Mapping[WalkState, list[Move]], sides: Sequence[Side], patterns: Mapping[str, str], work: Work
) -> list[Pair]:
    pairs = {state: _pair(state, sides) for state in _nonterminals(moves, sides)}
    for state, pair in pairs.items():
        for path in _paths(state, moves, pairs, work):
            pair.productions.append(Joining(sides, state, work).production(path, pair, pairs, patterns))
    return list(pairs.values())


def _live_moves(automaton: Automaton, sides: Sequence[Side]) -> dict[WalkState, list[Move]]:
    """Those on the way to an end, for each pair of nonterminals that such a move takes."""
    live: dict[WalkState, list[Move]] = {}
    moves: dict[WalkState, list[Move]] = {}
    starts = [start_of(ROOT, ROOT)]
    for start in starts:
        found = [start]
        for state in found:
            if state not in moves:
                moves[state] = list(automaton.moves(state))
                found += [move.target for move in moves[state] if move.target]
            if len(moves) > MOST_STATES:
                raise Unproved("too many states")
        ending: set[WalkState | None] = {None, *live}
        while more := {state for state in found if any(move.target in ending for move in moves[state])} - ending:
            ending |= more
        for state in (state for state in found if state in ending):
            live[state] = [move for move in moves[state] if move.target in ending]
            for taken in (move.taken for move in live[state]):
                if taken and taken[0] in sides[0].productions and start_of(*taken) not in starts:
                    starts.append(start_of(*taken))
    return live


def _nonterminals(moves: Mapping[WalkState, list[Move]], sides: Sequence[Side]) -> list[WalkState]:
    """A loop is cut where the least is left to derive, since there the attributes are fewest."""

    def burden(state: WalkState) -> int:
        return sum(symbol in side.interfaces for side, rest in zip(sides, state.rests, strict=True) for symbol in rest)

    passed: set[WalkState] = set()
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
    state: WalkState, moves: Mapping[WalkState, list[Move]], stops: Mapping[WalkState, Pair], work: Work
) -> Iterator[tuple[Move, ...]]:
    pending: list[tuple[Move, ...]] = [(move,) for move in reversed(moves[state])]
    while pending:
        path = pending.pop()
        work.spend(len(path))
        if (target := path[-1].target) is None or target in stops:
            yield path
        else:
            pending += [(*path, move) for move in reversed(moves[target])]


def _pair(state: WalkState, sides: Sequence[Side]) -> Pair:
    inherited, synthesized = [], []
    for side, rest in enumerate(state.rests):
        for place, symbol in enumerate(rest):
            own = sides[side].interfaces.get(symbol, _NO_ATTRIBUTES)
            inherited += [variable((side, place, name), sort) for name, sort in own.inherited.items()]
            synthesized += [variable((side, place, name), sort) for name, sort in own.synthesized.items()]
    return Pair(state.rests, tuple(inherited), tuple(synthesized))
