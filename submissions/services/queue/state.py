"""What waits for the workers, and what waits for the staff."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Min, Q, QuerySet

from grader.report.model import Verdict
from submissions.models import Course, Job, RegradeRequest, Submission


@dataclass(frozen=True)
class QueueState:
    name: str
    queued: int = 0
    running: int = 0
    oldest: datetime | None = None


def queue_states() -> list[QueueState]:
    """Of the whole service, since courses share the workers."""
    rows = (
        Job.objects.filter(state__in=Job.UNFINISHED)
        .values_list("queue")
        .annotate(
            queued=Count("pk", filter=Q(state=Job.State.QUEUED)),
            running=Count("pk", filter=Q(state=Job.State.RUNNING)),
            oldest=Min("created_at"),
        )
    )
    found = {row[0]: QueueState(*row) for row in rows}
    return [found.get(name, QueueState(name)) for name in Job.Queue.values]


def set_aside(course: Course) -> QuerySet[Submission]:
    return _submissions(course).filter(grading__verdict=Verdict.GRADER_ERROR)


def unmarked(course: Course) -> QuerySet[Submission]:
    return _submissions(course).filter(handwritten=True, grading=None)


def unanswered(course: Course) -> QuerySet[RegradeRequest]:
    requests = RegradeRequest.objects.filter(submission__question__assignment__course=course, answered_at=None)
    return requests.select_related("submission__question__assignment", "submission__member__user").order_by("pk")


def _submissions(course: Course) -> QuerySet[Submission]:
    return (
        Submission.objects.filter(question__assignment__course=course)
        .select_related("question__assignment", "member__user")
        .order_by("pk")
    )
