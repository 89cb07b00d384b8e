"""A member's grades on each assignment of a course, as far as they may see them."""

from dataclasses import dataclass

from submissions.models import Assignment, Regrade
from submissions.services.courses.access import Access
from submissions.services.grades.attempts import Attempt
from submissions.services.grades.gradebook import AssignmentGrade, questions_of
from submissions.services.grades.policy import Terms
from submissions.services.grades.standings import standings
from submissions.services.grades.visibility import visible_assignments, visible_standing


@dataclass(frozen=True)
class OwnGrade:
    assignment: Assignment
    terms: Terms
    score: float | None
    last_attempt: Attempt | None  # at any of its questions
    regraded: bool


def own_grades(access: Access) -> list[OwnGrade]:
    assignments, member = visible_assignments(access), access.member
    found = standings(questions_of(assignments), [member])
    applied = Regrade.objects.filter(state=Regrade.State.APPLIED, changes__submission__member=member)
    regraded = set(applied.values_list("question", flat=True))

    def summed_up(assignment: Assignment) -> OwnGrade:
        own = {
            each: visible_standing(access, assignment, found[each.pk, member.pk]) for each in assignment.questions.all()
        }
        last_of_each = (standing.attempts[-1] for standing in own.values() if standing.attempts)
        return OwnGrade(
            assignment,
            terms=next(iter(own.values())).terms,  # the same for each question
            score=AssignmentGrade(assignment, tuple(own.items())).score,
            last_attempt=max(last_of_each, key=lambda attempt: attempt.uploaded_at, default=None),
            regraded=any(question.pk in regraded for question in own),
        )

    return list(map(summed_up, assignments))
