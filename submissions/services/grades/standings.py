"""A student's grade with all their attempts. Nothing here is stored, so it cannot go stale."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from grader.report.model import Verdict
from submissions.models import Assignment, Extension, Member, Override, Submission
from submissions.services.grades.attempts import (
    IN_ORDER_OF_UPLOAD,
    RESULT_COLUMNS,
    UPLOAD_COLUMNS,
    Attempt,
    attempts_from,
    counted_attempt,
)
from submissions.services.grades.class_grades import Grade, Key, by_key, rows_of
from submissions.services.grades.policy import Terms, terms_with


@dataclass(frozen=True)
class Standing(Grade):
    terms: Terms
    attempts: tuple[Attempt, ...]

    @property
    def attempts_used(self) -> int:
        return sum(attempt.verdict != Verdict.GRADER_ERROR for attempt in self.attempts)

    @property
    def attempts_left(self) -> int | None:
        limit = self.terms.attempt_limit
        return None if limit is None else max(0, limit - self.attempts_used)

    def attempt(self, submission: Submission) -> Attempt:
        return next(attempt for attempt in self.attempts if attempt.submission_id == submission.pk)


def standings(assignments: Collection[Assignment], members: Collection[Member]) -> dict[Key, Standing]:
    """For assignments and members of one course, in three queries. `grades` is quicker for a whole class."""
    wanted = rows_of(assignments, members)
    extensions, overrides = by_key(Extension.objects.filter(wanted)), by_key(Override.objects.filter(wanted))
    uploads = defaultdict(list)
    for row in _uploads(Submission.objects.filter(wanted), "assignment", "member"):
        uploads[row[:2]].append(row[2:])
    return {
        key: _standing(assignment, extensions.get(key), overrides.get(key), uploads[key])
        for assignment in assignments
        for key in ((assignment.pk, member.pk) for member in members)
    }


def standing_of(assignment: Assignment, member: Member) -> Standing:
    return standings([assignment], [member])[assignment.pk, member.pk]


def _standing(
    assignment: Assignment, extension: Extension | None, override: Override | None, uploads: Iterable[Sequence[Any]]
) -> Standing:
    terms = terms_with(assignment, extension)
    attempts = attempts_from(uploads, assignment, terms)
    return Standing(bool(attempts), counted_attempt(attempts, assignment.counting), override, terms, attempts)


def _uploads(submissions: QuerySet[Submission], *first_columns: str) -> "QuerySet[Submission, tuple[Any, ...]]":
    return submissions.order_by(*IN_ORDER_OF_UPLOAD).values_list(*first_columns, *UPLOAD_COLUMNS, *RESULT_COLUMNS)
