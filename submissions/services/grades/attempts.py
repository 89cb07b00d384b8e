"""What an attempt scores, and which one counts."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import starmap
from typing import Any, NamedTuple

from submissions.models import Assignment, Counting
from submissions.services.grades.policy import Terms, days_late, penalty

# An attempt's first fields, as columns of its submission.
UPLOAD_COLUMNS = ("pk", "number", "created_at", "handwritten")
IN_ORDER_OF_UPLOAD = ("created_at", "number")
DIGITS = 8  # of a per cent that stands for points, such as 100 of 300, so that it gives them back


class Attempt(NamedTuple):
    submission_id: int
    number: int
    uploaded_at: datetime
    handwritten: bool
    verdict: str | None  # None until it is graded
    raw_score: float | None
    days_late: int = 0
    penalty: int = 0
    grace_days: int = 0  # those of its late days that cost nothing
    marker_share: float = 0  # of its points, where the grader gave the rest
    mark: float | None = None  # out of 100, for that share. `raw_score` includes it

    @property
    def score(self) -> float | None:
        return None if self.raw_score is None else _after_penalty(self.raw_score, self.penalty)


@lru_cache(maxsize=4096)  # rounding is slow, and a class has few different scores
def _after_penalty(raw_score: float, per_cent: int) -> float:
    return round(raw_score * (100 - per_cent) / 100, 2 if raw_score == round(raw_score, 2) else DIGITS)


def attempts_from(rows: Iterable[Sequence[Any]], assignment: Assignment, terms: Terms) -> tuple[Attempt, ...]:
    """Each row has the columns of an upload and of its result."""
    attempts, zone = [], assignment.course.zone
    for attempt in starmap(Attempt, rows):
        if days := days_late(attempt.uploaded_at, terms.due_at, zone):
            attempt = attempt._replace(days_late=days, penalty=penalty(assignment, days))
        attempts.append(attempt)
    return tuple(attempts)


def counted_attempt(attempts: Sequence[Attempt], counting: str) -> Attempt | None:
    """Of attempts in order of upload. One that waits, is doubted or failed through our fault never counts."""
    scored = [attempt for attempt in attempts if attempt.raw_score is not None]
    if not scored:
        return None
    return scored[-1] if counting == Counting.LATEST else max(scored, key=_merit)


def _merit(attempt: Attempt) -> tuple[float, bool, int]:
    """Of equal scores the first counts. But where there is a marker's part, the one that has it or will get it does."""
    is_open = attempt.marker_share and attempt.mark is None
    return attempt.score or 0, attempt.mark is not None, attempt.number if is_open else 0
