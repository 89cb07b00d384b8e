"""Shortest derivations, and the text of a string of tokens."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import count, pairwise

from grader.grammar.budget import SearchBudget
from grader.grammar.lexer import Lexer, lexer_for
from grader.grammar.model import Grammar
from grader.grammar.rejection import GaveUp
from grader.grammar.sets import CACHED_GRAMMARS, END, leading, nullable, terminal_names

LONGEST_SENTENCE = 2_000  # a shortest sentence can be exponentially long; past this, a symbol counts as having none

Sentence = tuple[str, ...]  # names of terminals


@dataclass(frozen=True)
class Surroundings:
    """The terminals on either side of a nonterminal in a sentence."""

    before: Sentence = ()
    after: Sentence = ()

    def around(self, middle: Sentence) -> Sentence:
        return self.before + middle + self.after


@dataclass(frozen=True)
class Shortest:
    """Unproductive symbols are absent."""

    sentences: Mapping[str, Sentence]  # of each symbol, terminals too
    productions: Mapping[str, int]  # the first step from each nonterminal; following these always ends

    def of(self, symbols: Iterable[str]) -> Sentence | None:
        parts = [self.sentences.get(symbol) for symbol in symbols]
        return None if None in parts else tuple(terminal for part in parts for terminal in part or ())


@lru_cache(CACHED_GRAMMARS)
def shortest_derivations(grammar: Grammar) -> Shortest:
    """Knuth's generalization of Dijkstra's algorithm: settle the nonterminal with the shortest sentence first."""
    sentences: dict[str, Sentence] = {name: (name,) for name in terminal_names(grammar)}
    chosen: dict[str, int] = {}
    lacking = [set(production.body) - sentences.keys() for production in grammar.productions]
    users = defaultdict(list)
    for index, needed in enumerate(lacking):
        for symbol in needed:
            users[symbol].append(index)
    ready = [(len(grammar.productions[index].body), index) for index, needed in enumerate(lacking) if not needed]
    heapify(ready)
    while ready and ready[0][0] <= LONGEST_SENTENCE:
        _, index = heappop(ready)
        production = grammar.productions[index]
        if production.head not in chosen:
            chosen[production.head] = index
            sentences[production.head] = tuple(each for symbol in production.body for each in sentences[symbol])
            for user in users[production.head]:
                lacking[user].remove(production.head)
                if not lacking[user]:
                    heappush(ready, (sum(len(sentences[symbol]) for symbol in grammar.productions[user].body), user))
    return Shortest(sentences, chosen)


@lru_cache(CACHED_GRAMMARS)
def shortest_contexts(grammar: Grammar) -> Mapping[str, Surroundings]:
    """For each nonterminal that stands in some sentence, the least that can surround it."""
    return {symbol: context for (_, symbol, _), context in Lookahead(grammar, None).contexts().items()}


def sentence_using(grammar: Grammar, production: int) -> Sentence | None:
    """A shortest sentence whose tree has the production."""
    context = shortest_contexts(grammar).get(grammar.productions[production].head)
    middle = shortest_derivations(grammar).of(grammar.productions[production].body)
    return None if context is None or middle is None else context.around(middle)


class Lookahead:
    """Shortest derivations in which one terminal, or END, comes next."""

    def __init__(self, grammar: Grammar, terminal: str | None) -> None:
        self._grammar, self._terminal = grammar, terminal
        self._shortest, self._empty = shortest_derivations(grammar), nullable(grammar)
        self._starting: dict[str, Sentence] = {}
        users = defaultdict(list)
        for production in grammar.productions:
            for symbol in leading(production.body, self._empty):
                users[symbol].append(production)
        pending: list[tuple[int, str, Sentence]] = [(1, terminal, (terminal,))] if terminal else []
        while pending:
            size, symbol, sentence = heappop(pending)
            if symbol not in self._starting and size <= LONGEST_SENTENCE:
                self._starting[symbol] = sentence
                for production in users[symbol]:
                    if longer := self.starting(production.body):
                        heappush(pending, (len(longer), production.head, longer))

    def starting(self, symbols: Sequence[str]) -> Sentence | None:
        """A shortest string that the symbols derive and that starts with the terminal."""
        found = [
            self._starting[symbol] + rest
            for position, symbol in enumerate(leading(symbols, self._empty), 1)
            if symbol in self._starting and (rest := self._shortest.of(symbols[position:])) is not None
        ]
        return min(found, key=len, default=None)

    def contexts(
        self, gotos: Sequence[Mapping[str, int]] = (), budget: SearchBudget | None = None
    ) -> dict[tuple[int, str, bool], Surroundings]:
        """The least context by LR state (0 without gotos), nonterminal, and whether the terminal is to come next."""
        found: dict[tuple[int, str, bool], Surroundings] = {}
        order = count()
        pending = [(0, next(order), (0, self._grammar.start, False), Surroundings())]
        if self._terminal == END:
            pending.append((0, next(order), (0, self._grammar.start, True), Surroundings()))
        while pending and pending[0][0] <= LONGEST_SENTENCE:
            _, _, key, outer = heappop(pending)
            if key in found:
                continue
            found[key] = outer
            if budget:
                sizes = [len(self._grammar.productions[index].body) for index in self._grammar.alternatives[key[1]]]
                budget.spend(sum(1 + size + size * size // 10 for size in sizes))
            for state, symbol, followed, before, after in self._inside(*key, gotos):
                if (state, symbol, followed) not in found:
                    inner = Surroundings(outer.before + before, after + outer.after)
                    heappush(pending, (len(inner.around(())), next(order), (state, symbol, followed), inner))
        return found

    def _inside(
        self, origin: int, head: str, followed: bool, gotos: Sequence[Mapping[str, int]]
    ) -> Iterable[tuple[int, str, bool, Sentence, Sentence]]:
        for index in self._grammar.alternatives[head]:
            body = self._grammar.productions[index].body
            whole = self._shortest.of(body)
            if whole is None:
                continue
            state, start = origin, 0
            for position, symbol in enumerate(body, 1):
                end = start + len(self._shortest.sentences[symbol])
                if self._grammar.is_nonterminal(symbol):
                    if not followed or end == len(whole):
                        yield state, symbol, followed, whole[:start], whole[end:]
                    if not followed and self._terminal and (after := self.starting(body[position:])):
                        yield state, symbol, True, whole[:start], after
                state, start = gotos[state][symbol] if gotos else 0, end


def sample_texts(grammar: Grammar, sentence: Iterable[str]) -> list[str]:
    """A shortest text for each terminal, one that is read back as that terminal where there is one."""
    samples = _samples(grammar)
    return [samples[name] for name in sentence]


def spell(grammar: Grammar, token_texts: Sequence[str]) -> str:
    """The texts joined, with a blank only where tokens would run together or a keyword would touch a word."""
    lexer, keywords = lexer_for(grammar), keywords_of(grammar)
    pairs = pairwise(token_texts) if keywords else ()
    cuts = [place for place, pair in enumerate(pairs, 1) if stand_apart(keywords, *pair)]
    runs = [token_texts[start:end] for start, end in pairwise([0, *cuts, len(token_texts)])]
    if _splits_into(lexer, text := " ".join(map("".join, runs)), token_texts):
        return text
    return " ".join(_spelt_for(lexer, run) for run in runs)


@lru_cache(CACHED_GRAMMARS)
def keywords_of(grammar: Grammar) -> frozenset[str]:
    """The literals that are words. A lone letter is none, nor is a row of such letters: `IV` beside `I` and `V`."""
    literals = {each.spelling or each.name for each in grammar.terminals if each.pattern is None}
    return frozenset(text for text in literals if re.search("[A-Za-z]{2}", text) and not literals.issuperset(text))


def stand_apart(keywords: frozenset[str], first: str, second: str) -> bool:
    """Whether one is a keyword, and a lexer that reads whole words would take the two for one."""
    return (first in keywords or second in keywords) and bool(re.fullmatch(r"\w\w", first[-1:] + second[:1]))


def _spelt_for(lexer: Lexer, token_texts: Sequence[str]) -> str:
    # Three texts may run together though no two do (`1` `.` `5`), so each is tried with a few before it.
    pieces: list[str] = []
    touching: tuple[str, ...] = ()
    for text in token_texts:
        touching = (*touching[-4:], text)
        if len(touching) > 1 and not _may_touch(lexer, touching):
            pieces.append(" ")
            touching = (text,)
        pieces.append(text)
    return "".join(pieces)


def readable_sentence(grammar: Grammar, sentence: Iterable[str]) -> str:
    """For messages: still an input, but with blanks between all tokens if some is a word."""
    texts = sample_texts(grammar, sentence)
    has_word = any(len(text) > 1 and text.isalpha() for text in texts)
    spaced = " ".join(texts)
    return spaced if has_word and _splits_into(lexer_for(grammar), spaced, texts) else spell(grammar, texts)


@lru_cache(4096)
def _may_touch(lexer: Lexer, token_texts: tuple[str, ...]) -> bool:
    return _splits_into(lexer, "".join(token_texts), token_texts)


def _splits_into(lexer: Lexer, text: str, token_texts: Sequence[str]) -> bool:
    try:
        return [token.text for token in lexer.scan(text) if token.text] == list(token_texts)
    except GaveUp:
        return False


@lru_cache(CACHED_GRAMMARS)
def _samples(grammar: Grammar) -> Mapping[str, str]:
    samples = {}
    for terminal in grammar.terminals:
        if terminal.pattern is None:
            samples[terminal.name] = terminal.spelling or terminal.name
        else:
            samples[terminal.name] = lexer_for(grammar).sample(terminal.name) or terminal.name
    return samples
