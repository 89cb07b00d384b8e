"""A change by staff to grades, which goes into the audit log with them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from django.db import transaction

from grader.messages import Message, message
from submissions.models import Assignment, AuditEntry, Member, Question, User
from submissions.services import audit
from submissions.services.courses.access import require, require_oversight
from submissions.services.courses.class_list import listed
from submissions.services.grades.class_grades import Move, grades
from submissions.services.grades.gradebook import gradebook
from submissions.services.grades.moved_scores import grace_moves_audited
from submissions.services.grades.standings import standing_of
from submissions.services.locks import lock_assignment, lock_question


@contextmanager
def audited_change(about: Assignment | Question, member: Member, by: User, what: Message) -> Iterator[None]:
    assignment = about.assignment if isinstance(about, Question) else about
    course = assignment.course
    require(member.course_id == course.pk)
    require_oversight(by, member)
    with transaction.atomic():
        about = lock_question(about) if isinstance(about, Question) else lock_assignment(about)
        before = _score(about, member)
        with grace_moves_audited(assignment, [member], by):
            yield
        after = _score(about, member)
        if before != after:
            what = message("site.with-scores", what=what, **_change(about, before, after))
        audit.record(course, by, what, about, member)


@contextmanager
def audited_for_all(question: Question, by: User, what: Message) -> Iterator[None]:
    """One entry for the change, and one for each grade that it moves. The caller holds the question's lock."""
    course = question.assignment.course
    members = listed(course.members.all())
    before = grades([question], members)
    with grace_moves_audited(question.assignment, members, by):
        yield
    after = grades([question], members)
    moves = (Move(each, before[question.pk, each.pk], after[question.pk, each.pk]) for each in members)
    record_moves(question, by, moves, lambda scores: message("site.with-scores", what=what, **scores))
    audit.record(course, by, what, question)


def record_moves(
    question: Question, by: User | None, moves: Iterable[Move], told: Callable[[dict[str, str]], Message]
) -> None:
    """`told` gets `before` and `after`."""

    def entry(move: Move) -> AuditEntry:
        what = told(audit.change(question, move.before.score, move.after.score))
        return audit.entry(question.assignment.course, by, what, question, move.member.pk)

    entries = [entry(move) for move in moves if move.before.score != move.after.score]
    AuditEntry.objects.bulk_create(entries, batch_size=500)


def _change(about: Assignment | Question, before: float | None, after: float | None) -> dict[str, str]:
    if isinstance(about, Question):
        return audit.change(about, before, after)
    return audit.change_of_points(about.points, before, after)


def _score(about: Assignment | Question, member: Member) -> float | None:
    """A question's score, or an assignment's points."""
    if isinstance(about, Question):
        return standing_of(about, member).score
    return gradebook([about], [member])[0].cells[0].points
