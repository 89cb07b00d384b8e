"""The audit log: whatever changes a grade, as a message that is translated when shown."""

from datetime import datetime

from grader.messages import Message
from grader.report.stored import dump_message
from submissions.models import Assignment, AuditEntry, Course, Member, User


def entry(
    course: Course,
    actor: User | None,
    what: Message,
    assignment: Assignment | None = None,
    member_id: int | None = None,
) -> AuditEntry:
    return AuditEntry(course=course, actor=actor, assignment=assignment, member_id=member_id, what=dump_message(what))


def record(
    course: Course,
    actor: User | None,
    what: Message,
    assignment: Assignment | None = None,
    member: Member | None = None,
) -> None:
    """Call it inside the transaction that changes the grade."""
    entry(course, actor, what, assignment, member.pk if member else None).save()


def figure(score: float | None) -> str:
    return "–" if score is None else f"{score:g}"


def moment(time: datetime | None, course: Course) -> str:
    return "–" if time is None else time.astimezone(course.zone).strftime("%Y-%m-%d %H:%M")
