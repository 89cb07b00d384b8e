"""A member's grades on each assignment of a course, as far as they may see them."""

from collections.abc import Mapping
from dataclasses import dataclass

from submissions.models import Assignment, Question, Regrade
from submissions.services.courses.access import Access
from submissions.services.grades.attempts import Attempt
from submissions.services.grades.class_grades import Key
from submissions.services.grades.gradebook import AssignmentGrade, questions_of
from submissions.services.grades.policy import Terms
from submissions.services.grades.standings import Standing, standings
from submissions.services.grades.visibility import visible_assignments, visible_standing


@dataclass(frozen=True)
class OwnGrade:
    assignment: Assignment
    terms: Terms
    grade: AssignmentGrade[Standing]
    last_attempt: Attempt | None  # at any of its questions
    regraded: bool

    @property
    def answered(self) -> int:
        return sum(own.handed_in for _question, own in self.grade.parts)

    @property
    def waits(self) -> bool:
        return any(own.waits and own.awaited.to_mark for _question, own in self.grade.parts)


def own_grades(access: Access) -> list[OwnGrade]:
    assignments, member = visible_assignments(access), access.member
    found = standings(questions_of(assignments), [member])
    applied = Regrade.objects.filter(state=Regrade.State.APPLIED, changes__submission__member=member)
    regraded = set(applied.values_list("question", flat=True))

    def summed_up(assignment: Assignment) -> OwnGrade:
        own = _visible(access, assignment, found)
        last_of_each = (standing.attempts[-1] for standing in own.values() if standing.attempts)
        return OwnGrade(
            assignment,
            terms=next(iter(own.values())).terms,  # the same for each question
            grade=AssignmentGrade(assignment, tuple(own.items())),
            last_attempt=max(last_of_each, key=lambda attempt: attempt.uploaded_at, default=None),
            regraded=any(question.pk in regraded for question in own),
        )

    return list(map(summed_up, assignments))


def own_grade(access: Access, assignment: Assignment) -> AssignmentGrade[Standing]:
    found = standings(assignment.sheet, [access.member])
    return AssignmentGrade(assignment, tuple(_visible(access, assignment, found).items()))


def _visible(access: Access, assignment: Assignment, found: Mapping[Key, Standing]) -> dict[Question, Standing]:
    return {each: visible_standing(access, assignment, found[each.pk, access.member.pk]) for each in assignment.sheet}
