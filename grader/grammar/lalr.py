"""The LALR(1) table: the LR(0) automaton, DeRemer and Pennello's lookaheads, and Yacc's precedence rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from grader.diagnostics import Unusable, error
from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.model import Grammar, Production
from grader.grammar.sets import CACHED_GRAMMARS, END, nullable, propagate, useful_productions
from grader.messages import message

TABLE_STEPS = 300_000
AUGMENTED = -1  # the production S' -> S END


class Item(NamedTuple):
    production: int
    dot: int


@dataclass(frozen=True, slots=True)
class Shift:
    state: int


@dataclass(frozen=True, slots=True)
class Reduce:
    production: int


@dataclass(frozen=True, slots=True)
class Accept:
    pass


Move = Shift | Reduce | Accept
Row = dict[str, tuple[Move, ...]]


@dataclass(frozen=True)
class LRConflict:
    state: int
    lookahead: str
    moves: tuple[Move, ...]  # a shift first, then reductions in written order: Yacc takes the first


@dataclass(frozen=True)
class LRTable:
    """State 0 is the start. Each sequence is indexed by state."""

    states: tuple[tuple[Item, ...], ...]  # kernel items
    actions: tuple[Mapping[str, Move], ...]  # by lookahead or END; in a conflict, the move that Yacc takes
    gotos: tuple[Mapping[str, int], ...]  # on terminals too
    conflicts: tuple[LRConflict, ...]  # those that precedence does not settle
    moves: tuple[Mapping[str, tuple[Move, ...]], ...]  # all that precedence leaves; none where %nonassoc forbids
    overruled: tuple[Mapping[str, tuple[Move, ...]], ...]  # those that %left and %right took away


def lalr_table(grammar: Grammar) -> LRTable:
    """Raises Unusable for a grammar whose automaton is too large, as it can grow exponentially."""
    table = _table_within_budget(grammar)
    if table is None:
        raise Unusable(error("too-complex", message("grammar.table-too-large")))
    return table


@lru_cache(CACHED_GRAMMARS)
def _table_within_budget(grammar: Grammar) -> LRTable | None:
    budget = SearchBudget(TABLE_STEPS)
    try:
        states, gotos = _lr0_automaton(grammar, budget)
        moves = _moves(grammar, gotos, budget)
    except OverBudget:
        return None
    overruled = _apply_precedence(grammar, moves)
    conflicts = tuple(
        LRConflict(state, lookahead, cell)
        for state in _reachable_states(grammar, gotos, moves)
        for lookahead, cell in moves[state].items()
        if len(cell) > 1
    )
    actions = tuple({lookahead: cell[0] for lookahead, cell in row.items() if cell} for row in moves)
    return LRTable(tuple(states), actions, tuple(gotos), conflicts, tuple(moves), tuple(overruled))


def body_of(grammar: Grammar, production: int) -> tuple[str, ...]:
    return (grammar.start,) if production == AUGMENTED else grammar.productions[production].body


def _useful_alternatives(grammar: Grammar) -> dict[str, list[int]]:
    alternatives: dict[str, list[int]] = {head: [] for head in grammar.alternatives}
    for index in useful_productions(grammar):
        alternatives[grammar.productions[index].head].append(index)
    return alternatives


def _lr0_automaton(grammar: Grammar, budget: SearchBudget) -> tuple[list[tuple[Item, ...]], list[dict[str, int]]]:
    starts = {head: [Item(index, 0) for index in own] for head, own in _useful_alternatives(grammar).items()}
    states: list[tuple[Item, ...]] = [(Item(AUGMENTED, 0),)]
    numbers = {states[0]: 0}
    gotos = []
    for kernel in states:  # grows as new kernels are found
        closure = list(kernel)
        advanced: dict[str, list[Item]] = {}
        for production, dot in closure:  # grows too
            body = body_of(grammar, production)
            if dot < len(body):
                if body[dot] not in advanced:
                    advanced[body[dot]] = []
                    closure.extend(starts.get(body[dot], ()))
                advanced[body[dot]].append(Item(production, dot + 1))
        budget.spend(2 * len(closure))
        row = {}
        for symbol, items in advanced.items():
            target = tuple(sorted(items))
            row[symbol] = numbers.setdefault(target, len(states))
            if row[symbol] == len(states):
                states.append(target)
        gotos.append(row)
    return states, gotos


def _lookaheads(
    grammar: Grammar, gotos: Sequence[Mapping[str, int]], budget: SearchBudget
) -> dict[tuple[int, int], set[str]]:
    """For each state and production to reduce by, the terminals that can follow."""
    alternatives, empty = _useful_alternatives(grammar), nullable(grammar)
    reads = {state: {symbol for symbol in row if symbol not in alternatives} for state, row in enumerate(gotos)}
    reads[gotos[0][grammar.start]].add(END)
    read_through = defaultdict(list)
    for state, row in enumerate(gotos):
        for symbol in empty.intersection(row):
            read_through[row[symbol]].append(state)
    propagate(reads, read_through)

    follow: dict[tuple[int, str], set[str]] = {}
    included_in, lookback = defaultdict(list), defaultdict(list)
    weight = 1 + len(grammar.terminals) // 50  # of an operation on a set of lookaheads
    for origin, row in enumerate(gotos):
        for head in filter(grammar.is_nonterminal, row):
            follow[origin, head] = set(reads[row[head]])
            for index in alternatives[head]:
                state, at_end = origin, list[tuple[int, str]]()
                for symbol in grammar.productions[index].body:
                    if symbol not in empty:
                        at_end.clear()
                    if symbol in alternatives:
                        at_end.append((state, symbol))
                    state = gotos[state][symbol]
                budget.spend(weight * (1 + len(at_end)) + len(grammar.productions[index].body) // 4)
                included_in[origin, head].extend(at_end)
                lookback[state, index].append((origin, head))
    propagate(follow, included_in)
    return {reduction: set[str]().union(*(follow[each] for each in ways)) for reduction, ways in lookback.items()}


def _moves(grammar: Grammar, gotos: Sequence[Mapping[str, int]], budget: SearchBudget) -> list[Row]:
    moves: list[Row] = [
        {symbol: (Shift(target),) for symbol, target in row.items() if not grammar.is_nonterminal(symbol)}
        for row in gotos
    ]
    moves[gotos[0][grammar.start]][END] = (Accept(),)
    for (state, production), lookaheads in sorted(_lookaheads(grammar, gotos, budget).items()):
        budget.spend(len(lookaheads))
        row, reduction = moves[state], (Reduce(production),)
        for lookahead in sorted(lookaheads):
            row[lookahead] = row.get(lookahead, ()) + reduction
    return moves


def _apply_precedence(grammar: Grammar, moves: list[Row]) -> list[Row]:
    """Settles shift/reduce conflicts in place, and returns the moves that lost."""
    levels = {name: level for level, line in enumerate(grammar.precedences) for name in line.terminals}
    overruled: list[Row] = [{} for _ in moves]
    for row, losers in zip(moves, overruled, strict=True):
        for lookahead, cell in row.items():
            if len(cell) > 1 and isinstance(cell[0], Shift) and lookahead in levels:
                row[lookahead] = kept = _settled(grammar, cell, levels[lookahead], levels)
                if kept and kept != cell:
                    losers[lookahead] = tuple(move for move in cell if move not in kept)
    return overruled


def _settled(grammar: Grammar, cell: tuple[Move, ...], level: int, levels: Mapping[str, int]) -> tuple[Move, ...]:
    associativity = grammar.precedences[level].associativity
    kept = list(cell)
    for move in cell:
        if not isinstance(move, Reduce):
            continue
        own = levels.get(deciding_terminal(grammar, grammar.productions[move.production]))
        if own is None:
            continue
        if own == level and associativity == "nonassoc":
            return ()
        if own > level or (own == level and associativity == "left"):
            return tuple(kept[1:])
        kept.remove(move)
    return tuple(kept)


def deciding_terminal(grammar: Grammar, production: Production) -> str:
    """A production has the precedence of its %prec, or else of its last terminal."""
    terminals = (symbol for symbol in reversed(production.body) if not grammar.is_nonterminal(symbol))
    return production.precedence or next(terminals, "")


def _reachable_states(grammar: Grammar, gotos: Sequence[Mapping[str, int]], moves: Sequence[Row]) -> list[int]:
    """Precedence can take away the only shift into a state; Bison does not count the conflicts behind it."""
    found, pending = {0}, [0]
    while pending:
        state = pending.pop()
        for symbol, target in gotos[state].items():
            if target not in found and (grammar.is_nonterminal(symbol) or Shift(target) in moves[state][symbol]):
                found.add(target)
                pending.append(target)
    return sorted(found)
