"""What waits for the staff."""

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from grader.report.model import Verdict
from submissions.models import DOUBTED, Course, Grading, Job, Member, RegradeRequest, Role, Submission, User
from submissions.services.courses.access import overseen, require_oversight
from submissions.services.locks import lock_question
from submissions.services.queue.job_queue import enqueue


def set_aside(course: Course, viewer: Member | None = None) -> QuerySet[Submission]:
    return _submissions(course, viewer).filter(grading__verdict=Verdict.GRADER_ERROR)


def unmarked(course: Course, viewer: Member | None = None) -> QuerySet[Submission]:
    """Handwritten work, and students' work that is doubted, unless they have answered the doubt with a new attempt.

    A doubt about a class's zip, or one that took the place of a score, was never the student's to answer.
    """
    own = Submission.objects.filter(question=OuterRef("question"), member=OuterRef("member"))
    followed = Exists(own.filter(number__gt=OuterRef("number")))
    once_scored = Exists(Grading.objects.filter(submission=OuterRef("pk"), score__isnull=False))
    unanswered_doubt = Q(imported_by__isnull=False) | once_scored | ~followed
    doubts = Grading.objects.filter(verdict=DOUBTED)
    doubted = Submission.objects.filter(unanswered_doubt, grading__in=doubts, member__role=Role.STUDENT)
    handwritten = Submission.objects.filter(handwritten=True, grading=None)
    # Apart, so that the database starts from the few of each kind, where an OR would have it try every submission.
    return _submissions(course, viewer).filter(pk__in=handwritten.values("pk").union(doubted.values("pk")))


def unanswered(course: Course, viewer: Member | None = None) -> QuerySet[RegradeRequest]:
    requests = RegradeRequest.objects.filter(submission__question__assignment__course=course, answered_at=None)
    requests = requests.filter(overseen(viewer, "submission__member__"))
    requests = requests.select_related("submission__question__assignment", "submission__member__user")
    return requests.prefetch_related("submission__question__assignment__questions").order_by("pk")


@transaction.atomic
def try_again(submission: Submission, by: User) -> None:
    """Queue once more a submission that was not graded through our fault."""
    require_oversight(by, submission.member)
    lock_question(submission.question)
    failed = Submission.objects.filter(pk=submission.pk, grading__verdict=Verdict.GRADER_ERROR)
    if failed.exists() and not submission.jobs.filter(queue=Job.Queue.LIVE, state__in=Job.UNFINISHED).exists():
        enqueue([Job(queue=Job.Queue.LIVE, submission=submission)])


def _submissions(course: Course, viewer: Member | None) -> QuerySet[Submission]:
    return (
        Submission.objects.filter(overseen(viewer, "member__"), question__assignment__course=course)
        .select_related("question__assignment", "member__user")
        .prefetch_related("question__assignment__questions")
        .order_by("pk")
    )
