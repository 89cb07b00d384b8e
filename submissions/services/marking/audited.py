"""A change by staff to one student's grade, which goes into the audit log with it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from grader.messages import Message, message
from submissions.models import Assignment, Member, Question, User
from submissions.services import audit
from submissions.services.courses.access import require, require_oversight
from submissions.services.grades.gradebook import gradebook
from submissions.services.grades.standings import standing_of
from submissions.services.locks import lock_assignment, lock_question


@contextmanager
def audited_change(about: Assignment | Question, member: Member, by: User, what: Message) -> Iterator[None]:
    course = (about.assignment if isinstance(about, Question) else about).course
    require(member.course_id == course.pk)
    require_oversight(by, member)
    with transaction.atomic():
        about = lock_question(about) if isinstance(about, Question) else lock_assignment(about)
        before = _score(about, member)
        yield
        after = _score(about, member)
        if before != after:
            what = message("site.with-scores", what=what, before=audit.figure(before), after=audit.figure(after))
        audit.record(course, by, what, about, member)


def _score(about: Assignment | Question, member: Member) -> float | None:
    if isinstance(about, Question):
        return standing_of(about, member).score
    return gradebook([about], [member])[0].cells[0].score
