"""A grading case by case, hidden cases included: for staff only."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.exercise.settings import COMPUTED
from grader.report.model import AIMED, Failure, Verdict
from grader.report.stored import load_report
from grader.suite.model import Case, Pool
from submissions.models import Grading
from submissions.services.authoring.versions import exercise_of, stored_suite


@dataclass(frozen=True)
class CaseResult:
    case: Case
    ran: bool
    failure: Failure | None

    @property
    def passed(self) -> bool:
        return self.ran and self.failure is None


def case_results(grading: Grading) -> list[CaseResult]:
    """In the suite's order, and then the case that was aimed at the submission, if that failed."""
    cases, failures, not_run = _read(grading)
    return [CaseResult(case, index not in not_run, failures.get(index)) for index, case in enumerate(cases)]


def failed_inputs(grading: Grading) -> set[str]:
    cases, failures, not_run = _read(grading)
    return {cases[index].input for index in (*failures, *not_run)}


def _read(grading: Grading) -> tuple[Sequence[Case], dict[int, Failure], set[int]]:
    """The cases, and by their indexes those that failed and those that were not run."""
    suite = stored_suite(grading.version)
    if grading.report is None or suite is None or exercise_of(grading.version).settings.ask in COMPUTED:
        return (), {}, set()
    report = load_report(grading.report)
    failures = {failure.case: failure for failure in report.staff.failures}
    nothing_ran = not report.passed and not failures and report.verdict != Verdict.ACCEPTED
    cases = suite.cases
    if aimed := report.staff.aimed:
        failures[len(cases)] = Failure(len(cases), aimed.verdict, aimed.actual, aimed.detail)
        cases = (*cases, Case(aimed.input, aimed.expected, Pool.PROBE, AIMED))
    return cases, failures, set(range(len(cases)) if nothing_ran else report.staff.not_run)
