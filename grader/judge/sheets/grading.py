"""Grades one student's whole hand-in."""

import logging
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from grader.diagnostics import Unusable, error, note
from grader.exercise.sheet import Sheet, SheetQuestion, in_folder
from grader.exercise.suites import make_suite
from grader.judge.grading import grade
from grader.judge.running.reporting import doubted, for_a_marker, our_fault, refusal
from grader.judge.running.score import FULL_MARKS, rounded
from grader.judge.sheets.model import Part, Presence, Sought
from grader.judge.sheets.programs import Files, Trying
from grader.judge.sheets.splitting import split
from grader.judge.trying import try_answer
from grader.messages import message
from grader.report.model import DOUBTFUL, ENGINE, NOT_ANSWERED, Report, Verdict
from grader.suite.model import Pool, Suite

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class QuestionReport:
    question: SheetQuestion
    part: Part
    report: Report

    @property
    def graded_points(self) -> float:
        """Those that the grader gives, and no marker."""
        return 0 if self.question.is_marked else self.question.points - self.question.marker_points

    @property
    def earned(self) -> float | None:
        return None if self.report.score is None else round(self.report.score * self.graded_points / FULL_MARKS, 4)

    @property
    def waiting(self) -> float:
        """The points that a person has yet to decide."""
        if self.part.outcome is Presence.MISSING:
            return 0
        return self.question.points - (0 if self.report.score is None else self.graded_points)


@dataclass(frozen=True)
class SheetReport:
    questions: tuple[QuestionReport, ...]

    @property
    def points(self) -> float:
        return round(sum(each.earned or 0 for each in self.questions), 4)

    @property
    def out_of(self) -> float:
        return round(sum(each.question.points for each in self.questions), 4)

    @property
    def waiting(self) -> float:
        return round(sum(each.waiting for each in self.questions), 4)

    @property
    def score(self) -> float:
        return rounded(FULL_MARKS * self.points / self.out_of) if self.out_of else 0.0


def suites_of(sheet: Sheet, seed: int = 0) -> list[Suite]:
    suites = []
    for question in sheet.questions:
        try:
            suites.append(make_suite(question.exercise, seed))
        except Unusable as unusable:
            raise Unusable(*in_folder(question.name, unusable.diagnostics)) from None
    return suites


def grade_sheet(
    sheet: Sheet, suites: Sequence[Suite], files: Mapping[str, bytes], *, sandbox: str = "auto"
) -> SheetReport:
    """Never raises, just as `grade` does not."""
    sought = {
        Sought(each.label, each.exercise, tuple(c for c in suite.cases if c.pool is not Pool.HIDDEN), each.name): suite
        for each, suite in zip(sheet.questions, suites, strict=True)
    }
    try:
        parts = split(list(sought), files, trying_in(sandbox)).parts
    except Unusable as unusable:
        return unread(sheet, suites, unusable)
    except Exception:
        logger.exception("Splitting a hand-in failed")
        return _alike(sheet, [our_fault(suite, traceback.format_exc()) for suite in suites])
    every = zip(sheet.questions, parts, suites, strict=True)
    return SheetReport(tuple(QuestionReport(q, part, _report(q, part, suite, sandbox)) for q, part, suite in every))


def unread(sheet: Sheet, suites: Sequence[Suite], why: Unusable) -> SheetReport:
    return _alike(sheet, [refusal(why.diagnostics, suite) for suite in suites])


def trying_in(sandbox: str) -> Trying:
    def share_passed(question: Sought, program: Files) -> float:
        trial = try_answer(question.exercise, Suite(0, question.shown), program, sandbox=sandbox)
        valid = [each for each in trial.inputs if each.expected is not None]
        return sum(each.verdict is Verdict.ACCEPTED for each in valid) / (len(valid) or 1)

    return share_passed


def _alike(sheet: Sheet, reports: Sequence[Report]) -> SheetReport:
    pairs = zip(sheet.questions, reports, strict=True)
    return SheetReport(tuple(QuestionReport(q, Part(Presence.UNSURE), replace(r, engine=ENGINE)) for q, r in pairs))


def _report(question: SheetQuestion, part: Part, suite: Suite, sandbox: str) -> Report:
    if part.outcome is Presence.MISSING:
        said = error(NOT_ANSWERED, message("sheets.nothing-found", label=question.label))
        return Report(Verdict.WRONG_ANSWER, 0.0, total=len(suite.cases), diagnostics=(said,), engine=ENGINE)
    if question.is_marked:
        return for_a_marker([note("where", part.doubt)] if part.doubt else [])
    if part.doubt:
        return replace(doubted([error(DOUBTFUL, part.doubt)], suite), engine=ENGINE)
    return grade(question.exercise, suite, part.files, sandbox=sandbox)
