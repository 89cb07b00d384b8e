"""Extensions for many students at once."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from grader.messages import Message, message
from submissions.models import Assignment, Extension, Member, User
from submissions.services import audit
from submissions.services.checks import check_fields
from submissions.services.courses.access import overseen, require, staff_member
from submissions.services.courses.class_list import students_of
from submissions.services.errors import RefusalCode, Refused, raise_first
from submissions.services.grades.moved_scores import audited_for_each, grace_moves_audited
from submissions.services.grades.policy import Terms, extended, terms_with
from submissions.services.locks import lock_assignment
from submissions.services.marking.extensions import extension_refusals

MOST_NAMED = 20  # in a refusal
FIELDS = ("due_at", "closes_at", "extra_attempts", "reason")


@dataclass(frozen=True)
class Grant:
    days: int | None = None  # after the due and closing times of each student's section
    due_at: datetime | None = None
    closes_at: datetime | None = None
    extra_attempts: int = 0
    reason: str = ""
    may_shorten: bool = False  # or else each student keeps whatever is more in an extension that they have


@dataclass(frozen=True)
class Granted:
    changed: list[Member]
    unchanged: list[Member]  # who had as much already
    kept_more: list[Member]  # of the changed: a part of their earlier extension stays
    shortened: list[Member]  # of the changed


def extensions_in_force(assignment: Assignment, viewer: Member) -> QuerySet[Extension]:
    given = assignment.extensions.filter(overseen(viewer, "member__"), member__active=True)
    return given.select_related("member__user").order_by("member__student_number", "member__user__name", "pk")


def students_named(students: Collection[Member], pasted: str) -> list[Member]:
    """By number, user name or e-mail address. A name that fits nobody, or two, refuses the whole list."""
    known = defaultdict(set)
    for student in students:
        for name in filter(None, (student.student_number, student.user.username, student.user.email)):
            known[_plain(name)].add(student)
    cells = (cell.strip().strip('"') for cell in re.split(r"[\r\n\t,;，；、]", pasted))
    names = dict.fromkeys(name for cell in cells for name in ([cell] if _plain(cell) in known else cell.split()))
    if unknown := [name for name in names if _plain(name) not in known]:
        raise _about(unknown, _("These are not among your students in this course: %(names)s"))
    if shared := [name for name in names if len(known[_plain(name)]) > 1]:
        raise _about(shared, _("Each of these fits more than one student: %(names)s"))
    return [student for name in names for student in known[_plain(name)]]


def grant_refusals(grant: Grant) -> Iterator[Refused]:
    yield from extension_refusals(vars(grant))
    if grant.days and (grant.due_at or grant.closes_at):
        yield Refused(RefusalCode.INVALID, _("Give either a number of days or the times."), "days")
    if not (grant.days or grant.due_at or grant.closes_at or grant.extra_attempts):
        yield Refused(RefusalCode.INVALID, _("Give more time or more attempts."))


@transaction.atomic
def give_extensions(assignment: Assignment, member_ids: Collection[int], grant: Grant, by: User) -> Granted:
    viewer = staff_member(by, assignment.course_id)
    check_fields(Extension, {name: getattr(grant, name) for name in FIELDS})
    raise_first(grant_refusals(grant))
    assignment = lock_assignment(assignment)
    students = list(students_of(assignment.course, viewer).filter(pk__in=member_ids))
    require(len(students) == len(set(member_ids)))
    earlier = {each.member_id: each for each in assignment.extensions.all()}
    usual = {section: terms_with(assignment, None, section) for section in {each.section for each in students}}
    granted, made = Granted([], [], [], []), []
    for student in students:
        terms, had = usual[student.section], earlier.get(student.pk)
        asked = _asked(assignment, student, terms, grant)
        most = _most_of(asked, had) if had else asked
        new = asked if grant.may_shorten else most
        if _effect(terms, new) == _effect(terms, had):
            granted.unchanged.append(student)
            continue
        granted.changed.append(student)
        made.append(new)
        if _effect(terms, most) != _effect(terms, asked):
            (granted.shortened if grant.may_shorten else granted.kept_more).append(student)
    why = {each.member_id: _described(each) for each in made}
    row = assignment.course.assignments.filter(pk=assignment.pk)
    with grace_moves_audited(assignment, granted.changed, by), audited_for_each(row, why, by, always=True):
        assignment.extensions.filter(member__in=why).delete()
        Extension.objects.bulk_create(made, batch_size=500)
    return granted


@transaction.atomic
def remove_extensions(assignment: Assignment, member_ids: Collection[int], by: User) -> int:
    viewer = staff_member(by, assignment.course_id)
    assignment = lock_assignment(assignment)
    members = [each.member for each in extensions_in_force(assignment, viewer).filter(member__in=member_ids)]
    why = {member.pk: message("site.extension-removed") for member in members}
    row = assignment.course.assignments.filter(pk=assignment.pk)
    with grace_moves_audited(assignment, members, by), audited_for_each(row, why, by, always=True):
        assignment.extensions.filter(member__in=why).delete()
    return len(members)


def _asked(assignment: Assignment, student: Member, terms: Terms, grant: Grant) -> Extension:
    times = {"due_at": grant.due_at, "closes_at": grant.closes_at}
    for name in times if grant.days else ():
        if usual := getattr(terms, name):
            later = usual.astimezone(assignment.course.zone) + timedelta(days=grant.days or 0)  # by the clock's face
            times[name] = later.astimezone(UTC)
    return Extension(
        assignment=assignment, member=student, extra_attempts=grant.extra_attempts, reason=grant.reason, **times
    )


def _most_of(asked: Extension, had: Extension) -> Extension:
    due_at = max(filter(None, (asked.due_at, had.due_at)), default=None)
    closes_at = max(filter(None, (asked.closes_at, had.closes_at)), default=None)
    return Extension(
        assignment=asked.assignment,
        member=asked.member,
        due_at=due_at,
        closes_at=closes_at and max(closes_at, due_at or closes_at),
        extra_attempts=max(asked.extra_attempts, had.extra_attempts),
        reason="\n".join(dict.fromkeys(filter(None, (had.reason, asked.reason)))),
    )


def _effect(usual: Terms, extension: Extension | None) -> Terms:
    return replace(extended(usual, extension), extended=False, releases_at=None, all_closed_at=None)


def _described(extension: Extension) -> Message:
    due, closes = (audit.moment(time, extension.assignment.course) for time in (extension.due_at, extension.closes_at))
    attempts, reason = extension.extra_attempts, extension.reason
    return message("site.extension-set", due=due, closes=closes, attempts=attempts, reason=reason)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _about(names: list[str], text: str) -> Refused:
    listed = ", ".join(name[:64] for name in names[:MOST_NAMED]) + (" …" if len(names) > MOST_NAMED else "")
    return Refused(RefusalCode.INVALID, text % {"names": listed}, "pasted")
