"""Generalized LR parsing, for inputs on which the table leaves a choice.

A first pass follows every choice at once on a graph-structured stack (Tomita), in at most cubic time. A second runs
the ordinary LR parser, and at each choice takes the first move that the graph shows can still end in acceptance. That
is the tree that shifting would give, and the input is ambiguous exactly if two moves could.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, product
from typing import NamedTuple

from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.lalr import Accept, LRTable, Move, Reduce, Shift
from grader.grammar.model import Grammar
from grader.grammar.rejection import unexpected
from grader.grammar.tree import Node, Token

Pop = tuple[str, int]  # a reduction under way: its head, and how many symbols are still to come off the stack
ACCEPTING: Pop = ("", 1)
SET_MEMBERS_A_STEP = 32  # operations on whole sets are that much cheaper than a step of Python


@dataclass(slots=True, eq=False)
class Vertex:
    """A state on top of some stacks, once `level` tokens are read."""

    state: int
    level: int
    symbol: str
    below: set[Vertex] = field(default_factory=set)
    above: list[Vertex] = field(default_factory=list)  # by rising level
    exits: dict[Pop, set[int]] = field(default_factory=dict)  # the levels at which a reduction finds it on top


@dataclass(slots=True, eq=False)
class StackTop:
    """The top of one real stack."""

    vertex: Vertex
    tree: Node | Token
    under: StackTop | None
    viable: dict[str, set[int]]  # each symbol that may be pushed next, with the levels at which it may end


class Phrase(NamedTuple):
    """A nonterminal over a stretch of the input. Precedence may give it other trees on another stack."""

    symbol: str
    start: int
    end: int
    state: int  # the parser's at its start


class Forest:
    """All the trees of an input. Making one raises Rejected where there is none, and OverBudget."""

    def __init__(
        self, grammar: Grammar, table: LRTable, tokens: Sequence[Token], budget: SearchBudget, lax: bool
    ) -> None:
        """With `lax`, a move that %left or %right overruled may be made where no other leads on."""
        self._grammar, self._table, self._tokens, self._budget = grammar, table, tokens, budget
        self._overruled: Sequence[Mapping[str, tuple[Move, ...]]] = table.overruled if lax else [{}] * len(table.moves)
        self._bottom = Vertex(0, 0, "")
        self._levels: list[dict[int, Vertex]] = [{0: self._bottom}]
        self._phrases: dict[tuple[str, int, int], Phrase] = {}  # without precedence, one stands for all stacks
        for level, token in enumerate(tokens):
            self._reduce_all(level)
            if not self._shift_all(level):
                raise unexpected(token, self._expected(level))

    def _moves(self, state: int, level: int) -> tuple[Move, ...]:
        lookahead = self._tokens[level].symbol
        return self._table.moves[state].get(lookahead, ()) + self._overruled[state].get(lookahead, ())

    def _reductions(self, vertex: Vertex) -> Iterator[tuple[Pop, set[Vertex]]]:
        for move in self._moves(vertex.state, vertex.level):
            if isinstance(move, Reduce):
                production = self._grammar.productions[move.production]
                yield (production.head, len(production.body)), {vertex}

    def _reduce_all(self, level: int) -> None:
        """Pops one symbol at a time, so that long bodies share their work."""
        tops, gotos = self._levels[level], self._table.gotos
        pending = [reduction for vertex in tops.values() for reduction in self._reductions(vertex)]
        reached: dict[Pop, set[Vertex]] = {}
        while pending:
            pop, vertices = pending.pop()
            head, count = pop
            fresh = vertices - reached.setdefault(pop, set())
            reached[pop] |= fresh
            self._budget.spend(1 + len(fresh))
            if count and fresh:
                self._budget.spend(sum(len(vertex.below) for vertex in fresh) // SET_MEMBERS_A_STEP)
                for vertex in fresh:
                    vertex.exits.setdefault(pop, set()).add(level)
                pending.append(((head, count - 1), set[Vertex]().union(*(vertex.below for vertex in fresh))))
                continue
            for vertex in fresh:
                state = gotos[vertex.state][head]
                if state not in tops:
                    tops[state] = Vertex(state, level, head)
                    pending.extend(self._reductions(tops[state]))
                top = tops[state]
                top.below.add(vertex)
                vertex.above.append(top)
                # Reductions that have passed through the top already must follow its new edge too.
                for other, left in top.exits:
                    pending.append(((other, left - 1), {vertex}))

    def _shift_all(self, level: int) -> bool:
        tops: dict[int, Vertex] = {}
        accepted = False
        for vertex in self._levels[level].values():
            for move in self._moves(vertex.state, level):
                if isinstance(move, Shift):
                    top = tops.setdefault(move.state, Vertex(move.state, level + 1, self._tokens[level].symbol))
                    top.below.add(vertex)
                    vertex.above.append(top)
                elif isinstance(move, Accept):
                    vertex.exits[ACCEPTING] = {level}
                    accepted = True
        self._levels.append(tops)
        return accepted or bool(tops)

    def _expected(self, level: int) -> set[str]:
        rows = (self._table.actions[state] for state in self._levels[level])
        return {terminal for row in rows for terminal in row} - {self._tokens[level].symbol}

    @property
    def root(self) -> Phrase:
        return Phrase(self._grammar.start, 0, len(self._tokens) - 1, 0)

    def derivations(self, phrase: Phrase) -> Iterator[tuple[int, tuple[Phrase | Token, ...]]]:
        """Each production that the phrase may be, with each way to share its tokens among the body."""
        base = self._levels[phrase.start][phrase.state]
        for index in self._grammar.alternatives[phrase.symbol]:
            body = self._grammar.productions[index].body
            pending: list[tuple[Vertex, tuple[Phrase | Token, ...]]] = [(base, ())]
            while pending:
                vertex, parts = pending.pop()
                if len(parts) < len(body):
                    is_last = len(parts) + 1 == len(body)
                    for top in self._pushes(vertex, body[len(parts)], phrase.end, is_last):
                        pending.append((top, (*parts, self._part(vertex, top))))
                elif vertex.level == phrase.end and Reduce(index) in self._moves(vertex.state, phrase.end):
                    yield index, parts

    def _pushes(self, vertex: Vertex, symbol: str, end: int, is_last: bool) -> list[Vertex]:
        """The vertices that the symbol puts on this one, ending by that level, or at it if it is the last."""
        if not is_last:
            return [top for top in vertex.above if top.symbol == symbol and top.level <= end]
        top = self._levels[end].get(self._table.gotos[vertex.state].get(symbol, -1))
        return [top] if top and vertex in top.below else []

    def _part(self, vertex: Vertex, top: Vertex) -> Phrase | Token:
        if not self._grammar.is_nonterminal(top.symbol):
            return self._tokens[vertex.level]
        phrase = Phrase(top.symbol, vertex.level, top.level, vertex.state)
        return phrase if self._grammar.precedences else self._phrases.setdefault(phrase[:3], phrase)

    def trees(self, most: int) -> list[Node]:
        """Raises OverBudget if there are more than that."""
        known: dict[Phrase, list[Node] | None] = {}

        def choices(part: Phrase | Token) -> Sequence[Node | Token]:
            return [part] if isinstance(part, Token) else known[part] or []

        pending = [self.root]
        while pending:
            phrase = pending[-1]
            ways = list(self.derivations(phrase))
            below = [part for _, parts in ways for part in parts if isinstance(part, Phrase)]
            if phrase not in known:
                known[phrase] = None
                if any(known.get(part, []) is None for part in below):
                    raise OverBudget  # a cycle, and so no end of trees
                pending += [part for part in below if part not in known]
            elif known[pending.pop()] is None:
                made = (
                    Node(phrase.symbol, index, children)
                    for index, parts in ways
                    for children in product(*map(choices, parts))
                )
                known[phrase] = found = list(islice(made, most + 1))
                if len(found) > most:
                    raise OverBudget
        return known[self.root] or []

    def tree(self, at_first_fork: int | None = None) -> tuple[Node, bool]:
        """The preferred tree, and whether there are others. `at_first_fork` forces that choice of move there."""
        entry = self._pushed(None, self._bottom, self._tokens[-1])
        forked = False
        # Cyclic grammars have endless ways to the next shift, hence a search; for others it never turns back.
        pending, seen = deque([entry]), set[tuple[StackTop, str]]()
        while True:
            entry = pending.popleft()
            moves = self._viable_moves(entry)
            if len(moves) > 1 and not forked:
                forked = True
                if at_first_fork is not None:
                    moves, pending, seen = [moves[at_first_fork]], deque(), set()
            match moves[0]:
                case Accept():
                    assert isinstance(entry.tree, Node)
                    return entry.tree, forked
                case Shift(state):
                    level = entry.vertex.level
                    pending = deque([self._pushed(entry, self._levels[level + 1][state], self._tokens[level])])
                    seen = set()
                case _:
                    self._try_reductions(entry, moves, pending, seen)

    def _try_reductions(
        self, entry: StackTop, moves: list[Move], pending: deque[StackTop], seen: set[tuple[StackTop, str]]
    ) -> None:
        preferred: list[StackTop] = []
        for index in (move.production for move in moves if isinstance(move, Reduce)):
            production = self._grammar.productions[index]
            base, children = _popped(entry, len(production.body))
            if (base, production.head) not in seen:
                seen.add((base, production.head))
                vertex = self._levels[entry.vertex.level][self._table.gotos[base.vertex.state][production.head]]
                pushed = self._pushed(base, vertex, Node(production.head, index, children))
                (pending if _holds(base, vertex) else preferred).append(pushed)
        pending.extendleft(reversed(preferred))

    def _viable_moves(self, entry: StackTop) -> list[Move]:
        state, level = entry.vertex.state, entry.vertex.level
        lookahead = self._tokens[level].symbol
        kept = [move for move in self._table.moves[state].get(lookahead, ()) if self._is_viable(entry, move)]
        return kept or [move for move in self._overruled[state][lookahead] if self._is_viable(entry, move)]

    def _is_viable(self, entry: StackTop, move: Move) -> bool:
        level = entry.vertex.level
        if isinstance(move, Reduce):
            production = self._grammar.productions[move.production]
            return level in _popped(entry, len(production.body))[0].viable.get(production.head, ())
        return isinstance(move, Accept) or level + 1 in entry.viable.get(self._tokens[level].symbol, ())

    def _pushed(self, under: StackTop | None, vertex: Vertex, tree: Node | Token) -> StackTop:
        """A vertex may go on this entry if some reduction takes it off again to a viable stack."""
        entry = StackTop(vertex, tree, under, {})
        stack, doubtful = [entry], list[Vertex]()
        for candidate in reversed(vertex.above):
            # Unit and empty productions make vertices of one level depend on each other.
            doubtful = [*(each for each in doubtful if each.level == candidate.level), candidate]
            while found := [each for each in doubtful if self._leads_on(each, stack)]:
                for each in found:
                    entry.viable.setdefault(each.symbol, set()).add(each.level)
                    doubtful.remove(each)
        return entry

    def _leads_on(self, vertex: Vertex, stack: list[StackTop]) -> bool:
        """`stack` holds the entries under the vertex, nearest first, and is lengthened as needed."""
        self._budget.spend(1 + len(vertex.exits))
        for (head, count), levels in vertex.exits.items():
            while len(stack) < count and stack[-1].under:
                stack.append(stack[-1].under)
            if (head, count) == ACCEPTING or not levels.isdisjoint(stack[count - 1].viable.get(head, ())):
                return True
        return False


def _popped(entry: StackTop, count: int) -> tuple[StackTop, tuple[Node | Token, ...]]:
    children = []
    for _ in range(count):
        assert entry.under
        children.append(entry.tree)
        entry = entry.under
    return entry, tuple(reversed(children))


def _holds(entry: StackTop | None, vertex: Vertex) -> bool:
    """Whether the vertex is on the stack already, so that pushing it again might go on for ever."""
    while entry and entry.vertex.level == vertex.level:
        if entry.vertex is vertex:
            return True
        entry = entry.under
    return False
