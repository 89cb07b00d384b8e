"""Which scheme answers which question. A label decides, unless what stands under it is plainly another's answer.

With no label, the question's shown cases and its grammar decide, and then the order.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial

from grader.judge.sheets.fits import Fit, Fits, Piece, fit_of
from grader.judge.sheets.labels import Path
from grader.judge.sheets.model import Sought
from grader.judge.sheets.sections import Section
from grader.messages import Message, message
from grader.notation.candidates.cutting import marks_in

CLEAR_LEAD = 0.25  # in the share of the valid clues that are passed


class SchemeMatching:
    """`sought` are the questions that take a scheme and have no program, each with its place in the outline."""

    def __init__(
        self, sought: Mapping[Sought, Path], every: Mapping[Sought, Path], sections: Sequence[Section]
    ) -> None:
        self._paths, self._sections = every, sections
        self._schemes = [each for each in every if each.takes()]
        self.owners = {section: each for section in sections for each, path in every.items() if section.path == path}
        self._fits = Fits(self._schemes, every, self.owners)
        self.taken: dict[Sought, list[Piece]] = {each: [] for each in sought}  # beyond its own sections
        self.doubts: dict[Sought, Message] = {}
        self.borrowed: dict[Sought, tuple[Section, frozenset[int]]] = {}
        self._released: set[Section] = set()
        self.drafts: list[Piece] = []  # further goes at questions that have their answers

    def match(self, skipped: Collection[Sought]) -> None:
        for question in self.taken:
            self._look_beyond_the_section(question)
        mislabelled = self._release_mislabelled()
        self._doubt_swapped_labels()
        waiting = [each for each in self.taken if not self.pieces_of(each) and each not in skipped]
        if any(self.fit_of(each) < Fit.RIGHT for each in self.taken):
            self._take_right_ones(waiting)
            self._take_wrong_ones([each for each in waiting if not self.taken[each]])
            self._take_misplaced_ones(waiting)
            self._doubt_the_rest(waiting)
        for question in (each for each in mislabelled if not (each in self.taken and self.pieces_of(each))):
            self.doubts.setdefault(question, message("sheets.holds-another"))

    def pieces_of(self, question: Sought) -> list[Piece]:
        own = [
            piece
            for section, owner in self.owners.items()
            if owner is question
            for piece in self._fits.pieces(section, question)
        ]
        return [piece for piece in own if not self._is_taken(piece, question)] + self.taken[question]

    def fit_of(self, question: Sought) -> Fit:
        if question in self.borrowed:
            return Fit.RIGHT
        return max((self._fits.of(piece, question) for piece in self.pieces_of(question)), default=Fit.NONE)

    def lines_for(self, question: Sought, section: Section) -> set[int]:
        """The section without the other questions' answers."""
        others = (piece for other, pieces in self.taken.items() if other is not question for piece in pieces)
        lines = self._fits.lines(section, question) - {
            n for each in others if each.section is section for n in each.lines
        }
        if self.owners.get(section) is not question:
            rivals = (piece for piece in self._fits.pieces(section, question) if self._is_anothers(piece, question))
            lines -= {number for piece in rivals for number in piece.lines}
            for piece in (each for each in self.taken[question] if each.section is section):
                lines |= set(self._fits.pieces(section, question)[piece].read.candidate.own)
        lender, lent = self.borrowed.get(question, (None, frozenset()))
        return lines | lent if lender is section else lines

    def loose_lines(self, section: Section) -> list[int]:
        """Those that belong to no answer."""
        placed = (*self.drafts, *(piece for pieces in self.taken.values() for piece in pieces))
        return sorted(
            set(section.lines) - {number for each in placed if each.section is section for number in each.lines}
        )

    def _is_taken(self, piece: Piece, but_by: Sought | None = None) -> bool:
        taken = [other for question, pieces in self.taken.items() if question is not but_by for other in pieces]
        taken += [Piece(*lent) for question, lent in self.borrowed.items() if question is not but_by]
        return any(piece.overlaps(other) and piece.lines <= other.lines for other in taken) or any(
            piece.overlaps(other) for other in taken if other.section is piece.section
        )

    def _is_anothers(self, piece: Piece, question: Sought) -> bool:
        """Of the pieces that the question has not taken, only other versions of its answer stay beside it."""
        return not any(
            piece.overlaps(own) or self._fits.are_versions(piece, own, question) for own in self.taken[question]
        ) and any(
            self._fits.of(piece, other) >= max(self._fits.of(piece, question), Fit.GRAMMAR)
            for other in self._schemes
            if other is not question
        )

    def _look_beyond_the_section(self, question: Sought) -> None:
        """An answer may lean on productions of the part above it, or run on past what only looks like a label."""
        for section in (each for each, owner in self.owners.items() if owner is question):
            if (
                self.fit_of(question) >= Fit.GRAMMAR
                or not self._fits.pieces(section, question)
                or not section.paper.sections[1:]
            ):
                continue
            for each in self._fits.found_in(section, range(1, len(section.paper.lines) + 1), question):
                if each.read.candidate.stated[0] in section.lines and fit_of(each) >= Fit.CASES:
                    self.borrowed[question] = section, frozenset(each.read.candidate.own) - set(section.lines)

    def _release_mislabelled(self) -> list[Sought]:
        """A section loses its label if it has nothing like its own question's grammar, and has one that is lacking."""
        lacking = [each for each in self.taken if self.fit_of(each) < Fit.GRAMMAR]
        released = {}
        for section, owner in self.owners.items():
            for other in (each for each in lacking if each is not owner and owner in lacking):
                if any(
                    self._fits.of(piece, other) >= Fit.GRAMMAR for piece in self._fits.pieces(section, other)
                ) and all(
                    self._fits.of(piece, owner) is Fit.NONE or self._fits.of(piece, other) >= Fit.CASES
                    for piece in self._fits.pieces(section, owner)
                ):
                    released[section] = owner
        for section in released:
            del self.owners[section]
        self._released = set(released)
        return list(released.values())

    def _doubt_swapped_labels(self) -> None:
        failing = [each for each in self.taken if self.fit_of(each) < Fit.CASES]
        for question in failing:
            pieces = self.pieces_of(question)
            for other in (each for each in failing if each is not question and pieces):
                if all(
                    self._fits.of(piece, other) >= Fit.CASES
                    and self._fits.distance(piece, other)[0] <= self._fits.distance(piece, question)[0]
                    for piece in pieces
                ):
                    why = message("sheets.swapped", label=question.label, other=other.label)
                    self.doubts |= {question: why, other: why}

    def _is_open_to(self, section: Section, question: Sought) -> bool:
        is_above = self._paths[question][: len(section.path)] == section.path
        return section not in self.owners and (is_above or section in self._released)

    def _free(self, question: Sought, sections: Iterable[Section]) -> list[Piece]:
        return [
            piece for section in sections for piece in self._fits.pieces(section, question) if not self._is_taken(piece)
        ]

    def _take_right_ones(self, waiting: Sequence[Sought]) -> None:
        def choices(question: Sought, fit: Fit) -> list[Piece]:
            free = (each for each in self._free(question, self._sections) if self._fits.of(each, question) is fit)
            return [each for each in free if self._is_open_to(each.section, question) or self._is_surplus(each)]

        for fit in (Fit.RIGHT, Fit.CASES):
            left = [each for each in waiting if not self.taken[each] and each not in self.doubts]
            for question in sorted(
                left, key=lambda each: (len(choices(each, fit)), -len(each.exercise.settings.require))
            ):
                self.taken[question] += sorted(
                    choices(question, fit), key=partial(self._fits.distance, question=question)
                )[:1]

    def _is_surplus(self, piece: Piece) -> bool:
        """Whether it stands beside the answer of its section's question, as it does where a label was missed."""
        owner = self.owners.get(piece.section)
        if owner is None or not owner.takes() or self._fits.of(piece, owner) >= Fit.CASES:
            return False
        beside = (each for each in self._fits.pieces(piece.section, owner) if not each.overlaps(piece))
        return any(self._fits.of(each, owner) >= Fit.GRAMMAR for each in beside)

    def _take_misplaced_ones(self, waiting: Sequence[Sought]) -> None:
        """A right answer under a heading whose own parts have no use for it."""
        for question in (each for each in waiting if not self.taken[each]):
            free = self._free(question, (each for each in self._sections if each not in self.owners))
            right = (each for each in free if self._fits.of(each, question) is Fit.RIGHT and each not in self.drafts)
            others = [each for each in self._schemes if each is not question]
            self.taken[question] += [
                each for each in right if all(self._fits.of(each, o) < Fit.GRAMMAR for o in others)
            ][:1]

    def _take_wrong_ones(self, waiting: Sequence[Sought]) -> None:
        found: dict[Piece, list[Sought]] = {}
        for question in waiting:
            for piece in self._free(question, (each for each in self._sections if self._is_open_to(each, question))):
                found.setdefault(piece, []).append(question)

        def rank(piece: Piece) -> tuple[tuple[int, int], bool]:
            is_spare = self._fits.pieces(piece.section, found[piece][0])[piece].read.candidate.is_spare
            return min(self._fits.distance(piece, each) for each in found[piece]), is_spare

        # Two answers with nothing between them may have been cut as one, which then has too many terminals.
        apart: list[Piece] = []
        for piece in sorted(found, key=rank):
            apart += [] if any(map(piece.overlaps, apart)) else [piece]
        pieces = {piece: found[piece] for piece in sorted(apart, key=self._place_of)}
        groups: dict[tuple[Sought, ...], list[Piece]] = {}
        for piece, questions in pieces.items():
            groups.setdefault(self._likeliest(piece, questions), []).append(piece)
        groups.pop((), None)
        for group, own in sorted(groups.items(), key=lambda pair: len(pair[0])):
            left = [each for each in group if not self.taken[each]]
            if len(group) == 1:
                self.taken[group[0]] += [piece for piece in own if not self._is_a_draft(piece, group[0])]
            elif len(left) == len(own) and not any(
                self._fits.are_versions(piece, other, group[0]) for piece in own for other in own if piece is not other
            ):
                for question, piece in zip(left, own, strict=True):
                    self.taken[question] += [] if self._is_a_draft(piece, question) else [piece]
            else:
                self.doubts |= dict.fromkeys(left, message("sheets.either", labels=tuple(each.label for each in group)))

    def _place_of(self, piece: Piece) -> tuple[str, int]:
        return piece.section.paper.name, min(piece.lines)

    def _likeliest(self, piece: Piece, questions: Sequence[Sought]) -> tuple[Sought, ...]:
        def likeness(question: Sought) -> tuple[Fit, int]:
            return self._fits.of(piece, question), -self._fits.pieces(piece.section, question)[piece].read.misfit

        best = max(map(likeness, questions))
        alike = [each for each in questions if likeness(each) == best and best[0]]
        most = max((self._fits.share(piece, each) for each in alike), default=0)
        return tuple(each for each in alike if most - self._fits.share(piece, each) < CLEAR_LEAD)

    def _is_a_draft(self, piece: Piece, question: Sought) -> bool:
        """Whether it may be another go at a question that has its answer. If that is not plain, a person decides."""
        for other in (each for each in self._schemes if each is not question):
            answers = self.pieces_of(other) if other in self.taken else []
            fit, own_fit = self._fits.of(piece, other), self._fits.of(piece, question)
            if fit < own_fit or (other in self.taken and not answers):
                continue
            lead = self._fits.share(piece, other) - self._fits.share(piece, question)
            is_version = any(self._fits.are_versions(piece, each, other) for each in answers)
            if fit > own_fit or lead >= CLEAR_LEAD or (is_version and lead > -CLEAR_LEAD):
                if not (fit >= Fit.CASES or (is_version and (lead > 0 or fit > own_fit))):
                    self.doubts[question] = message("sheets.either", labels=(other.label, question.label))
                self.drafts.append(piece)
                return True
        return False

    def _doubt_the_rest(self, waiting: Sequence[Sought]) -> None:
        for question in (each for each in self.taken if self.fit_of(each) < Fit.CASES):
            is_empty = question in waiting and not self.taken[question]
            for piece in self._free(question, self._sections):
                owner, fit = self.owners.get(piece.section), self._fits.of(piece, question)
                if owner is None or not owner.takes():
                    is_likely = fit >= Fit.CASES and (is_empty or self._is_open_to(piece.section, question))
                    is_likely = is_likely and not any(
                        self._fits.of(piece, each) >= fit for each in self._schemes if each is not question
                    )
                else:
                    is_likely = (
                        is_empty and fit >= max(Fit.GRAMMAR, self._fits.of(piece, owner)) and self._is_surplus(piece)
                    )
                    is_likely = is_likely and not any(
                        self._fits.are_versions(piece, each, owner)
                        for each in self._fits.pieces(piece.section, owner)
                        if not each.overlaps(piece)
                    )
                if is_likely:
                    self._doubt_elsewhere(question, piece)
            for other, piece in (
                (other, piece) for other, pieces in self.taken.items() for piece in pieces if is_empty
            ):
                fit, is_nearer = (
                    self._fits.of(piece, question),
                    self._fits.distance(piece, question)[0] < self._fits.distance(piece, other)[0],
                )
                if fit is Fit.RIGHT or (fit >= Fit.GRAMMAR and is_nearer):
                    self._doubt_elsewhere(question, piece)
            for other, piece in self._run_together_with(question) if is_empty else ():
                self._doubt_elsewhere(question, piece)
                self.doubts.setdefault(other, message("sheets.either", labels=(other.label, question.label)))

    def _run_together_with(self, question: Sought) -> Iterator[tuple[Sought, Piece]]:
        """The failing answers of others that hold most of the terminals which only this question has."""
        for other in (each for each in self.taken if each is not question and self.fit_of(each) < Fit.CASES):
            telling = marks_in(" ".join(question.terminals)) - marks_in(" ".join(other.terminals))
            for piece in self.pieces_of(other):
                if (
                    len(telling & self._fits.pieces(piece.section, other)[piece].read.candidate.marks) * 2
                    > len(telling)
                    > 0
                ):
                    yield other, piece

    def _doubt_elsewhere(self, question: Sought, piece: Piece) -> None:
        self.doubts.setdefault(
            question, message("sheets.elsewhere", name=piece.section.paper.name, line=min(piece.lines))
        )
