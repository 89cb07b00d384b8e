"""Checks a sheet: each of its exercises, and its sample hand-ins in `solutions/VERDICT`."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.diagnostics import Diagnostic, Severity, error
from grader.exercise.sheet import Sheet, in_folder
from grader.judge.sheets.grading import SheetReport, grade_sheet, suites_of
from grader.judge.verify import verify
from grader.judge.verify.solutions import VERDICTS, solutions_among
from grader.messages import message
from grader.report.feedback import headline
from grader.report.model import Verdict, Verification


@dataclass(frozen=True)
class SheetVerification:
    questions: tuple[Verification, ...]
    samples: dict[str, SheetReport]  # by path
    diagnostics: tuple[Diagnostic, ...]  # the questions' too

    @property
    def ok(self) -> bool:
        return all(each.severity is not Severity.ERROR for each in self.diagnostics)


def verify_sheet(sheet: Sheet, seed: int = 0, *, sandbox: str = "auto") -> SheetVerification:
    exercises = dict.fromkeys(each.exercise for each in sheet.questions)
    checked = {exercise: verify(exercise, seed, sandbox=sandbox) for exercise in exercises}
    found = [fault for each in sheet.questions for fault in in_folder(each.name, checked[each.exercise].diagnostics)]
    samples = {}
    if all(each.ok for each in checked.values()):
        for path, files in solutions_among(sheet.files).items():
            samples[path] = grade_sheet(sheet, suites_of(sheet, seed), files, sandbox=sandbox)
            found += _complaints(path, samples[path])
    questions = tuple(checked[each.exercise] for each in sheet.questions)
    return SheetVerification(questions, samples, tuple(dict.fromkeys(found)))


def _complaints(path: str, sample: SheetReport) -> Iterator[Diagnostic]:
    """An accepted sample is right in every question that the grader grades. Another has its verdict in at least one."""
    expected = path.split("/")[1]
    graded = [each for each in sample.questions if not each.report.is_for_a_marker]
    if expected not in VERDICTS:
        hint = message("exercise.choices", names=VERDICTS)
        yield error("unknown-verdict", message("verify.unknown-verdict", name=expected), None, hint)
    elif expected == Verdict.ACCEPTED:
        for each in (each for each in graded if each.report.verdict is not Verdict.ACCEPTED):
            what = message("sheets.sample-fails", path=path, label=each.question.label, result=headline(each.report))
            why = [found.message for found in each.report.diagnostics if found.severity is Severity.ERROR]
            yield error("solution-verdict", what, None, *why[-1:])
    elif all(each.report.verdict != expected for each in graded):
        yield error("solution-verdict", message("sheets.sample-lacks", path=path, expected=expected))
