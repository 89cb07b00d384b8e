"""Which workers are alive, and which languages they can grade."""

import socket
from collections.abc import Mapping
from datetime import timedelta

from django.db.models import QuerySet
from django.db.models.functions import Now

from grader.exercise.model import Exercise
from grader.exercise.settings import MARKED
from grader.judge.answers.program.availability import is_expected
from grader.messages import Message
from grader.report.stored import dump_message, load_message
from submissions.models import Worker

BEAT_SECONDS = 3
SILENCE = timedelta(seconds=4 * BEAT_SECONDS)


def full_name(name: str) -> str:
    return f"{name}@{socket.gethostname()}"


def beat(name: str, processes: int, missing: Mapping[str, Message]) -> None:
    reasons = {language: dump_message(reason) for language, reason in missing.items()}
    Worker(name=name, seen_at=Now(), processes=processes, missing=reasons).save()


def mark_stopped(name: str) -> None:
    Worker.objects.filter(name=name).update(stopped=True)


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(stopped=False, seen_at__gte=Now() - SILENCE).order_by("name")


def live_processes() -> int:
    return sum(live_workers().values_list("processes", flat=True))


def missing_languages(exercise: Exercise) -> dict[str, Message]:
    """The languages that the exercise counts on and no worker can grade, each with the reason."""
    if exercise.settings.ask == MARKED:
        return {}
    return {language: why for language, why in _ungradable(exercise).items() if is_expected(exercise, language)}


def _ungradable(exercise: Exercise) -> dict[str, Message]:
    # While all workers are down, uploads are still taken in the languages that the last one had.
    workers = list(live_workers()) or list(Worker.objects.order_by("-seen_at")[:1])
    return {
        language: load_message(workers[0].missing[language])
        for language in exercise.settings.accept
        if workers and all(language in worker.missing for worker in workers)
    }


def offered_languages(exercise: Exercise) -> list[str]:
    if exercise.settings.ask == MARKED:
        return []
    missing = _ungradable(exercise)
    return [language for language in exercise.settings.accept if language not in missing]
