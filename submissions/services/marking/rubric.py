"""A question's rubric, and what a mark that uses it comes to."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import MARKED, Grading, Mark, Member, Question, RubricItem, Submission, User
from submissions.services import audit
from submissions.services.authoring.versions import is_marked
from submissions.services.checks import check_fields, check_within
from submissions.services.courses.access import overseen, staff_member
from submissions.services.errors import RefusalCode, Refused
from submissions.services.grades.attempts import DIGITS
from submissions.services.locks import lock_question
from submissions.services.marking.audited import audited_for_all

MOST_ITEMS = 50
WHOLE = Q(submission__grading__verdict=MARKED)  # of marks: those that give all of an attempt's points


class Scale(NamedTuple):
    """How a mark's stored amounts become points."""

    out_of: float
    base: float  # the points that amounts are per cents of
    adds: bool

    @property
    def start(self) -> float:
        return 0 if self.adds else self.out_of

    def points(self, amount: float) -> float:
        return amount * self.base / 100

    def amount(self, points: float) -> float:
        return points * 100 / self.base

    def change(self, item_amount: float) -> float:
        """In points, with its sign."""
        return self.points(item_amount if self.adds else -item_amount)

    def score(self, item_amounts: Iterable[float], adjustment: float) -> float:
        points = self.start + self.change(sum(item_amounts)) + self.points(adjustment)
        return round(min(100.0, max(0.0, points * 100 / self.out_of)), DIGITS)

    def adjustment_for(self, score: float, item_amounts: Collection[float], given: float) -> float:
        """The given one, unless the marker's share has since changed: a mark of a whole attempt keeps its score."""
        if abs(self.score(item_amounts, given) - score) < 1e-6:
            return given
        return self.amount(score * self.out_of / 100 - self.start - self.change(sum(item_amounts)))


class ShownItem(NamedTuple):
    pk: int
    text: str
    points: float  # with its sign
    uses: int = 0


def scale_of(question: Question, *, whole: bool = False) -> Scale:
    """Of the points that it keeps for a marker, or of all if it keeps none or the whole attempt is marked."""
    base = question.out_of * (1 if is_marked(question) else question.marker_share or 1)
    return Scale(question.out_of if whole else round(base, 2), base, question.rubric_adds)


def items_of(question: Question) -> list[ShownItem]:
    scale, items = scale_of(question), question.rubric_items.annotate(uses=Count("marks")).order_by("pk")
    return [ShownItem(item.pk, item.text, scale.change(item.amount), item.uses) for item in items]


@transaction.atomic
def add_item(question: Question, text: str, points: float, by: User) -> RubricItem:
    """If two markers add the same, or a form is sent twice, there is still one."""
    staff_member(by, question.assignment.course_id)
    question = lock_question(question)
    amount, items = _checked_amount(question, text, points), list(question.rubric_items.all())
    if same := next((each for each in items if each.text == text and abs(each.amount - amount) < 1e-6), None):
        return same
    if len(items) >= MOST_ITEMS:
        raise Refused(RefusalCode.TOO_LARGE, _("A rubric has at most %(most)s items.") % {"most": MOST_ITEMS})
    return question.rubric_items.create(text=text, amount=amount)


@transaction.atomic
def change_item(question: Question, item_id: int, text: str | None, points: float | None, by: User) -> None:
    """For everyone who has it. What is None stays as it is."""
    question, item = _lock_item(question, item_id, by)
    if item is None:
        raise Refused(RefusalCode.MARK_OUTDATED, _("Someone has just removed that item."))
    before, text = _described(question, item), item.text if text is None else text
    amount = _checked_amount(question, text, points or 0)
    item.text, item.amount = text, item.amount if points is None else amount
    what = message("site.rubric-changed", before=before, after=_described(question, item))
    with audited_for_all(question, by, what), _scored_again(question, item):
        item.save()


@transaction.atomic
def remove_item(question: Question, item_id: int, by: User) -> None:
    question, item = _lock_item(question, item_id, by)
    if item:
        what = message("site.rubric-removed", item=_described(question, item))
        with audited_for_all(question, by, what), _scored_again(question, item):
            item.delete()


