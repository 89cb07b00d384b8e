"""A section's own times for an assignment, and a student's own grace days."""

from collections.abc import Collection

from django.db import transaction

from grader.messages import message
from submissions.models import Assignment, Member, Role, User
from submissions.services import audit
from submissions.services.checks import check_fields
from submissions.services.courses.access import INSTRUCTORS, require_oversight, require_role
from submissions.services.courses.sections import is_same, texts_within
from submissions.services.courses.times import Times, as_stored, class_times, own_times, section_refusals
from submissions.services.errors import raise_first
from submissions.services.grades.moved_scores import audited_for_each, grace_moves_audited
from submissions.services.locks import lock_assignment, lock_course


@transaction.atomic
def set_section_times(assignment: Assignment, sections: Collection[str], times: Times, by: User) -> None:
    """With no time at all, the sections follow the class again."""
    require_role(by, assignment.course_id, INSTRUCTORS)
    check_fields(Assignment, times._asdict())
    assignment = lock_assignment(assignment)
    course, changed = assignment.course, dict.fromkeys(sections, times)
    raise_first(section_refusals(class_times(assignment), changed))
    kept = {name: own for name, own in own_times(assignment).items() if not any(is_same(name, s) for s in sections)}
    opens, due, closes, release = (audit.moment(time, course) for time in times)
    names = ", ".join(sections)
    what = message("site.section-times-removed", sections=names)
    if any(times):
        what = message("site.section-times-set", sections=names, opens=opens, due=due, closes=closes, release=release)
    audit.record(course, by, what, assignment)
    students = list(course.members.filter(role=Role.STUDENT, section__in=texts_within(course.pk, sections)))
    row, why = course.assignments.filter(pk=assignment.pk), {student.pk: what for student in students}
    with grace_moves_audited(assignment, students, by, times.due_at), audited_for_each(row, why, by):
        row.update(section_times=as_stored(kept | changed))


@transaction.atomic
def set_extra_grace_days(member: Member, days: int, reason: str, by: User) -> None:
    """Beyond those that the course gives everyone."""
    require_oversight(by, member)
    check_fields(Member, {"extra_grace_days": days})
    course = lock_course(member.course)
    row = course.members.filter(pk=member.pk)
    if (before := row.get().extra_grace_days) != days:
        what = message("site.grace-given", before=before, after=days, reason=reason)
        audit.record(course, by, what, member=member)
        with audited_for_each(course.assignments.filter(late_penalty__gt=0), {member.pk: what}, by):
            row.update(extra_grace_days=days)
