"""The grace days that students have used and have left, as far as the reader may know."""

from dataclasses import dataclass
from itertools import groupby

from submissions.models import Assignment, FeedbackLevel, Member
from submissions.services.courses.access import Access
from submissions.services.grades.attempts import Attempt
from submissions.services.grades.class_grades import questions_with_penalty
from submissions.services.grades.grace import turn_of, usable_on
from submissions.services.grades.standings import Standing, standings
from submissions.services.grades.visibility import allows, is_visible


@dataclass(frozen=True)
class Spending:
    assignment: Assignment | None  # None where the reader may not know of it
    days: int
    is_settled: bool  # or else `days` is the most that it can come to


@dataclass(frozen=True)
class Ledger:
    days: int
    spendings: list[Spending]

    @property
    def used(self) -> int:
        return min(self.days, sum(each.days for each in self.spendings))

    @property
    def left(self) -> int:
        return self.days - self.used

    @property
    def is_settled(self) -> bool:
        return all(each.is_settled for each in self.spendings)


def ledgers(access: Access, members: list[Member]) -> list[Ledger]:
    """One for each member."""
    days = [access.course.grace_days + member.extra_grace_days for member in members]
    questions = questions_with_penalty(access.course) if any(days) else []
    found = standings(questions, members) if questions else {}
    sheets = {assignment: list(own) for assignment, own in groupby(questions, lambda question: question.assignment)}

    def ledger(member: Member, days: int) -> Ledger:
        work = {each: [found[question.pk, member.pk] for question in sheet] for each, sheet in sheets.items()}
        due = [assignment for assignment, own in work.items() if own[0].terms.due_at]
        due.sort(key=lambda assignment: turn_of(assignment, work[assignment][0].terms))
        spendings = (_spending(access, assignment, work[assignment], days) for assignment in due)
        return Ledger(days, [each for each in spendings if each.days])

    return list(map(ledger, members, days))


def _spending(access: Access, assignment: Assignment, own: list[Standing], days: int) -> Spending:
    """Where scores are withheld, so are the days spent: they would tell whether a late attempt scored best."""
    terms, is_known = own[0].terms, is_visible(access, assignment)
    is_told = is_known and allows(access, assignment, terms, FeedbackLevel.SCORE)
    spent = max(standing.grace_days for standing in own) if is_told else 0
    unsure = [each.days_late for standing in own for each in (_undecided(standing) if is_told else standing.attempts)]
    most = min(max(unsure, default=0), usable_on(assignment, terms, days))
    return Spending(assignment if is_known else None, max(spent, most), is_settled=most <= spent)


def _undecided(standing: Standing) -> list[Attempt]:
    """Those in the queue; or all, since a marker gets one at a time and may go on to the others."""
    if not standing.waits:
        return []
    return [each for each in standing.attempts if standing.awaited.to_mark or each.verdict is None]
