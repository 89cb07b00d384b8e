"""A course's members, listed and searched."""

from typing import NamedTuple

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

from submissions.models import Course, Member, Role
from submissions.services.courses.access import overseen

ACTIVE_STUDENT = Q(role=Role.STUDENT, active=True)
SEARCHED = ("user__name", "user__username", "user__email", "student_number", "section")


class Listed(NamedTuple):
    """A member as a page about a whole class needs them. A thousand model objects would take a sixth of its time."""

    pk: int
    name: str
    student_number: str
    section: str
    extra_grace_days: int

    def __str__(self) -> str:
        return self.name


def listed(members: QuerySet[Member]) -> list[Listed]:
    name = Coalesce(NullIf("user__name", Value("")), "user__username")
    rows = members.annotate(name=name).values_list(*Listed._fields)
    return list(map(Listed._make, rows))


def students_of(course: Course, viewer: Member | None = None) -> QuerySet[Member]:
    """All, or those whom the viewer oversees."""
    students = course.members.filter(ACTIVE_STUDENT, overseen(viewer)).select_related("user")
    return students.order_by("student_number", "user__name", "pk")


def matching(search: str, member: str = "") -> Q:
    """Members with those words in a name, number, address or section. `member` is the lookup that leads to them."""
    found = Q()
    for word in search.replace("\0", "").split():
        found &= Q(*((f"{member}{field}__icontains", word) for field in SEARCHED), _connector=Q.OR)
    return found
