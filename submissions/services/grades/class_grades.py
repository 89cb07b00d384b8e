"""A whole class's grades. The database leaves out the attempts that cannot count, which are nearly all."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from operator import itemgetter, or_
from typing import Any, NamedTuple

from django.db.models import F, Func, Max, Q, QuerySet, RowRange, Window
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce, Least

from submissions.models import Counting, Extension, Member, Override, Question, Submission
from submissions.services.courses.class_list import Listed
from submissions.services.grades.attempts import (
    IN_ORDER_OF_UPLOAD,
    RESULT_COLUMNS,
    UPLOAD_COLUMNS,
    Attempt,
    attempts_from,
    counted_attempt,
)
from submissions.services.grades.policy import terms_with

FEW_MEMBERS = 100  # beyond this, reading everyone's rows costs less than naming each
UNSCORED, NOTHING_AHEAD = -1.0, -2.0  # below every score

Key = tuple[int, int]  # the ids of a question and a member
Members = Collection[Member | Listed]


@dataclass(frozen=True)
class Grade:
    """One student on one question."""

    handed_in: bool
    counted: Attempt | None
    override: Override | None

    @property
    def score(self) -> float | None:
        if self.override:
            return self.override.score
        return self.counted.score if self.counted else None


class Result(NamedTuple):
    """Where a query on submissions finds the result of each."""

    verdict: Combinable
    score: Combinable


CURRENT = Result(*map(F, RESULT_COLUMNS))


def grades(questions: Collection[Question], members: Members) -> dict[Key, Grade]:
    """For questions and members of one course."""
    return grades_under([CURRENT], Submission.objects.all(), questions, members)[0]


def grades_under(
    results: Sequence[Result],
    submissions: QuerySet[Submission],
    questions: Collection[Question],
    members: Members,
) -> list[dict[Key, Grade]]:
    """The grades as each of the results would make them."""
    extensions, overrides = extensions_of(questions, members), overrides_of(questions, members)
    uploads = defaultdict(list)
    for counting in {question.assignment.counting for question in questions}:
        alike = [question for question in questions if question.assignment.counting == counting]
        for row in _contenders(results, submissions.filter(rows_of(alike, members)), counting):
            uploads[row[:2]].append(row[2:])

    found: list[dict[Key, Grade]] = [{} for _ in results]
    for question in questions:
        assignment = question.assignment
        usual_terms = terms_with(assignment, None)
        for key in ((question.pk, member.pk) for member in members):
            terms = terms_with(assignment, extensions[key]) if key in extensions else usual_terms
            for place, under_one in enumerate(found):
                attempts = attempts_from([_with_result(place, row) for row in uploads[key]], assignment, terms)
                counted = counted_attempt(attempts, assignment.counting)
                under_one[key] = Grade(bool(attempts), counted, overrides.get(key))
    return found


def _contenders(results: Sequence[Result], submissions: QuerySet[Submission], counting: str) -> list[tuple[Any, ...]]:
    """In order of upload: attempts among which `counted_attempt` chooses as among all, and one at least a student."""
    leads: dict[str, Any] = {f"lead_{place}": _lead(result.score, counting) for place, result in enumerate(results)}
    leading = submissions.alias(**leads).filter(reduce(or_, (Q(**{f"{lead}__gt": 0}) for lead in leads)))
    columns = ("question", "member", *UPLOAD_COLUMNS)
    rows = leading.values_list(*columns, *chain(*results))
    return sorted(rows, key=itemgetter(*map(columns.index, IN_ORDER_OF_UPLOAD)))  # SQL would sort those left out too


def _lead(score: Combinable, counting: str) -> Combinable:
    """Above 0 for an attempt that beats all that the student has ahead of it.

    The best one beats all earlier ones even before penalties, since none of those has a larger penalty.
    """
    merit: Func = Coalesce(score, UNSCORED)
    order = list(IN_ORDER_OF_UPLOAD)
    if counting == Counting.LATEST:
        merit, order = Least(merit, 0.0), [f"-{column}" for column in order]
    return merit - Coalesce(Window(Max(merit), ["question", "member"], order, RowRange(end=-1)), NOTHING_AHEAD)


def _with_result(place: int, row: tuple[Any, ...]) -> tuple[Any, ...]:
    start = len(UPLOAD_COLUMNS) + place * len(RESULT_COLUMNS)
    return row[: len(UPLOAD_COLUMNS)] + row[start : start + len(RESULT_COLUMNS)]


def rows_of(questions: Collection[Question], members: Members) -> Q:
    """It may take in other members' rows too."""
    return Q(question__in=questions) & _whose(members)


def extensions_of(questions: Collection[Question], members: Members) -> dict[Key, Extension]:
    """An extension is given for an assignment, and holds for each of its questions."""
    given = Extension.objects.filter(_whose(members), assignment__in={each.assignment_id for each in questions})
    return {
        (question.pk, extension.member_id): extension
        for extension in given
        for question in questions
        if question.assignment_id == extension.assignment_id
    }


def overrides_of(questions: Collection[Question], members: Members) -> dict[Key, Override]:
    return {(each.question_id, each.member_id): each for each in Override.objects.filter(rows_of(questions, members))}


def _whose(members: Members) -> Q:
    return Q(member__in=[member.pk for member in members]) if len(members) <= FEW_MEMBERS else Q()
