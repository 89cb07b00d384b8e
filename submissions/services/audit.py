"""The audit log: whatever changes a grade, as a message that is translated when shown."""

from datetime import datetime

from grader.messages import Message
from grader.report.stored import dump_message
from submissions.models import Assignment, AuditEntry, Course, Member, Question, User


def entry(
    course: Course,
    actor: User | None,
    what: Message,
    about: Assignment | Question | None = None,
    member_id: int | None = None,
) -> AuditEntry:
    made = AuditEntry(course=course, actor=actor, member_id=member_id, what=dump_message(what))
    if isinstance(about, Question):
        made.assignment_id, made.question = about.assignment_id, about
    else:
        made.assignment = about
    return made


def record(
    course: Course,
    actor: User | None,
    what: Message,
    about: Assignment | Question | None = None,
    member: Member | None = None,
) -> None:
    """Call it inside the transaction that changes the grade."""
    entry(course, actor, what, about, member.pk if member else None).save()


def figure(score: float | None) -> str:
    return "–" if score is None else f"{score:g}"


def moment(time: datetime | None, course: Course) -> str:
    return "–" if time is None else time.astimezone(course.zone).strftime("%Y-%m-%d %H:%M")
