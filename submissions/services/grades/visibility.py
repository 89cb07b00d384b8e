"""What a member may see. A page gets a result only through here, and whatever is not copied stays hidden."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from django.utils import timezone

from grader.diagnostics import Diagnostic
from grader.report.model import Counterexample, Diagnosis, Proof, Report, Requirement, StaffNotes, Verdict
from grader.report.stored import load_report
from submissions.models import DOUBTED, Assignment, FeedbackLevel, Grading, Submission
from submissions.services.courses.access import Access
from submissions.services.grades.policy import Terms
from submissions.services.grades.standings import Standing

# Under these nothing was graded, and the diagnostics are all that the student has to go on.
NOT_RUN = (Verdict.COMPILE_ERROR, Verdict.GRADER_ERROR, DOUBTED)


@dataclass(frozen=True)
class Feedback:
    verdict: str
    language: str = ""
    read_as: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    score: float | None = None
    passed: int = 0
    total: int = 0
    requirements: tuple[Requirement, ...] = ()
    failed_examples: tuple[Counterexample, ...] = ()
    counterexample: Counterexample | None = None
    failed_kinds: tuple[str, ...] = ()
    diagnosis: Diagnosis = field(default_factory=Diagnosis)
    staff: StaffNotes | None = None
    proof: Proof | None = None


def is_visible(access: Access, assignment: Assignment) -> bool:
    has_opened = assignment.published and (assignment.opens_at is None or assignment.opens_at <= timezone.now())
    return assignment.course_id == access.course.pk and (access.is_staff or has_opened)


def visible_assignments(access: Access) -> list[Assignment]:
    return [
        assignment
        for assignment in access.course.assignments.prefetch_related("questions")
        if is_visible(access, assignment)
    ]


def may_see(access: Access, submission: Submission) -> bool:
    return is_visible(access, submission.question.assignment) and (
        access.is_staff or submission.member_id == access.member.pk
    )


def allows(access: Access, assignment: Assignment, terms: Terms, wanted: FeedbackLevel) -> bool:
    """Whether the level of feedback now in force includes the wanted one."""
    if access.is_staff:
        return True
    level = assignment.feedback_after if _is_released(terms, timezone.now()) else assignment.feedback_before
    levels = FeedbackLevel.values
    return level in levels and levels.index(level) >= levels.index(wanted)


def feedback_for(access: Access, assignment: Assignment, terms: Terms, grading: Grading) -> Feedback:
    report = load_report(grading.report) if grading.report else Report(Verdict.ACCEPTED, grading.score)
    shown = Feedback(grading.verdict, report.language, report.read_as, proof=report.proof)
    if grading.verdict in NOT_RUN:
        shown = replace(shown, diagnostics=report.diagnostics)
    if grading.verdict != DOUBTED and allows(access, assignment, terms, FeedbackLevel.SCORE):  # or "0 cases passed"
        shown = replace(
            shown, score=grading.score, passed=report.passed, total=report.total, requirements=report.requirements
        )
    if allows(access, assignment, terms, FeedbackLevel.COUNTEREXAMPLE):
        shown = replace(
            shown,
            diagnostics=report.diagnostics,
            failed_examples=report.failed_examples,
            counterexample=report.counterexample,
            failed_kinds=report.failed_kinds,
        )
    if allows(access, assignment, terms, FeedbackLevel.DIAGNOSIS):
        shown = replace(shown, diagnosis=report.diagnosis)
    return replace(shown, staff=report.staff) if access.is_staff else shown


def visible_standing(access: Access, assignment: Assignment, standing: Standing) -> Standing:
    """Where scores are withheld, so is which attempt counts: it would tell which one scored best."""
    if allows(access, assignment, standing.terms, FeedbackLevel.SCORE):
        return standing
    attempts = tuple(attempt._replace(raw_score=None) for attempt in standing.attempts)
    return replace(standing, attempts=attempts, counted=None, override=None)


def _is_released(terms: Terms, now: datetime) -> bool:
    return terms.releases_at is not None and now >= terms.releases_at
