"""An assignment's questions."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import Assignment, Question, Regrade, User
from submissions.services import audit
from submissions.services.authoring.versions import add_version
from submissions.services.checks import check_fields
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.errors import RefusalCode, Refused, raise_first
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
def set_points(question: Question, points: Decimal, by: User | None, marker_points: Decimal | None = None) -> None:
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    question = lock_question(question)
    wanted = {"points": points, "marker_points": question.marker_points if marker_points is None else marker_points}
    check_fields(Question, wanted)
    raise_first(points_refusals(points, wanted["marker_points"]))
    for name, after in wanted.items():
        if (before := getattr(question, name)) != after:
            setting = message(f"site.{name}")
            what = message("site.setting-changed", setting=setting, before=str(before), after=str(after))
            audit.record(question.assignment.course, by, what, question)
            Question.objects.filter(pk=question.pk).update(**{name: after})


def points_refusals(points: Decimal, marker_points: Decimal, field: str = "points") -> Iterator[Refused]:
    if marker_points > points:
        yield Refused(RefusalCode.INVALID, _("A marker cannot give more points than the question has."), field)


def has_work(question: Question) -> bool:
    return question.submissions.exists() or question.overrides.exists()


def delete_questions(questions: QuerySet[Question], refusal: str) -> None:
    """The caller holds their assignment's lock."""
    # The stronger lock also holds back an upload that is about to point at one of them.
    if any(map(has_work, list(questions.select_for_update().order_by("pk")))):
        raise Refused(RefusalCode.HAS_WORK, refusal)
    Regrade.objects.filter(question__in=questions).delete()
    questions.update(version=None)
    questions.delete()
