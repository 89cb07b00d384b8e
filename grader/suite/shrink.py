"""Makes a failing input small, so that a student can work it through by hand."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from random import Random

from grader.grammar.derive import shortest_derivations
from grader.suite.derivations.model import TOKEN, Derivation
from grader.suite.inputs.lexemes import Vocabulary
from grader.suite.model import Case
from grader.suite.reference.completion import Completer, Repair
from grader.suite.reference.oracle import Oracle

MOST_CALLS = 60
LOOKS_A_CALL = 20  # candidates that the oracle may turn down, for each call of `fails`
CUTS_A_SIZE = 3

Tokens = Sequence[str]
Cut = tuple[int, int, Tokens]  # the tokens from one place up to another, and what stands for them


def shrink(
    oracle: Oracle,
    case: Case,
    fails: Callable[[Case], bool],
    forbidden: Iterable[str],
    *,
    most_calls: int = MOST_CALLS,
) -> Case:
    """The shortest failing case found, or the case itself. A valid input stays valid, and one to reject stays so.

    `fails` is called on fair inputs only, never twice on one, and never on a forbidden one in any layout.
    """
    candidates = _Candidates(oracle)
    tried, secrets = {case.input}, frozenset(map(oracle.plain, forbidden))
    calls_left, looks_left = most_calls, most_calls * LOOKS_A_CALL
    pending = candidates.smaller_than(case.input)
    while calls_left and looks_left and (text := next(pending, None)) is not None:
        if text in tried or not candidates.is_smaller(text, case.input) or oracle.plain(text) in secrets:
            continue
        tried.add(text)
        looks_left -= 1
        smaller = oracle.case(text, case.pool, case.kind)
        if smaller and _sort_of(smaller) == _sort_of(case):
            calls_left -= 1
            if fails(smaller):
                case, pending = smaller, candidates.smaller_than(text)
    return case


def _sort_of(case: Case) -> tuple[bool, bool]:
    """Valid or not; and where errors have texts, a semantic error or not."""
    return case.expected is None, bool(case.error) and case.is_sentence


class _Candidates:
    def __init__(self, oracle: Oracle) -> None:
        self._spelling, self._layout = oracle.spelling, oracle.layout
        self._completer = Completer(oracle.reference.grammar, oracle.spelling)
        self._shortest = shortest_derivations(oracle.reference.grammar).sentences
        self._vocabulary = Vocabulary(oracle.reference, oracle.spelling, Random(0))

    def is_smaller(self, text: str, other: str) -> bool:
        return self._layout.size(text) < self._layout.size(other) if self._layout else len(text) < len(other)

    def smaller_than(self, text: str) -> Iterator[str]:
        tokens = self._spelling.tokens(text)
        nearest = self._completer.nearest(tokens)
        bold, rest = _by_halves(self._prunings(tokens, nearest) if nearest else [])
        yield from self._layout.tidier(text) if self._layout else ()
        for start, end, middle in chain(bold, self._shortenings(tokens), rest, _runs(tokens)):
            left = [*tokens[:start], *middle, *tokens[end:]]
            yield self._layout.shortened(text, left) if self._layout else self._spelling.spell_loosely(left)

    def _prunings(self, tokens: Tokens, nearest: Repair) -> list[Cut]:
        """Each subtree replaced by one of the same symbol below it, or by that symbol's shortest sentence.

        An input to reject is cut along the tree of the nearest sentence, so its brackets go in pairs too.
        """
        derivation = Derivation.of(nearest.tree)
        places = [nearest.original_position(position) for position in derivation.positions]
        known = {step.symbol: step.text for step in reversed(derivation.steps) if step.production == TOKEN}
        texts = self._spelling.samples | known
        cuts: list[Cut] = []
        for outer in derivation.nodes:
            start, end = places[outer], places[derivation.ends[outer]]
            for inner in derivation.recurrences(outer):
                cuts.append((start, end, tokens[places[inner] : places[derivation.ends[inner]]]))
            cuts.append((start, end, [texts[name] for name in self._shortest[derivation.steps[outer].symbol]]))
        return [(start, end, middle) for start, end, middle in cuts if _width(middle) < _width(tokens[start:end])]

    def _shortenings(self, tokens: Tokens) -> Iterator[Cut]:
        """A long name or number replaced throughout, so that a declared name stays declared."""
        for old in sorted(dict.fromkeys(tokens), key=len, reverse=True):
            terminal = self._spelling.terminal_of(old)
            if terminal not in self._vocabulary.shelves:
                continue
            shelves = self._vocabulary.shelves[terminal]
            unused = [text for text in shelves.short if text not in tokens and text != "0"]
            half = len(old) // 2
            parts = [old[:half], old[:-1]]
            if terminal in self._vocabulary.quoted:
                parts = [old[:half] + old[-1], old[0] + old[half:], old[:-2] + old[-1], old[0] + old[2:]]
            cut_short = [text for text in parts if self._spelling.terminal_of(text) == terminal]
            for new in (*unused[:2], *filter(self._vocabulary.is_fair, cut_short)):
                if len(new) < len(old):
                    yield 0, len(tokens), [new if token == old else token for token in tokens]


def _width(tokens: Tokens) -> int:
    return sum(map(len, tokens))


def _saving(cut: Cut) -> int:
    start, end, middle = cut
    return end - start - len(middle)


def _by_halves(cuts: list[Cut]) -> tuple[list[Cut], list[Cut]]:
    """A few cuts of each size, each size about half the last, so that a long input needs few calls; and the rest."""
    by_size: dict[int, list[Cut]] = {}
    for cut in sorted(cuts, key=_saving, reverse=True):
        by_size.setdefault(_saving(cut).bit_length(), []).append(cut)
    bold, rest = [], []
    for group in by_size.values():
        stride = max(1, len(group) // CUTS_A_SIZE)
        bold += group[::stride]
        rest += [cut for place, cut in enumerate(group) if place % stride]
    return bold, rest[::-1]


def _runs(tokens: Tokens) -> Iterator[Cut]:
    """Delta debugging, for what has no tree: runs of tokens left out, and at last two tokens apart, as brackets are."""
    size = len(tokens)
    while size:
        stride = size if size > 4 else 1
        yield from ((start, start + size, ()) for start in range(0, len(tokens) - size + 1, stride))
        size = size // 2 if size > 4 else size - 1
    for start in range(len(tokens)):
        yield from ((start, end + 1, tokens[start + 1 : end]) for end in reversed(range(start + 2, len(tokens))))
