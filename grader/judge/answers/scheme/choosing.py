"""Chooses this exercise's answer among the candidates of the files: by its label, its terminals and its examples."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from grader.diagnostics import Diagnostic, Span, Unusable, error
from grader.exercise.model import Exercise
from grader.judge.answers.scheme.examining import meets_requirements
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.intake.clues import Clues
from grader.judge.intake.schemes import SchemeFile
from grader.judge.running.early_stop import EarlyStop
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome
from grader.messages import Argument, message
from grader.notation.candidates.labels import label_in_title, label_key
from grader.notation.limits import MAX_CANDIDATES
from grader.notation.patterns import WRITTEN_ARROW
from grader.notation.reader import CandidateReading
from grader.notation.scheme import Scheme
from grader.report.model import DOUBTFUL
from grader.suite.model import Suite


@dataclass(frozen=True, eq=False)
class Contender:
    """A candidate, and how it does on the clues."""

    exercise: Exercise
    clues: Clues
    file: SchemeFile
    read: CandidateReading

    @property
    def scheme(self) -> Scheme | None:
        return self.read.reading.scheme

    @property
    def label(self) -> str:
        return self.read.candidate.label

    def doubt(self, key: str, span: Span | None = None, **arguments: Argument) -> Diagnostic:
        return error(DOUBTFUL, message(f"doubts.{key}", **arguments), span, file=self.file.name)

    @cached_property
    def outcomes(self) -> tuple[Outcome, ...]:
        """Of the examples, and then the probes. Empty if it cannot be run."""
        cases = (*self.clues.examples, *self.clues.probes)
        marking = Marking(self.exercise, Suite(0, cases))
        with suppress(Unusable):
            if self.scheme:
                return marking.mark_shown(list(EarlyStop(SchemeRunner(self.scheme, marking)).run(cases)))[1]
        return ()

    @cached_property
    def passes(self) -> tuple[int, int]:
        """How many valid examples, and how many clues in all."""
        passed = [outcome.case for outcome in self.outcomes if outcome.passed]
        return sum(case.expected is not None and case in self.clues.examples for case in passed), len(passed)

    @property
    def parses(self) -> bool:
        """Whether it takes any of the valid clues for a sentence."""
        return any(outcome.valid and outcome.response.output is not None for outcome in self.outcomes)

    @cached_property
    def is_own_work(self) -> bool:
        """The question's own grammar or scheme is often copied above the answer."""
        return self.read.candidate.has_rules and not self.exercise.is_given(self.scheme)

    @property
    def passes_all(self) -> bool:
        return self.scheme is not None and self.passes[1] == len(self.clues.examples) + len(self.clues.probes)

    @cached_property
    def meets_requirements(self) -> bool:
        return self.scheme is not None and meets_requirements(self.scheme, self.exercise)

    @property
    def is_under_another_label(self) -> bool:
        """Whether the file has the question's label, and this does not stand under it."""
        is_there = any(_is_under(label, self.clues.label) for label in self.read.cut.labels)
        return is_there and not self.has_the_label

    @property
    def has_the_label(self) -> bool:
        """A title's label may be a book's and not the sheet's, so it counts only if the answer parses."""
        if self.clues.label:
            return _is_under(self.label, self.clues.label)
        titles = (self.exercise.title, self.exercise.settings.title_zh)
        return any(_is_under(self.label, label_in_title(title)) for title in titles) and self.parses


def contenders_in(exercise: Exercise, files: Sequence[SchemeFile], clues: Clues) -> list[Contender]:
    """The likeliest by their looks first."""
    every = [Contender(exercise, clues, file, read) for file in files for read in file.candidates]
    return sorted(every, key=lambda each: (not _is_under(each.label, clues.label), each.read.misfit))[:MAX_CANDIDATES]


def chosen_among(contenders: Sequence[Contender]) -> Contender:
    """Of equals, the first."""
    standing = [each for each in contenders if not _is_withdrawn(each, contenders)]
    return max(standing or contenders, key=_merit) if contenders[1:] else contenders[0]


def _is_withdrawn(contender: Contender, contenders: Sequence[Contender]) -> bool:
    """The examples do not choose among versions of one answer: the last stands, or that in the likelier file.

    But two that are alike may well answer two questions, so a pair in a document is left to the examples.
    """
    file, own = contender.file, contender.read.candidate
    versions = [each for each in contenders if each is not contender and _is_version_of(contender, each)]
    beside = [each.read.candidate for each in versions if each.file is file and each.label == contender.label]
    if any(other.stated[0] > own.stated[-1] for other in beside) and (file.is_only_a_scheme or len(beside) > 1):
        return True
    return any(each.file.is_likelier_than(file) for each in versions)


def _is_version_of(contender: Contender, other: Contender) -> bool:
    """Whether the other is a whole answer that has most of its productions, with the same rules."""
    candidate = other.read.candidate
    if (
        not contender.scheme
        or not other.scheme
        or not other.is_own_work
        or candidate.is_spare
        or not candidate.is_whole
    ):
        return False
    ruled = {each for each in contender.scheme.alternatives if each.actions}
    is_alike = len(ruled.intersection(other.scheme.alternatives)) * 2 > len(ruled)
    return is_alike and other.read.misfit <= contender.read.misfit


def _merit(contender: Contender) -> tuple[object, ...]:
    is_right = contender.passes_all and contender.meets_requirements
    return (
        contender.is_own_work,
        contender.has_the_label,
        is_right,
        contender.parses,
        -contender.read.misfit if not is_right else 0,
        contender.meets_requirements,
        contender.passes,
        bool(re.search(WRITTEN_ARROW, contender.file.text)),
    )


def _is_under(label: str, wanted: str) -> bool:
    """An answer under `2(a)` is under `2`, and under `a`."""
    key, own = label_key(wanted), label_key(label)
    return bool(key) and (own[: len(key)] == key or (key[0].isalpha() and own[-len(key) :] == key))
