"""Grades one submission."""

import logging
import time
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import replace

from grader.diagnostics import Diagnostic, Unusable, error
from grader.exercise.model import Exercise
from grader.judge.answers.program.grading import grade_program
from grader.judge.answers.scheme.grading import grade_scheme
from grader.judge.intake.work import Work, take_submission
from grader.judge.running.marking import Marking
from grader.judge.running.reporting import refusal
from grader.messages import message
from grader.notation.reader import Reading
from grader.report.model import ENGINE, Report, StaffNotes, Verdict
from grader.sandbox import find_sandbox
from grader.suite.model import Suite

logger = logging.getLogger(__name__)


def grade(exercise: Exercise, suite: Suite, files: Mapping[str, bytes], *, sandbox: str = "auto") -> Report:
    """Never raises: a fault of ours is the verdict `grader-error`, with no score."""
    started = time.perf_counter()
    try:
        report = _graded(exercise, suite, files, sandbox)
    except Exception:
        logger.exception("Grading failed")
        # The exception's text may quote a hidden input, so it is for staff alone.
        report = _our_fault(suite, (), traceback.format_exc())
    return replace(report, seconds=time.perf_counter() - started, engine=ENGINE)


def _graded(exercise: Exercise, suite: Suite, files: Mapping[str, bytes], sandbox: str) -> Report:
    try:
        submission = take_submission(exercise, files)
    except Unusable as unusable:
        return refusal(unusable.diagnostics, suite)
    marking = Marking(exercise, suite)
    if submission.reading:
        report = _of_scheme(submission.reading, next(iter(submission.texts)), marking)
    else:
        report = _of_program(submission, marking, sandbox)
    diagnostics = (*report.diagnostics, *submission.notes)
    return replace(report, language=submission.language, files=tuple(submission.texts), diagnostics=diagnostics)


def _of_scheme(reading: Reading, name: str, marking: Marking) -> Report:
    if reading.scheme is None:
        return refusal(reading.diagnostics, marking.suite)
    try:
        report = grade_scheme(reading.scheme, name, marking)
    except Unusable as unusable:  # too large to run, say
        reasons = (replace(diagnostic, file=name) for diagnostic in unusable.diagnostics)
        return refusal((*reading.diagnostics, *reasons), marking.suite)
    return replace(report, diagnostics=(*reading.diagnostics, *report.diagnostics))


def _of_program(submission: Work, marking: Marking, kind: str) -> Report:
    try:
        sandbox = find_sandbox(kind)
        sandbox.toolchain(submission.language)
    except Unusable as unusable:
        return _our_fault(marking.suite, unusable.diagnostics, str(unusable))
    return grade_program(submission, marking, sandbox)


def _our_fault(suite: Suite, remedy: Sequence[Diagnostic], fault: str) -> Report:
    diagnostics = (error("grader-error", message("judge.our-fault")), *remedy)
    staff = StaffNotes(fault=fault)
    return Report(Verdict.GRADER_ERROR, None, total=len(suite.cases), diagnostics=diagnostics, staff=staff)
