"""What waits for the workers."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Min, Q

from submissions.models import Job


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
