"""The sentence nearest to an input that is none: what a parser has built by the time of the syntax error."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from grader.grammar.derive import shortest_derivations
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Node
from grader.suite.reference.fairness import Spelling

MOST_TOKENS = 10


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
        shortest = shortest_derivations(grammar)
        self._still_owed: dict[str, int] = {}  # the fewest tokens that follow a terminal in any body
        for production in grammar.productions:
            for after, symbol in enumerate(production.body, 1):
                if (rest := shortest.of(production.body[after:])) is not None:
                    self._still_owed[symbol] = min(len(rest), self._still_owed.get(symbol, len(rest)))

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
        return Repair(ended, position, MOST_TOKENS) if ended else None

    def completed(self, prefix: str) -> Node | None:
        """The tree of a sentence that starts so, or None if a few more tokens make none."""
        spelling = self._spelling
        tokens = list(spelling.tokens(prefix))
        # A name that the prefix has is likelier to be declared; a number that it has may be the zero.
        texts = spelling.samples | {spelling.terminal_of(text) or "": text for text in tokens[::-1] if text.isalpha()}
        for _ in range(MOST_TOKENS):
            try:
                return self._parser.parse(" ".join(tokens)).tree
            except Rejected as rejection:
                choices = [name for name in rejection.expected if name in self._still_owed]
            if not choices:
                break
            tokens.append(texts[min(sorted(choices), key=self._still_owed.__getitem__)])
        return None
