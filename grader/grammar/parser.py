"""Parses inputs with any context-free grammar: by the LALR(1) table, and where that leaves doubt, by `general`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.general import Forest
from grader.grammar.lalr import Accept, Move, Reduce, Shift, lalr_table
from grader.grammar.lexer import STRAY, lexer_for, stray
from grader.grammar.model import Grammar
from grader.grammar.near_misses import NearMisses
from grader.grammar.rejection import GaveUp, Rejected, unexpected
from grader.grammar.sets import CACHED_GRAMMARS
from grader.grammar.tree import Node, Token, preorder
from grader.messages import message

__all__ = ["GaveUp", "Parse", "Parser", "Rejected", "parser_for"]

GENERAL_STEPS = 600_000
GENERAL_STEPS_A_TOKEN = 40


@dataclass(frozen=True)
class Parse:
    tree: Node
    ambiguous: bool  # this input has other trees, which precedence does not rule out


@dataclass(frozen=True)
class TableRun:
    """One run of the table-driven parser."""

    tree: Node | None
    stack: list[Node | Token]
    stopped_at: Token
    guessed: bool  # it met a conflict that precedence does not settle, or ran in circles
    overruled: bool  # it met one that %left or %right settles
    forbidden: bool = False  # %nonassoc stopped it


class Parser:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._lexer = lexer_for(grammar)
        self._table = table = lalr_table(grammar)
        self._shapes = [(production.head, len(production.body)) for production in grammar.productions]
        # For speed, a cell with one plain move is a number: a state to shift to, or the complement of a production.
        self._rows = [
            {lookahead: _code(cell[0]) for lookahead, cell in row.items() if len(cell) == 1 and lookahead not in lost}
            for row, lost in zip(table.moves, table.overruled, strict=True)
        ]

    def parse(self, text: str, steps: int = GENERAL_STEPS) -> Parse:
        """Raises Rejected, or its subclass GaveUp when the general parser needs more than its steps."""
        tokens = self._lexer.scan(text)
        attempt = self._attempt(tokens)
        if attempt.tree and not attempt.guessed:
            return Parse(attempt.tree, ambiguous=False)
        if attempt.tree:
            return Parse(attempt.tree, self._other_tree(tokens, attempt.tree, steps) is not None)
        if tokens[-1].symbol == STRAY and (attempt.guessed or attempt.overruled or attempt.stopped_at is tokens[-1]):
            raise stray(tokens[-1])
        in_doubt = attempt.guessed or (attempt.overruled and not attempt.forbidden)
        if in_doubt and not self._near_misses.is_wrong(attempt.stopped_at, tokens):
            try:
                return Parse(*self._forest(tokens, attempt, steps).tree())
            except OverBudget:
                if attempt.guessed:
                    raise GaveUp(0, (), message("grammar.too-ambiguous", tokens=len(tokens) - 1)) from None
        raise unexpected(attempt.stopped_at, self._expected(attempt.stack))

    def two_trees(self, text: str, steps: int = GENERAL_STEPS) -> tuple[Node, Node] | None:
        """The tree that `parse` gives and another, or None if the input is not ambiguous."""
        parse = self.parse(text, steps)
        other = self._other_tree(self._lexer.scan(text), parse.tree, steps) if parse.ambiguous else None
        return (parse.tree, other) if other else None

    def forest(self, text: str, steps: int = GENERAL_STEPS) -> Forest:
        """All the trees of a sentence that precedence does not rule out. Raises OverBudget."""
        tokens = self._lexer.scan(text)
        return self._forest(tokens, replace(self._attempt(tokens), guessed=True), steps)

    @cached_property
    def _near_misses(self) -> NearMisses:
        return NearMisses(self.grammar)

    def _other_tree(self, tokens: Sequence[Token], tree: Node, steps: int) -> Node | None:
        """Most ambiguity shows in linear time, by choosing otherwise at the first conflict or at all of them."""
        shape = _shape(tree)
        for contrary in (1, len(tokens) * len(self._shapes)):
            other = self._attempt(tokens, contrary).tree
            if other and _shape(other) != shape:
                return other
        try:
            forest = self._forest(tokens, self._attempt(tokens), steps)
            other, forked = forest.tree(at_first_fork=1)
            if not forked:
                return None
            return other if _shape(other) != shape else forest.tree(at_first_fork=0)[0]
        except OverBudget:
            return None

    def _forest(self, tokens: Sequence[Token], attempt: TableRun, steps: int) -> Forest:
        budget = SearchBudget(steps + GENERAL_STEPS_A_TOKEN * len(tokens))
        if attempt.guessed:
            try:
                return Forest(self.grammar, self._table, tokens, budget, lax=False)
            except Rejected:
                if attempt.forbidden or not any(self._table.overruled):
                    raise
        # Precedence chooses between trees, and must not reject an input whose only trees go against it.
        return Forest(self.grammar, self._table, tokens, SearchBudget(min(steps, budget.steps)), lax=True)

    def _attempt(self, tokens: Sequence[Token], contrary: int = 0) -> TableRun:
        """Shifts and reduces as Yacc would, except that the first `contrary` conflicts go the other way."""
        rows, gotos, shapes = self._rows, self._table.gotos, self._shapes
        states, stack, state = [0], list[Node | Token](), 0
        guessed = overruled = False
        reductions_left = self._most_reductions(len(tokens))
        for token in tokens:
            lookahead = token.symbol
            while True:
                code = rows[state].get(lookahead)
                if code is None:
                    cell = self._table.moves[state].get(lookahead)
                    if not cell:
                        return TableRun(None, stack, token, guessed, overruled, forbidden=cell is not None)
                    overruled = overruled or lookahead in self._table.overruled[state]
                    guessed = guessed or len(cell) > 1
                    code = _code(cell[-1 if contrary > 0 else 0])
                    contrary -= len(cell) > 1
                if code >= 0:
                    break
                reductions_left -= 1
                if not reductions_left:
                    return TableRun(None, stack, token, True, overruled)
                head, size = shapes[~code]
                if size == 1:
                    stack[-1] = Node(head, ~code, (stack[-1],))
                    state = states[-1] = gotos[states[-2]][head]
                else:
                    kept = len(stack) - size
                    stack[kept:] = [Node(head, ~code, tuple(stack[kept:]))]
                    state = gotos[states[kept]][head]
                    states[kept + 1 :] = [state]
            state = code
            states.append(state)
            stack.append(token)
        assert isinstance(stack[0], Node)  # END was taken, which only Accept does
        return TableRun(stack[0], stack, tokens[-1], guessed, overruled)

    def _most_reductions(self, tokens: int) -> int:
        """More than a tree without cycles needs, unless its empty subtrees are huge."""
        return 2 * (tokens + 10) * (len(self.grammar.alternatives) + 1)

    def _expected(self, stack: list[Node | Token]) -> list[str]:
        """The terminals that could have come next. LALR may reduce before it sees an error, so that is undone."""
        while stack and isinstance(top := stack[-1], Node):
            stack[-1:] = top.children
        states = [0]
        for tree in stack:
            states.append(self._table.gotos[states[-1]][tree.symbol])
        return [terminal for terminal in self._table.actions[states[-1]] if self._is_taken(terminal, states.copy())]

    def _is_taken(self, terminal: str, states: list[int]) -> bool:
        for _ in range(self._most_reductions(len(states))):
            move = self._table.actions[states[-1]].get(terminal)
            if not isinstance(move, Reduce):
                return move is not None
            head, size = self._shapes[move.production]
            del states[len(states) - size :]
            states.append(self._table.gotos[states[-1]][head])
        return True


@lru_cache(CACHED_GRAMMARS)
def parser_for(grammar: Grammar) -> Parser:
    """Raises Unusable for a token pattern that cannot be used, or a table that is too large."""
    return Parser(grammar)


def _code(move: Move) -> int:
    match move:
        case Shift(state):
            return state
        case Reduce(production):
            return ~production
        case Accept():
            return 0


def _shape(tree: Node) -> list[int]:
    return [node.production for node in preorder(tree) if isinstance(node, Node)]
