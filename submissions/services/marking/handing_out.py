"""How far the marking of a question has come, and which attempt each marker gets next."""

from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from submissions.models import MARKED, Mark, MarkerClaim, Member, Question, Submission, User
from submissions.services.courses.access import STAFF, overseen, require_role
from submissions.services.courses.class_list import Listed, listed, students_of
from submissions.services.grades.class_grades import Grade, grades
from submissions.services.locks import lock_question

CLAIM_LASTS = timedelta(minutes=15)


@dataclass(frozen=True)
class Pile:
    """The students with work to mark or marked, each with the id of that attempt. Those who wait come first."""

    rows: list[tuple[Listed, Grade, int]]

    @property
    def waiting(self) -> list[int]:
        return sorted(id for _student, grade, _id in self.rows for id in grade.awaited.to_mark)

    @property
    def done(self) -> int:
        return sum(not grade.awaited.to_mark for _student, grade, _id in self.rows)


def pile_of(question: Question, viewer: Member) -> Pile:
    students = listed(students_of(question.assignment.course, viewer))
    found, rows = grades([question], students), []
    marked = question.submissions.filter(grading__verdict=MARKED)
    if question.marker_share:
        marked |= question.submissions.filter(mark__isnull=False)
    last_marked = dict(marked.order_by("number").values_list("member", "pk"))
    for student in students:
        grade = found[question.pk, student.pk]
        if id := next(iter(grade.awaited.to_mark), last_marked.get(student.pk)):
            rows.append((student, grade, id))
    return Pile(sorted(rows, key=lambda row: not row[1].awaited.to_mark))


@transaction.atomic
def next_to_mark(question: Question, viewer: Member, after: int = 0) -> int | None:
    """The id of an attempt that no other marker has open, which is now this one's."""
    require_role(viewer.user, question.assignment.course_id, STAFF)
    lock_question(question)
    taken = {after, *_claims(question).exclude(marker=viewer.user).values_list("pk", flat=True)}
    free = [id for id in pile_of(question, viewer).waiting if id not in taken]
    chosen = min(free, key=lambda id: (id < after, id), default=None)
    _move_claim(question, viewer.user, chosen)
    return chosen


@transaction.atomic
def claim(submission: Submission, by: User) -> User | None:
    """Returns the other marker who has it open, if one has."""
    lock_question(submission.question)
    held = _claims(submission.question).filter(pk=submission.pk).exclude(marker=by).select_related("marker").first()
    _move_claim(submission.question, by, None if held else submission.pk)
    return held.marker if held else None


def marked_before(submission: Submission, viewer: Member) -> int | None:
    """The id of the attempt that this marker last marked before this one."""
    own = Mark.objects.filter(submission__question=submission.question, marked_by=viewer.user)
    if this := own.filter(pk=submission.pk).first():
        own = own.filter(marked_at__lt=this.marked_at)
    own = own.filter(overseen(viewer, "submission__member__"))
    return own.order_by("marked_at").values_list("pk", flat=True).last()


def _claims(question: Question) -> QuerySet[MarkerClaim]:
    return MarkerClaim.objects.filter(submission__question=question, created_at__gt=timezone.now() - CLAIM_LASTS)


def _move_claim(question: Question, marker: User, to: int | None) -> None:
    MarkerClaim.objects.filter(submission__question=question, marker=marker).delete()
    if to:
        MarkerClaim(submission_id=to, marker=marker).save()
