"""A regrade's preview: each student's score before and after, and the cases that flipped."""

from collections.abc import Sequence
from dataclasses import dataclass

from submissions.models import Regrade
from submissions.services.grades.case_results import failed_inputs
from submissions.services.regrades.plan import Move, plan


@dataclass(frozen=True)
class Preview:
    moves: list[Move]  # the largest losses first, then the largest gains, then the unchanged

    @property
    def raised(self) -> int:
        return sum(move.difference > 0 for move in self.moves)

    @property
    def lowered(self) -> int:
        return sum(move.difference < 0 for move in self.moves)

    @property
    def unchanged(self) -> int:
        return len(self.moves) - self.raised - self.lowered


@dataclass(frozen=True)
class Flips:
    """Inputs, for the attempt that will count. A case that only one version has flips if it fails there."""

    submission_id: int
    now_pass: list[str]
    now_fail: list[str]


def preview(regrade: Regrade, *, never_lower: bool) -> Preview:
    moves = plan(regrade, never_lower=never_lower).moves
    students = [move for move in moves if move.member.is_active_student]
    students.sort(key=lambda move: (move.difference == 0, move.difference > 0, -abs(move.difference), str(move.member)))
    return Preview(students)


def flips(regrade: Regrade, moves: Sequence[Move]) -> list[Flips | None]:
    """One for each move. It reads whole reports, so ask for a page at a time."""
    counted = [move.after.counted.submission_id if move.after.counted else None for move in moves]
    jobs = regrade.jobs.filter(submission__in=[id for id in counted if id], grading__score__isnull=False)
    found = {}
    for job in jobs.select_related("grading__version", "submission__grading__version"):
        if job.submission and job.submission.grading and job.grading:
            before, after = failed_inputs(job.submission.grading), failed_inputs(job.grading)
            found[job.submission.pk] = Flips(
                job.submission.pk, _shortest_first(before - after), _shortest_first(after - before)
            )
    return [found.get(id) if id else None for id in counted]


def _shortest_first(inputs: set[str]) -> list[str]:
    return sorted(inputs, key=lambda text: (len(text), text))
