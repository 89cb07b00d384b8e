"""Members as a page about a whole class needs them. A thousand model objects would take a sixth of its time."""

from typing import NamedTuple

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

from submissions.models import Member, Role

ACTIVE_STUDENT = Q(role=Role.STUDENT, active=True)


class Listed(NamedTuple):
    pk: int
    name: str
    student_number: str
    is_active_student: bool

    def __str__(self) -> str:
        return self.name


def listed(members: QuerySet[Member]) -> list[Listed]:
    name = Coalesce(NullIf("user__name", Value("")), "user__username")
    rows = members.annotate(name=name, is_active_student=ACTIVE_STUDENT).values_list(*Listed._fields)
    return list(map(Listed._make, rows))
