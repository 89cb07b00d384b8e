from pathlib import Path

from django.conf import settings
from django.db import Error

from submissions.models import Job
from submissions.services.queue.job_queue import BROKER_ERRORS, broker_depth
from submissions.services.queue.workers import live_workers


def health() -> dict[str, bool]:
    """Whether each part answers."""
    try:
        workers, database = live_workers().exists(), True
    except Error:
        workers, database = False, False
    try:
        broker_depth(Job.Queue.LIVE)
        broker = True
    except BROKER_ERRORS:
        broker = False
    return {"database": database, "broker": broker, "workers": workers}


def pulse() -> None:
    """A worker or the sweeper says that it is doing its work, for a health check that has no port to ask."""
    if settings.PULSE_FILE:
        Path(settings.PULSE_FILE).touch()
