"""The schemes that stand in a section, and how well each fits a question by its shown cases and its grammar."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache

from grader.analysis.outline import same_scheme
from grader.exercise.settings import COMPUTED
from grader.grammar.model import Production
from grader.grammar.sets import reachable
from grader.judge.answers.scheme.choosing import Contender, contenders_in
from grader.judge.intake.schemes import scheme_file
from grader.judge.sheets.model import Sought
from grader.judge.sheets.sections import Section
from grader.notation.patterns import WRITTEN_ARROW
from grader.notation.scheme import Scheme

MOST_PARSED = 0.8  # of the valid clues, by a scheme that has the question's grammar
NEAR_MISFIT = 2  # terminals
FAR = 1000
_HEADLESS = re.compile(rf"\s*\|(?!.*(?:{WRITTEN_ARROW}))")  # it needs the head of the line above


class Fit(IntEnum):
    NONE = 0
    LOOKS = 1
    GRAMMAR = 2
    CASES = 3  # it passes the clues, and misses a requirement
    RIGHT = 4


@dataclass(frozen=True)
class Piece:
    """A scheme that stands in a section."""

    section: Section
    lines: frozenset[int]

    def overlaps(self, other: "Piece") -> bool:
        return self.section.paper is other.section.paper and not self.lines.isdisjoint(other.lines)


class Fits:
    """`schemes` are those of `every` question that take a scheme. `owners` says whose label a section has."""

    def __init__(self, schemes: Sequence[Sought], every: Collection[Sought], owners: Mapping[Section, Sought]) -> None:
        self._schemes, self._owners = schemes, owners
        self._shown = [each.exercise.reference for each in every if each.exercise.settings.ask in COMPUTED]
        self._shown += [each.exercise.given for each in every if each.exercise.given]
        self.pieces, self.lines = cache(self._contenders), cache(self._without_other_extensions)

    def _contenders(self, section: Section, question: Sought) -> dict[Piece, Contender]:
        found = self.found_in(section, self.lines(section, question), question) if section.may_hold_a_scheme else []
        pieces = {Piece(section, _own_lines(each)): each for each in found}
        return dict(sorted(pieces.items(), key=lambda pair: min(pair[0].lines)))

    def _without_other_extensions(self, section: Section, question: Sought) -> set[int]:
        """Parts that extend one scheme are written one below the other, or each on top of the last."""
        lines = set(section.with_declarations)
        others = [each.terminals for each in self._schemes if each.exercise.extended and each is not question]
        if question.exercise.extended and others and section.may_hold_a_scheme:
            for scheme in filter(None, (each.scheme for each in self.found_in(section, lines, question))):
                foreign = _lines_of_others(scheme, question.terminals, others)
                below = (section.paper.lines[number - 1] for number in lines - foreign if number - 1 in foreign)
                lines -= set() if any(map(_HEADLESS.match, below)) else foreign
        return lines

    def found_in(self, section: Section, lines: Collection[int], question: Sought) -> list[Contender]:
        """Less the schemes that the sheet itself shows, which students copy above their answers."""
        name, text = section.paper.excerpt(lines)
        found = contenders_in(question.exercise, [scheme_file(question.exercise, name, (text,))], question.clues)
        is_own = self._owners.get(section) is question
        shown = [question.exercise.given] if is_own else self._shown
        return [
            each
            for each in found
            if (each.is_own_work or (each.scheme and each.read.reading.is_guessed and question.exercise.extended))
            and not (each.scheme and any(copy and same_scheme(each.scheme, copy) for copy in shown))
        ]

    def of(self, piece: Piece, question: Sought) -> Fit:
        contender = self.pieces(piece.section, question).get(piece)
        return fit_of(contender) if contender else Fit.NONE

    def distance(self, piece: Piece, question: Sought) -> tuple[int, int]:
        """By its terminals. A part of a given scheme could swallow any neighbour, so the shortest is nearest."""
        contender = self.pieces(piece.section, question).get(piece)
        return contender.read.misfit if contender else FAR, len(piece.lines) * bool(question.exercise.extended)

    def share(self, piece: Piece, question: Sought) -> float:
        contender = self.pieces(piece.section, question).get(piece)
        valid = [each for each in contender.outcomes if each.valid] if contender else []
        return sum(each.passed for each in valid) / (len(valid) or 1)

    def are_versions(self, piece: Piece, other: Piece, question: Sought) -> bool:
        one, another = (self.pieces(each.section, question).get(each) for each in (piece, other))
        if not (one and another and one.scheme and another.scheme):
            return False
        ruled = {each for each in one.scheme.alternatives if each.actions and each.span}
        return len(ruled.intersection(another.scheme.alternatives)) * 2 > len(ruled)


def _lines_of(scheme: Scheme, productions: Collection[Production]) -> set[int]:
    spans = (each.span for each in scheme.alternatives if each.span and each.production in productions)
    return {number for span in spans for number in range(span.line, span.end_line + 1)}


def _own_lines(contender: Contender) -> frozenset[int]:
    """A copy of the given scheme is nobody's, since several answers may share it."""
    scheme, stated = contender.scheme, frozenset(contender.read.candidate.stated)
    own = stated & _lines_of(scheme, scheme.grammar.productions) if scheme and contender.exercise.extended else None
    return own or stated


def _lines_of_others(scheme: Scheme, own: set[str], others: Sequence[set[str]]) -> set[int]:
    """Of the productions that have another question's terminals, and of the nonterminals that only those use."""

    def is_anothers(production: Production) -> bool:
        terminals = {name for name in production.body if not scheme.grammar.is_nonterminal(name)}
        return not terminals <= own and any(terminals <= each for each in others)

    every = scheme.grammar.productions
    rest = replace(scheme.grammar, productions=tuple(each for each in every if not is_anothers(each)))
    if not rest.productions or rest.start != scheme.grammar.start:
        return set()
    unused = reachable(scheme.grammar) - reachable(rest)
    kept = {each for each in rest.productions if each.head not in unused}
    return _lines_of(scheme, set(every) - kept) - _lines_of(scheme, kept)


def fit_of(contender: Contender) -> Fit:
    valid = [outcome for outcome in contender.outcomes if outcome.valid]
    if valid and contender.passes_all:
        return Fit.RIGHT if contender.meets_requirements else Fit.CASES
    parsed = sum(outcome.response.output is not None for outcome in valid)
    is_near = contender.read.misfit <= NEAR_MISFIT
    if contender.exercise.extended and not is_near:
        return Fit.NONE  # what it parses, the given scheme parses
    return Fit.GRAMMAR if parsed >= MOST_PARSED * len(valid) > 0 else Fit.LOOKS if parsed or is_near else Fit.NONE
