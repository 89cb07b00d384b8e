"""Token patterns as one deterministic automaton, so that a program in any language scans as the engine does."""

import re
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count, pairwise

from grader.grammar.lexer import COMMENT
from grader.grammar.patterns import Choice, Repeat, shortest_text, structure_of
from grader.messages import message
from grader.transform.refusal import refusal

MOST_STATES = 500
MOST_RANGES = 40  # a class with more, such as \w, is cut down to the scripts below
COMMON_SCRIPTS = ((0, 0x52F), (0x4E00, 0x9FFF))  # Latin, Greek, Cyrillic; Chinese
_NOT_REGULAR = re.compile(r"\(\?(?!:|P?<\w)|[*+?}]\+|[$^]|\\[AbBZz1-9]")
_FLAGS = re.compile(r"\(\?([ims]+)\)")
_TO_LINE_END = re.compile(r"((?<!\\)\.[*+]|\[\^\\n\][*+])\$\Z")  # there, `$` says nothing more
_ONE_CHARACTER = re.compile(r"\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\\[pPN]\{[^}]*\}|\\[^AbBZz1-9]", re.DOTALL)

Range = tuple[int, int]


@dataclass(frozen=True)
class Edge:
    source: int
    low: int
    high: int
    target: int


@dataclass(frozen=True)
class Automaton:
    """State 0 is the start."""

    edges: tuple[Edge, ...]
    accepted: tuple[frozenset[str], ...]  # for each state, the patterns that match up to it


class _Nondeterministic:
    """Thompson's construction. A state's empty moves are in the order in which a backtracking matcher tries them."""

    def __init__(self) -> None:
        self.fresh = count().__next__
        self.empty: dict[int, list[int]] = defaultdict(list)
        self.moves: dict[int, tuple[tuple[Range, ...], int]] = {}
        self.finals: dict[int, str] = {}
        self._lazy: dict[int, int] = {}  # for each state of a pattern with a lazy repeat, that pattern's final one

    def add_pattern(self, name: str, pattern: str) -> list[int]:
        """Returns the states at which it starts."""
        found = _FLAGS.match(pattern)
        flags, plain = (found[1], pattern[found.end() :]) if found else ("", pattern)
        if "s" not in flags:
            plain = _TO_LINE_END.sub(r"\1", plain)
        skeleton = _ONE_CHARACTER.sub("x", plain)
        if _NOT_REGULAR.search(skeleton):
            raise refusal(message("transform.pattern-not-plain", name=name), None, message("transform.hint-pattern"))
        final = self._add(structure_of(plain), start := self.fresh(), flags)
        self.finals[final] = name
        may_start_blank = name == COMMENT or (shortest_text(pattern) or "").isspace()  # or else a blank is skipped
        starts = [start] if may_start_blank else list(self._without_leading_blanks(start))
        if re.search(r"[*+?}]\?", skeleton):
            self._lazy |= dict.fromkeys(range(start, self.fresh()), final)
        return starts

    def subset(self, states: Sequence[int]) -> tuple[int, ...]:
        """Those reached that matter. A lazy pattern's keep their order, and its first match ends the later tries."""
        kept: dict[int, None] = {}
        for state in self._closure(states):
            if (state in self.moves or state in self.finals) and self._lazy.get(state) not in kept:
                kept[state] = None
        return tuple(sorted(kept, key=lambda state: self._lazy.get(state, state)))

    def _add(self, what: str | Choice, start: int, flags: str) -> int:
        """Adds the states that match `what` from `start`, and returns the last."""
        end = self.fresh()
        if isinstance(what, str):
            self.empty[start].append(entry := self.fresh())
            self.moves[entry] = (_ranges(f"(?{flags}:{what})" if flags else what), end)
            return end
        for branch in what:
            state = start
            for piece in branch:
                state = self._repeated(piece, state, flags)
            self.empty[state].append(end)
        return end

    def _repeated(self, piece: Repeat, state: int, flags: str) -> int:
        for _ in range(piece.least):
            state = self._add(piece.what, state, flags)
        end = self.fresh()
        for _ in range(1 if piece.most is None else piece.most - piece.least):
            self.empty[state].append(fork := self.fresh())
            again = self.fresh()
            self.empty[fork] = [end, again] if piece.is_lazy else [again, end]
            state = self._add(piece.what, again, flags)
        self.empty[state].append(fork if piece.most is None else end)
        return end

    def _closure(self, states: Sequence[int]) -> Iterable[int]:
        found: dict[int, None] = {}
        pending = list(reversed(states))
        while pending:
            if (state := pending.pop()) not in found:
                found[state] = None
                pending += reversed(self.empty[state])
        return found

    def _without_leading_blanks(self, start: int) -> Iterator[int]:
        for ranges, end in [self.moves[state] for state in self._closure([start]) if state in self.moves]:
            copy = self.fresh()
            self.moves[copy] = (_intersection(ranges, ((0, 8), (14, 27), (33, sys.maxunicode))), end)
            yield copy


def automaton_of(patterns: Mapping[str, str], ignored: Iterable[str] = ()) -> Automaton:
    """The subset construction. The comments are accepted under the name COMMENT."""
    machine = _Nondeterministic()
    named = [*patterns.items(), *((COMMENT, pattern) for pattern in ignored)]
    starts = [start for name, pattern in named for start in machine.add_pattern(name, pattern)]
    subsets, edges = [machine.subset(starts)], list[Edge]()
    for source, states in enumerate(subsets):  # grows as new subsets are found
        moves = [machine.moves[state] for state in states if state in machine.moves]
        bounds = sorted({bound for ranges, _ in moves for low, high in ranges for bound in (low, high + 1)})
        for low, past in pairwise(bounds):
            if target := machine.subset([end for ranges, end in moves if any(a <= low <= b for a, b in ranges)]):
                if target not in subsets:
                    subsets.append(target)
                _add_edge(edges, Edge(source, low, past - 1, subsets.index(target)))
        if len(subsets) > MOST_STATES:
            raise refusal(message("transform.patterns-too-large", limit=MOST_STATES))
    accepted = (frozenset(machine.finals[s] for s in states if s in machine.finals) for states in subsets)
    return Automaton(tuple(edges), tuple(accepted))


def _add_edge(edges: list[Edge], edge: Edge) -> None:
    if edges and (edges[-1].source, edges[-1].high + 1, edges[-1].target) == (edge.source, edge.low, edge.target):
        edge = Edge(edge.source, edges.pop().low, edge.high, edge.target)
    edges.append(edge)


@lru_cache(256)
def _ranges(atom: str) -> tuple[Range, ...]:
    """The code points that one character's pattern matches."""
    if len(atom) == 1 and atom != ".":
        return ((ord(atom), ord(atom)),)
    import regex  # slow to load

    found = tuple((run.start(), run.end() - 1) for run in regex.finditer(f"(?:{atom})++", _every_character()))
    return found if len(found) <= MOST_RANGES else _intersection(found, COMMON_SCRIPTS)


def _intersection(these: tuple[Range, ...], those: tuple[Range, ...]) -> tuple[Range, ...]:
    return tuple((max(a, c), min(b, d)) for a, b in these for c, d in those if max(a, c) <= min(b, d))


@cache
def _every_character() -> str:
    """Decoded in one go: a million small strings would take a hundred megabytes."""
    return array("I", range(sys.maxunicode + 1)).tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
