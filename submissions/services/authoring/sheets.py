"""Building a sheet: adding, arranging and removing its questions, and reading or writing its folder."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from grader.exercise.sheet import MOST_QUESTIONS, Sheet, SheetQuestion, plain_label, write_sheet
from grader.messages import message
from submissions.models import Assignment, Course, Question, User
from submissions.services import audit
from submissions.services.authoring.assignments import create_assignment, titles
from submissions.services.authoring.questions import add_question, delete_questions, set_points
from submissions.services.authoring.versions import exercise_of, is_marked, is_prepared
from submissions.services.checks import check_fields
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.errors import RefusalCode, Refused, raise_first
from submissions.services.locks import lock_assignment


@dataclass(frozen=True)
class QuestionTerms:
    question_id: int
    label: str
    points: Decimal
    marker_points: Decimal = Decimal(0)


def waiting_questions(sheet: Assignment) -> QuerySet[Question]:
    """Those that were added after it was published. Each waits in an assignment of its own, which no student sees."""
    return Question.objects.filter(assignment__joins=sheet, assignment__course=sheet.course_id).order_by("pk")


@transaction.atomic
def extend(sheet: Assignment, files: Mapping[str, bytes], by: User | None, library_name: str = "") -> Question:
    """A further question, worth as much as the last. Raises Unusable for a faulty exercise."""
    require_role(by, sheet.course_id, INSTRUCTORS)
    sheet = lock_assignment(sheet.joins or sheet)
    others = [*sheet.questions.all(), *waiting_questions(sheet)]
    if len(others) >= MOST_QUESTIONS:
        raise Refused(RefusalCode.TOO_LARGE, _("A sheet has at most %(most)s questions.") % {"most": MOST_QUESTIONS})
    if sheet.published:
        apart = create_assignment(sheet.course, files, by, library_name)
        Assignment.objects.filter(pk=apart.pk).update(joins=sheet)
        question = apart.questions.get()
    else:
        question = add_question(sheet, files, by, library_name=library_name)
    numbers = [int(found[0]) for each in others if (found := re.search("[0-9]{1,9}", plain_label(each.label)))]
    label = str(max(numbers, default=len(others)) + 1)
    Question.objects.filter(pk=question.pk).update(label=label, points=others[-1].points)
    question = Question.objects.get(pk=question.pk)
    if not sheet.published:
        _record_change("site.question-added", question, by)
    return question


@transaction.atomic
def admit(question: Question, by: User | None) -> None:
    """Moves a waiting question to the end of its sheet, where students see it."""
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    sheet = lock_assignment(question.assignment.joins or question.assignment)
    list(Assignment.objects.filter(joins=sheet).select_for_update(no_key=True).values("pk"))  # before their questions
    waiting = waiting_questions(sheet).select_for_update(of=["self"]).filter(pk=question.pk).first()
    if waiting is None:
        return
    if not is_prepared(waiting.version_in_force):
        raise Refused(RefusalCode.NOT_PREPARED, _("It can be published once its cases have been made and checked."))
    apart, position = waiting.assignment, sheet.questions.latest("position").position + 1
    Question.objects.filter(pk=waiting.pk).update(assignment=sheet, position=position)
    sheet.course.audit_entries.filter(assignment=apart).update(assignment=sheet)
    apart.delete()
    _record_change("site.question-added", Question.objects.get(pk=waiting.pk), by)


@transaction.atomic
def remove(question: Question, by: User | None) -> None:
    require_role(by, question.assignment.course_id, INSTRUCTORS)
    assignment = lock_assignment(question.assignment)
    others = list(assignment.questions.exclude(pk=question.pk))
    if not others and not assignment.joins_id:
        raise Refused(RefusalCode.INVALID, _("An assignment needs one question. Add another first."))
    if others:
        _record_change("site.question-removed", question, by)
    refusal = _("A question that has submissions or grades cannot be removed. You can give it 0 points.")
    delete_questions(assignment.questions.filter(pk=question.pk), refusal)
    if others:
        _put_in_order(assignment, [each.pk for each in others])
    else:
        assignment.delete()


@transaction.atomic
def arrange(sheet: Assignment, wanted: Sequence[QuestionTerms], by: User | None) -> None:
    """Sets the order, labels and points of all its questions, the waiting ones too."""
    require_role(by, sheet.course_id, INSTRUCTORS)
    sheet = lock_assignment(sheet)
    questions = {each.pk: each for each in (*sheet.questions.all(), *waiting_questions(sheet))}
    if sorted(questions) != sorted(each.question_id for each in wanted):
        raise Refused(RefusalCode.INVALID, _("The questions have changed meanwhile. Load the page again."))
    raise_first(label_refusals(wanted))
    for terms in wanted:
        question = questions[terms.question_id]
        check_fields(Question, {"label": terms.label})
        if terms.label != question.label:
            Question.objects.filter(pk=question.pk).update(label=terms.label)
            what = message(
                "site.setting-changed", setting=message("site.label"), before=question.label, after=terms.label
            )
            audit.record(sheet.course, by, what, question)
        set_points(question, terms.points, by, terms.marker_points)
    _put_in_order(sheet, [each.question_id for each in wanted if questions[each.question_id].assignment_id == sheet.pk])


def label_refusals(wanted: Sequence[QuestionTerms]) -> Iterator[Refused]:
    """By the rule of sheet.toml, so that the export can be read back."""
    seen = set()
    for terms in wanted:
        field = f"label-{terms.question_id}"
        if not terms.label.isprintable():
            yield Refused(RefusalCode.INVALID, _("A label is a few plain characters, such as 1(a)."), field)
        elif plain_label(terms.label) in seen:
            yield Refused(RefusalCode.INVALID, _("Another question has this label."), field)
        seen.add(plain_label(terms.label))


@transaction.atomic
def create_sheet(course: Course, sheet: Sheet, by: User | None) -> Assignment:
    """Unpublished."""
    require_role(by, course.pk, INSTRUCTORS)
    assignment = course.assignments.create(**titles(sheet.title, sheet.title_zh))
    for asked in sheet.questions:
        question = add_question(
            assignment, asked.exercise.files, by, label=asked.label, library_name=asked.library_name
        )
        kept = 0 if asked.is_marked else asked.marker_points
        Question.objects.filter(pk=question.pk).update(points=f"{asked.points:.2f}", marker_points=f"{kept:.2f}")
    return assignment


def sheet_folder(assignment: Assignment) -> dict[str, bytes]:
    """With the versions in force."""
    questions = tuple(
        SheetQuestion(
            each.label,
            exercise_of(each.version_in_force),
            float(each.points),
            0 if is_marked(each) else float(each.marker_points),
            each.version_in_force.library_name,
        )
        for each in assignment.sheet
    )
    return write_sheet(Sheet(assignment.title, assignment.title_zh, questions))


def _put_in_order(sheet: Assignment, question_ids: Sequence[int]) -> None:
    # No two may share a position, even for a moment.
    sheet.questions.update(position=F("position") + sheet.questions.latest("position").position)
    for position, question_id in enumerate(question_ids, 1):
        Question.objects.filter(pk=question_id).update(position=position)


def _record_change(what: str, question: Question, by: User | None) -> None:
    told = message(what, label=question.label, points=audit.figure(float(question.points)))
    audit.record(question.assignment.course, by, told, question.assignment)
