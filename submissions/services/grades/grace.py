"""Grace days. Nothing is stored: they are spent anew on a student's attempts whenever a grade is read.

Assignments take them in the order in which they are due for the student. Each question takes the fewest that give it
the best score to be had, and an assignment costs the most that one of its questions takes.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from submissions.models import Assignment, Counting, Question
from submissions.services.grades.attempts import Attempt, counted_attempt
from submissions.services.grades.policy import Terms, days_late, penalty

Attempts = tuple[Attempt, ...]


class LateWork(NamedTuple):
    """One student's attempts at a question, of which some have a penalty."""

    question: Question
    terms: Terms
    attempts: Attempts


def turn_of(assignment: Assignment, terms: Terms) -> tuple[datetime, int]:
    assert terms.due_at is not None, "only what is due can be late"
    return terms.due_at, assignment.pk


def most_for(assignment: Assignment) -> int | None:
    return assignment.course.most_grace_days if assignment.most_grace_days is None else assignment.most_grace_days


def usable_on(assignment: Assignment, terms: Terms, left: int) -> int:
    """Of the days that are left. None of them reaches past the closing time."""
    if not assignment.late_penalty or terms.due_at is None:
        return 0
    until_closing = days_late(terms.closes_at, terms.due_at, assignment.course.zone) if terms.closes_at else None
    return min(limit for limit in (left, most_for(assignment), until_closing) if limit is not None)


def spend(days: int, works: Sequence[LateWork]) -> Iterator[tuple[Question, Attempts]]:
    """One student's days. Gives the questions that they help, each with its attempts as they then stand."""
    in_turn = sorted(works, key=lambda work: turn_of(work.question.assignment, work.terms))
    for _id, of_one_assignment in groupby(in_turn, lambda work: work.question.assignment_id):
        sheet = list(of_one_assignment)
        assignment, spent = sheet[0].question.assignment, 0
        if not days:
            return
        usable = usable_on(assignment, sheet[0].terms, days)
        for work in sheet:
            taken, attempts = _best_use(work.attempts, assignment, usable)
            if taken:
                spent = max(spent, taken)
                yield work.question, attempts
        days -= spent


def _best_use(attempts: Attempts, assignment: Assignment, usable: int) -> tuple[int, Attempts]:
    """No day is spent that gains nothing."""
    waived = _waived(attempts, assignment, usable)
    best, otherwise = counted_attempt(waived, assignment.counting), counted_attempt(attempts, assignment.counting)
    if best is None or otherwise is None or best.score == otherwise.score:
        return 0, attempts
    rivals = waived if assignment.counting == Counting.BEST else [best]
    taken = min(each.grace_days for each in rivals if each.score == best.score)
    return taken, _waived(attempts, assignment, taken) if waived[-1].grace_days > taken else waived


def _waived(attempts: Attempts, assignment: Assignment, days: int) -> Attempts:
    """All get the same days, so a later attempt still never has a smaller penalty, as `class_grades` needs."""
    return tuple(
        each._replace(grace_days=taken, penalty=penalty(assignment, each.days_late - taken))
        if (taken := min(days, each.days_late))
        else each
        for each in attempts
    )