@transaction.atomic
def set_direction(question: Question, adds: bool, by: User) -> None:
    """Marks that were given as a plain score keep it."""
    staff_member(by, question.assignment.course_id)
    question = lock_question(question)
    if adds == question.rubric_adds:
        return
    marks = Mark.objects.filter(submission__question=question)
    if marks.filter(items__isnull=False).exists():
        raise Refused(RefusalCode.HAS_WORK, _("That cannot change once a mark has one of the items."), "adds")
    for whole in (False, True):
        scale = scale_of(question, whole=whole)
        shift = scale.amount(scale.out_of if adds else -scale.out_of)
        marks.filter(WHOLE if whole else ~WHOLE).update(adjustment=F("adjustment") + shift)
    Question.objects.filter(pk=question.pk).update(rubric_adds=adds)


def grade_by_hand(question: Question, marks: Iterable[Mark]) -> None:
    """Makes each mark the grading of its attempt, which no regrade then touches. The caller holds the lock."""
    gradings = [
        Grading(
            submission_id=mark.pk,
            version_id=question.version_id,
            verdict=MARKED,
            score=mark.score,
            marked_by_id=mark.marked_by_id,
        )
        for mark in marks
    ]
    Grading.objects.bulk_create(gradings, batch_size=500)
    newest = Grading.objects.filter(submission=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    marked = Submission.objects.filter(pk__in=[each.submission_id for each in gradings])
    marked.update(grading=Subquery(newest), group_score=None)


def require_all_overseen(viewer: Member, submissions: QuerySet[Submission]) -> None:
    if (theirs := overseen(viewer, "member__")) and submissions.exclude(theirs).exists():
        raise Refused(RefusalCode.FORBIDDEN, _("That would change marks outside your sections. Ask an instructor."))


def _lock_item(question: Question, item_id: int, by: User) -> tuple[Question, RubricItem | None]:
    viewer = staff_member(by, question.assignment.course_id)
    question = lock_question(question)
    require_all_overseen(viewer, question.submissions.filter(mark__items=item_id))
    return question, question.rubric_items.filter(pk=item_id).first()


def _checked_amount(question: Question, text: str, points: float) -> float:
    """A deduction may be written with its minus or without."""
    check_fields(RubricItem, {"text": text})
    check_within(points, 0 if question.rubric_adds else -question.out_of, question.out_of, "points")
    return scale_of(question).amount(abs(points))


def _described(question: Question, item: RubricItem) -> str:
    points = audit.figure(round(scale_of(question).points(item.amount), 2))
    return f"“{item.text}” ({'+' if question.rubric_adds else '−'}{points})"


@contextmanager
def _scored_again(question: Question, item: RubricItem) -> Iterator[None]:
    """Around a change to the item, for the marks that have it."""
    marks, before = list(item.marks.all()), _amounts_by_mark(question)
    yield
    after = _amounts_by_mark(question)
    whole = set(Mark.objects.filter(WHOLE, submission__question=question).values_list("pk", flat=True))
    scales, changed = {each: scale_of(question, whole=each) for each in (False, True)}, []
    for mark in marks:
        scale = scales[mark.pk in whole]
        mark.adjustment = scale.adjustment_for(mark.score, before[mark.pk], mark.adjustment)
        if (score := scale.score(after[mark.pk], mark.adjustment)) != mark.score:
            mark.score = score
            changed.append(mark)
    # An upsert, since `bulk_update` takes ten times as long.
    fields = ["score", "adjustment"]
    Mark.objects.bulk_create(changed, 500, update_conflicts=True, update_fields=fields, unique_fields=["submission"])
    grade_by_hand(question, (mark for mark in changed if mark.pk in whole))


def _amounts_by_mark(question: Question) -> dict[int, list[float]]:
    amounts = defaultdict(list)
    applied = Mark.items.through.objects.filter(rubricitem__question=question)
    for mark_id, amount in applied.values_list("mark", "rubricitem__amount"):
        amounts[mark_id].append(amount)
    return amounts
