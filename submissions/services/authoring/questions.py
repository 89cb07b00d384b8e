"""An assignment's questions."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction

from grader.messages import message
from submissions.models import Assignment, Question, User
from submissions.services import audit
from submissions.services.authoring.versions import add_version
from submissions.services.checks import check_fields
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.locks import lock_assignment, lock_question


def question_meant_by(assignment_id: int, question_id: int | None = None) -> Question | None:
    """An address or a command that names an assignment and no question means its first."""
    questions = list(Question.objects.filter(assignment=assignment_id).select_related("assignment", "version"))
    for question in questions:
        question.assignment = questions[0].assignment
        question.assignment.sheet = questions
    return next((question for question in questions if question_id in (None, question.pk)), None)


def label_in_documents(question: Question) -> str:
    """What a student's document calls it. A lone question's label says nothing of that, so it has none."""
    is_alone = not Question.objects.filter(assignment=question.assignment_id).exclude(pk=question.pk).exists()
    return "" if is_alone else question.label


@transaction.atomic
def add_question(
    assignment: Assignment, files: Mapping[str, bytes], by: User | None, *, label: str = "", library_name: str = ""
) -> Question:
    """After the others. Raises Unusable for a faulty exercise."""
    require_role(by, assignment.course_id, INSTRUCTORS)
    last = lock_assignment(assignment).questions.last()
    position = last.position + 1 if last else 1
    question = assignment.questions.create(position=position, label=label or str(position))
    question.version = add_version(question, files, by, library_name=library_name)
    question.save(update_fields=["version"])
    return question


@transaction.atomic
def set_points(question: Question, points: Decimal, by: User) -> None:
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    check_fields(Question, {"points": points})
    question = lock_question(question)
    if points != question.points:
        what = message(
            "site.setting-changed", setting=message("site.points"), before=str(question.points), after=str(points)
        )
        audit.record(question.assignment.course, by, what, question)
        Question.objects.filter(pk=question.pk).update(points=points)
