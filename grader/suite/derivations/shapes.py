"""What a grammar's sentences can look like: how short, whether without end, and how to reach each production."""

from collections import deque
from functools import cached_property

from grader.grammar.derive import shortest_derivations
from grader.grammar.model import Grammar
from grader.suite.derivations.model import ProductionPair


class Shapes:
    """Sizes are in tokens. Productions that derive no sentence are left out."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.terminals = {terminal.name: terminal for terminal in grammar.terminals}
        shortest = shortest_derivations(grammar)
        self.least = {symbol: len(sentence) for symbol, sentence in shortest.sentences.items()}
        self.shortest = shortest.productions
        self.cost = {
            index: sum(self.least[symbol] for symbol in production.body)
            for index, production in enumerate(grammar.productions)
            if all(symbol in self.least for symbol in production.body)
        }
        self.alternatives = {
            head: tuple(index for index in grammar.alternatives[head] if index in self.cost) for head in self.shortest
        }

    def body(self, production: int) -> tuple[str, ...]:
        return self.grammar.productions[production].body

    def head(self, production: int) -> str:
        return self.grammar.productions[production].head

    @cached_property
    def routes(self) -> dict[str, tuple[tuple[int, int], ...]]:
        """For each reachable nonterminal, the productions and places in their bodies that lead to it from the start."""
        return self.routes_from(self.grammar.start)

    def routes_from(self, top: str) -> dict[str, tuple[tuple[int, int], ...]]:
        routes: dict[str, tuple[tuple[int, int], ...]] = {top: ()} if top in self.shortest else {}
        pending = deque(routes)
        while pending:
            head = pending.popleft()
            for production in sorted(self.alternatives[head], key=self.cost.__getitem__):
                for place, symbol in enumerate(self.body(production)):
                    if symbol in self.shortest and symbol not in routes:
                        routes[symbol] = (*routes[head], (production, place))
                        pending.append(symbol)
        return routes

    @cached_property
    def productions(self) -> tuple[int, ...]:
        """Those that some sentence uses."""
        return tuple(index for index in self.cost if self.head(index) in self.routes)

    @cached_property
    def pairs(self) -> tuple[ProductionPair, ...]:
        return tuple(
            ProductionPair(parent, place, child)
            for parent in self.productions
            for place, symbol in enumerate(self.body(parent))
            for child in self.alternatives.get(symbol, ())
        )

    @cached_property
    def below(self) -> dict[str, frozenset[str]]:
        """The symbols that may occur under each nonterminal."""
        below = {}
        for top in self.alternatives:
            found: set[str] = set()
            pending = [top]
            while pending:
                fresh = {symbol for index in self.alternatives.get(pending.pop(), ()) for symbol in self.body(index)}
                pending.extend(fresh - found)
                found |= fresh
            below[top] = frozenset(found)
        return below

    @cached_property
    def unbounded(self) -> frozenset[str]:
        """The nonterminals that are recursive and derive more than ε, or lead to one that is."""
        recursive = {
            head for head, symbols in self.below.items() if head in symbols and symbols & self.terminals.keys()
        }
        return frozenset(head for head, symbols in self.below.items() if symbols & recursive)
