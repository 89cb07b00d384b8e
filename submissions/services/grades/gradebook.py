"""Every student's grade on every assignment: what the gradebook shows and the exports write."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Exists, OuterRef, Q, QuerySet

from submissions.models import Assignment, Course, Member, Role, Submission
from submissions.services.courses.class_list import ACTIVE_STUDENT
from submissions.services.grades.class_grades import Grade, Key, grades

SEARCHED = ("user__name", "user__username", "user__email", "student_number", "section")


@dataclass(frozen=True)
class Cell:
    assignment: Assignment
    grade: Grade

    @property
    def points(self) -> float | None:
        score = self.grade.score
        return None if score is None else round(score * float(self.assignment.points) / 100, 2)


@dataclass(frozen=True)
class Row:
    member: Member
    cells: tuple[Cell, ...]

    @cached_property
    def total(self) -> float:
        return round(sum(cell.points or 0 for cell in self.cells), 2)


def students_of(course: Course) -> QuerySet[Member]:
    students = course.members.filter(ACTIVE_STUDENT).select_related("user")
    return students.order_by("student_number", "user__name", "pk")


def students_work(assignment: Assignment) -> QuerySet[Submission]:
    """Without the staff's trials, and the work of those who have left."""
    return assignment.submissions.filter(member__role=Role.STUDENT, member__active=True)


def matching(search: str, member: str = "") -> Q:
    """Members with those words in a name, number, address or section. `member` is the lookup that leads to them."""
    found = Q()
    for word in search.replace("\0", "").split():
        found &= Q(*((f"{member}{field}__icontains", word) for field in SEARCHED), _connector=Q.OR)
    return found


def graded_assignments(course: Course) -> list[Assignment]:
    """The published ones, and any that were withdrawn after students had handed in work."""
    has_work = Exists(Submission.objects.filter(assignment=OuterRef("pk"), member__role=Role.STUDENT))
    return list(course.assignments.filter(Q(published=True) | has_work))


def gradebook(assignments: Sequence[Assignment], students: Sequence[Member]) -> list[Row]:
    found = grades(assignments, students)
    return [row_of(student, assignments, found) for student in students]


def row_of(member: Member, assignments: Sequence[Assignment], found: Mapping[Key, Grade]) -> Row:
    return Row(member, tuple(Cell(assignment, found[assignment.pk, member.pk]) for assignment in assignments))
