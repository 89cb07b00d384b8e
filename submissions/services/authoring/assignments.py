"""Making, editing, publishing and removing an assignment."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from grader.exercise.model import Exercise, load_exercise
from grader.messages import message
from submissions.models import Assignment, Counting, Course, FeedbackLevel, Question, User
from submissions.services import audit
from submissions.services.authoring.questions import add_question, delete_questions, set_points
from submissions.services.authoring.versions import exercise_of, is_prepared
from submissions.services.checks import check_fields
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.courses.times import Times, own_times, section_refusals
from submissions.services.errors import RefusalCode, Refused, raise_first
from submissions.services.locks import lock_assignment

GRADE_FIELDS = ("due_at", "closes_at", "late_penalty", "most_grace_days", "attempt_limit", "counting")


@transaction.atomic
def create_assignment(
    course: Course, files: Mapping[str, bytes], by: User | None, library_name: str = ""
) -> Assignment:
    """Unpublished, with that exercise as its one question. Raises Unusable for a faulty exercise."""
    require_role(by, course.pk, INSTRUCTORS)
    exercise = load_exercise(files)
    assignment = course.assignments.create(**titles(exercise.title, exercise.title_in("zh")))
    add_question(assignment, files, by, library_name=library_name)
    return assignment


def titles(title: str, in_chinese: str) -> dict[str, str]:
    """As an assignment's fields can hold them."""
    title, in_chinese = (text.replace("\0", "")[:200] for text in (title, in_chinese))
    return {"title": title, "title_zh": in_chinese if in_chinese != title else ""}


@transaction.atomic
def follow_title(question: Question, before: Exercise, by: User | None) -> None:
    """Students see a lone question under its assignment's title, which follows the exercise's while they agree."""
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    if question.is_alone:
        after = exercise_of(Question.objects.get(pk=question.pk).version_in_force)
        old, new = (titles(each.title, each.settings.title_zh) for each in (before, after))
        Assignment.objects.filter(pk=question.assignment_id, **old).update(**new)


@transaction.atomic
def change_settings(
    assignment: Assignment, fields: Mapping[str, Any], points: Mapping[Question, Decimal], by: User
) -> None:
    require_role(by, assignment.course_id, INSTRUCTORS)
    assignment = lock_assignment(assignment)
    check_fields(Assignment, fields)
    raise_first(settings_refusals({**vars(assignment), **fields}))
    usual = Times(*(fields.get(name, getattr(assignment, name)) for name in Times._fields))
    raise_first(section_refusals(usual, own_times(assignment)))
    for question in assignment.questions.all():
        set_points(question, points.get(question, question.points), by)
    for name in GRADE_FIELDS:
        if name in fields and (before := getattr(assignment, name)) != fields[name]:
            shown = [_shown(value, assignment) for value in (before, fields[name])]
            what = message("site.setting-changed", setting=message(f"site.{name}"), before=shown[0], after=shown[1])
            audit.record(assignment.course, by, what, assignment)
    Assignment.objects.filter(pk=assignment.pk).update(**fields)


@transaction.atomic
def set_published(assignment: Assignment, published: bool, by: User) -> None:
    require_role(by, assignment.course_id, INSTRUCTORS)
    assignment = lock_assignment(assignment)
    if published and assignment.joins_id:
        raise Refused(RefusalCode.INVALID, _("This question waits to join another assignment."))
    if published and not all(is_prepared(question.version_in_force) for question in assignment.questions.all()):
        raise Refused(RefusalCode.NOT_PREPARED, _("It can be published once its cases have been made and checked."))
    if published != assignment.published:
        Assignment.objects.filter(pk=assignment.pk).update(published=published)
        audit.record(assignment.course, by, message("site.published" if published else "site.withdrawn"), assignment)


@transaction.atomic
def delete(assignment: Assignment, by: User) -> None:
    require_role(by, assignment.course_id, INSTRUCTORS)
    assignment = lock_assignment(assignment)
    refusal = _("An assignment that has submissions or grades cannot be deleted. Withdraw it instead.")
    delete_questions(assignment.questions.all(), refusal)
    assignment.delete()


def settings_refusals(fields: Mapping[str, Any]) -> Iterator[Refused]:
    given = [name for name in ("opens_at", "due_at", "closes_at") if fields.get(name)]
    for earlier, later in pairwise(given):
        if fields[later] < fields[earlier]:
            yield Refused(
                RefusalCode.TIMES_OUT_OF_ORDER, _("The opening, due and closing times must be in that order."), later
            )
    if fields.get("feedback_after") == FeedbackLevel.REPAIR and not fields.get("closes_at"):
        yield Refused(
            RefusalCode.INVALID,
            _("Set a closing time first, or a student could hand in their repaired scheme."),
            "feedback_after",
        )
    if fields.get("releases_answers") and not fields.get("closes_at"):
        why = _("Set a closing time first, or a student could hand in the model answer.")
        yield Refused(RefusalCode.INVALID, why, "releases_answers")


def _shown(value: object, assignment: Assignment) -> Any:
    if value is None or isinstance(value, datetime):
        return audit.moment(value, assignment.course)
    return message(f"site.{value}") if value in Counting.values else str(value)
