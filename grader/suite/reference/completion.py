"""The sentence nearest to an input that is none: what a parser has built by the time of the syntax error."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import heappop, heappush

from grader.grammar.derive import Shortest, shortest_derivations
from grader.grammar.lalr import AUGMENTED, Item, Reduce, Shift, lalr_table
from grader.grammar.model import Grammar, Terminal
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Node
from grader.suite.derivations.model import Derivation
from grader.suite.reference.fairness import Spelling

NAMES_TRIED = 2
_WEIGHT = "$weight"
MOST_REDUCTIONS = 1000  # before one shift; a grammar with a cycle has no end of them


@dataclass(frozen=True)
class Repair:
    tree: Node
    position: int = 0  # of the token at which it departs from the input
    gained: int = 0  # how many more tokens it has

    def original_position(self, position: int) -> int:
        return position if position <= self.position else max(self.position, position - self.gained)


class Completer:
    def __init__(self, grammar: Grammar, spelling: Spelling) -> None:
        self._parser, self._spelling = parser_for(grammar), spelling
        self._grammar, self._table, self._shortest = (
            grammar,
            lalr_table(grammar),
            _shortest_with_few_names(grammar, spelling),
        )

    def nearest(self, tokens: Sequence[str]) -> Repair | None:
        """The input itself; or with one token at the syntax error dropped, changed or put in; or ended."""
        text = " ".join(tokens)
        try:
            return Repair(self._parser.parse(text).tree)
        except Rejected as rejection:
            position = len(self._spelling.tokens(text[: rejection.offset]))
        before, texts = tokens[:position], self._spelling.samples.values()
        tails = [tokens[position + 1 :], *([other, *tokens[position + kept :]] for kept in (1, 0) for other in texts)]
        for tail in tails:
            with suppress(Rejected):
                tree = self._parser.parse(" ".join([*before, *tail])).tree
                return Repair(tree, position, position + len(tail) - len(tokens))
        ended = self.completed(" ".join(before))
        return Repair(ended, position, len(Derivation.of(ended).tokens)) if ended else None

    def completed(self, prefix: str) -> Node | None:
        """The tree of a shortest sentence that starts so, or None if there is none."""
        return next(self.completions(prefix), None)

    def completions(self, prefix: str) -> Iterator[Node]:
        """The same, with each of a few names wherever the rest needs one. Some name is likely to be declared."""
        spelling = self._spelling
        tokens = spelling.scan(prefix)
        owed = self._owed([token.symbol for token in tokens])
        if owed is None:
            return
        # A number that the prefix has may be the zero.
        names = [token for token in tokens if token.text[0].isalpha() and token.text not in spelling.literals]
        known = list({token.text: token.symbol for token in names if token.symbol in owed}.items())
        unused = [(text, symbol) for _, symbol in known[:1] for text in "zq" if spelling.terminal_of(text) == symbol]
        for name, symbol in [*known[:NAMES_TRIED], *known[NAMES_TRIED:][-1:], *unused[:1]] or [("", "")]:
            texts = spelling.samples | {symbol: name}
            with suppress(Rejected):
                yield self._parser.parse(
                    " ".join([*(token.text for token in tokens), *map(texts.__getitem__, owed)])
                ).tree

    def _owed(self, terminals: Sequence[str]) -> tuple[str, ...] | None:
        """The fewest terminals that end the sentence: the cheapest way to reduce the parser's stack to nothing."""
        stack = self._stack_after(terminals)
        if stack is None:
            return None
        table, productions = self._table, self._grammar.productions
        pending: list[tuple[int, tuple[str, ...], int, int]] = [(0, (), len(stack) - 1, stack[-1])]
        seen = set()
        while pending:
            _, owed, height, state = heappop(pending)
            if (height, state) in seen:
                continue
            seen.add((height, state))
            for production, dot in table.states[state]:
                if production == AUGMENTED:
                    return owed if dot else self._shortest.of([self._grammar.start])
                if (rest := self._shortest.of(productions[production].body[dot:])) is not None:
                    above = table.gotos[stack[height - dot]][productions[production].head]
                    heappush(pending, (len(owed) + len(rest), (*owed, *rest), height - dot + 1, above))
        return None

    def ways_on(self, prefix: str) -> Iterator[tuple[str, frozenset[Item]]]:
        """Each token that may come next, with the places in productions that a parser passes before it takes it."""
        stack = self._stack_after([token.symbol for token in self._spelling.scan(prefix)])
        for terminal in self._table.actions[stack[-1]] if stack else ():
            passed: list[Item] = []
            if stack and terminal in self._spelling.samples and self._shift(stack.copy(), terminal, passed):
                yield self._spelling.samples[terminal], frozenset(passed)

    def _stack_after(self, terminals: Sequence[str]) -> list[int] | None:
        stack = [0]
        return stack if all(self._shift(stack, terminal, []) for terminal in terminals) else None

    def _shift(self, stack: list[int], terminal: str, passed: list[Item]) -> bool:
        """After the reductions that it calls for. False if it cannot come next."""
        for _ in range(MOST_REDUCTIONS):
            move = self._table.actions[stack[-1]].get(terminal)
            if isinstance(move, Shift):
                passed += self._table.states[stack[-1]]
                stack.append(move.state)
            if not isinstance(move, Reduce):
                return isinstance(move, Shift)
            production = self._grammar.productions[move.production]
            passed.append(Item(move.production, len(production.body)))
            del stack[len(stack) - len(production.body) :]
            stack.append(self._table.gotos[stack[-1]][production.head])
        return False


def _shortest_with_few_names(grammar: Grammar, spelling: Spelling) -> Shortest:
    """A number needs no declaration, so a name counts as several tokens."""
    names = {name for name, text in spelling.samples.items() if text[0].isalpha() and text not in spelling.literals}
    productions = tuple(
        replace(each, body=tuple(part for symbol in each.body for part in (symbol, *[_WEIGHT] * 2 * (symbol in names))))
        for each in grammar.productions
    )
    weighted = shortest_derivations(Grammar(productions, (*grammar.terminals, Terminal(_WEIGHT))))
    sentences = {symbol: tuple(filter(_WEIGHT.__ne__, own)) for symbol, own in weighted.sentences.items()}
    return replace(weighted, sentences=sentences)
