"""Who is looking at a course, and in which role."""

from collections.abc import Collection
from dataclasses import dataclass

from django.utils.translation import gettext as _

from submissions.models import Course, Member, Role, User
from submissions.services.errors import RefusalCode, Refused

ANYONE = tuple(Role)
STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)
INSTRUCTORS = (Role.INSTRUCTOR,)


@dataclass(frozen=True)
class Access:
    member: Member
    as_student: bool = False  # staff who chose "view as student": every rule then sees a student

    @property
    def course(self) -> Course:
        return self.member.course

    @property
    def role(self) -> Role:
        return Role.STUDENT if self.as_student else Role(self.member.role)

    @property
    def is_staff(self) -> bool:
        return self.role in STAFF

    @property
    def is_instructor(self) -> bool:
        return self.role == Role.INSTRUCTOR


def require_role(by: User | None, course_id: int, roles: Collection[Role]) -> None:
    """`by` is None for the command line, which may do anything."""
    require(by is None or Member.objects.filter(course=course_id, user=by, role__in=roles, active=True).exists())


def require(allowed: bool) -> None:
    if not allowed:
        raise Refused(RefusalCode.FORBIDDEN, _("You may not do that."))
