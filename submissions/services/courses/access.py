"""Who is looking at a course, in which role, and at whose work."""

from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _

from submissions.models import Course, Member, Role, User
from submissions.services.courses.sections import texts_within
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


def overseen(viewer: Member | None, member: str = "") -> Q:
    """The members whose work and grades one of the staff may see and change. Every list of either is filtered by it.

    An assistant with sections has those sections' students, and their own trials. `member` is the lookup that leads
    to the members, such as `submission__member__`.
    """
    if viewer is None or not viewer.confined_to:
        return Q()
    theirs = {f"{member}role": Role.STUDENT, f"{member}section__in": texts_within(viewer.course_id, viewer.confined_to)}
    return Q(**theirs) | Q(**{f"{member}pk": viewer.pk})


def oversees(viewer: Member, member: Member) -> bool:
    return not viewer.confined_to or Member.objects.filter(overseen(viewer), pk=member.pk).exists()


def staff_member(by: User, course_id: int) -> Member:
    """Refuses anyone else."""
    found = Member.objects.filter(course=course_id, user=by, role__in=STAFF, active=True).first()
    require(found is not None)
    assert found is not None
    return found


def require_oversight(by: User, member: Member) -> None:
    """For whatever staff do to one member's work or grade."""
    require(oversees(staff_member(by, member.course_id), member))


def why_read_only(course: Course) -> Refused | None:
    if not course.archived:
        return None
    return Refused(RefusalCode.ARCHIVED, _("This course is archived, so nothing in it can be changed."))


def require(allowed: bool) -> None:
    if not allowed:
        raise Refused(RefusalCode.FORBIDDEN, _("You may not do that."))
