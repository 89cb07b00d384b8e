"""Inputs that show a conflict, and the search for an ambiguous one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from grader.grammar.budget import OverBudget, SearchBudget
from grader.grammar.derive import (
    Lookahead,
    Sentence,
    Surroundings,
    readable_sentence,
    sentence_using,
    shortest_derivations,
)
from grader.grammar.lalr import LRConflict, Reduce, lalr_table
from grader.grammar.ll import LLConflict
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.sets import nullable, useful_productions
from grader.grammar.tree import Node

EXAMPLE_STEPS = 40_000
AMBIGUITY_TRIES = 40
AMBIGUITY_STEPS = 2_000  # for each try
LONGEST_TRY = 60  # tokens


@dataclass(frozen=True)
class Ambiguity:
    text: str
    trees: tuple[Node, Node]  # the first is the one that is taken


class Examples:
    """Each example is a sentence, split where the parser must choose. None is given once the budget is spent."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._shortest = grammar, shortest_derivations(grammar)
        self._budget = SearchBudget(EXAMPLE_STEPS)
        self._searches: dict[tuple[str, bool], tuple[Lookahead, dict[tuple[int, str, bool], Surroundings]]] = {}

    def of_ll_conflict(self, conflict: LLConflict) -> list[Surroundings]:
        """For each of the productions, a sentence that needs it there."""
        found = []
        with suppress(OverBudget):
            search, contexts = self._search(conflict.lookahead, by_state=False)
            anywhere, followed = (contexts.get((0, conflict.nonterminal, flag)) for flag in (False, True))
            for body in (self._grammar.productions[index].body for index in conflict.productions):
                if anywhere and (middle := search.starting(body)):
                    found.append(Surroundings(anywhere.before, middle + anywhere.after))
                elif followed and nullable(self._grammar).issuperset(body):
                    found.append(followed)
        return found

    def of_lr_conflict(self, conflict: LRConflict) -> list[Surroundings]:
        """For each of the reductions, a sentence that needs it there."""
        reductions = (move.production for move in conflict.moves if isinstance(move, Reduce))
        try:
            return [example for index in reductions if (example := self._reducing(index, conflict))]
        except OverBudget:
            return []

    def _reducing(self, index: int, conflict: LRConflict) -> Surroundings | None:
        production, gotos = self._grammar.productions[index], lalr_table(self._grammar).gotos
        _, contexts = self._search(conflict.lookahead, by_state=True)
        middle = self._shortest.of(production.body)
        self._budget.spend(len(contexts) // 10)
        for (state, symbol, followed), context in contexts.items():  # shortest first
            if followed and symbol == production.head and middle is not None:
                for part in production.body:
                    state = gotos[state][part]
                if state == conflict.state:
                    return Surroundings(context.before + middle, context.after)
        return None

    def _search(self, terminal: str, by_state: bool) -> tuple[Lookahead, dict[tuple[int, str, bool], Surroundings]]:
        if (terminal, by_state) not in self._searches:
            self._budget.spend(len(self._grammar.productions))
            search = Lookahead(self._grammar, terminal)
            gotos = lalr_table(self._grammar).gotos if by_state else ()
            self._searches[terminal, by_state] = search, search.contexts(gotos, self._budget)
        return self._searches[terminal, by_state]


def find_ambiguity(grammar: Grammar) -> Ambiguity | None:
    """Ambiguity is undecidable, so None proves nothing unless the LALR(1) table has no conflict."""
    if not lalr_table(grammar).conflicts:
        return None
    for sentence in islice(_suspects(grammar), AMBIGUITY_TRIES):
        if len(sentence) <= LONGEST_TRY:
            text = readable_sentence(grammar, sentence)
            with suppress(Rejected):
                if trees := parser_for(grammar).two_trees(text, AMBIGUITY_STEPS):
                    return Ambiguity(text, trees)
    return None


def _suspects(grammar: Grammar) -> Iterator[Sentence]:
    examples = Examples(grammar)
    for conflict in lalr_table(grammar).conflicts[: AMBIGUITY_TRIES // 4]:
        yield from (example.around(()) for example in examples.of_lr_conflict(conflict))
    yield from filter(None, (sentence_using(grammar, index) for index in useful_productions(grammar)))
