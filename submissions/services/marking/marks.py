"""What staff do to one student's grade. Each change goes into the audit log with it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from grader.messages import Message, message
from grader.report.model import Verdict
from submissions.models import MARKED, Assignment, Job, Member, Question, RegradeRequest, Submission, User
from submissions.services import audit
from submissions.services.errors import Refused
from submissions.services.grades.gradebook import gradebook
from submissions.services.grades.standings import standing_of
from submissions.services.locks import lock_assignment, lock_question
from submissions.services.queue.job_queue import enqueue


def set_override(question: Question, member: Member, score: float, reason: str, by: User) -> None:
    with _audited(question, member, by, message("site.override-set", reason=reason)):
        chosen = {"score": score, "reason": reason, "created_by": by, "created_at": timezone.now()}
        question.overrides.update_or_create(member=member, defaults=chosen)


def remove_override(question: Question, member: Member, by: User) -> None:
    if question.overrides.filter(member=member).exists():
        with _audited(question, member, by, message("site.override-removed")):
            question.overrides.filter(member=member).delete()


def set_extension(assignment: Assignment, member: Member, terms: Mapping[str, Any], by: User) -> None:
    """`terms` holds the fields of an Extension."""
    due, closes = (audit.moment(terms[name], assignment.course) for name in ("due_at", "closes_at"))
    what = message(
        "site.extension-set", due=due, closes=closes, attempts=terms["extra_attempts"], reason=terms["reason"]
    )
    with _audited(assignment, member, by, what):
        assignment.extensions.update_or_create(member=member, defaults=terms)


def remove_extension(assignment: Assignment, member: Member, by: User) -> None:
    if assignment.extensions.filter(member=member).exists():
        with _audited(assignment, member, by, message("site.extension-removed")):
            assignment.extensions.filter(member=member).delete()


def mark_by_hand(submission: Submission, score: float, by: User) -> None:
    """Unlike an override, a mark is one attempt's score, so the late penalty applies to it."""
    if not submission.handwritten:
        raise Refused(_("Only handwritten work is marked by hand. Override the score instead."))
    what = message("site.marked", attempt=submission.number, score=audit.figure(score))
    with _audited(submission.question, submission.member, by, what):
        version = submission.question.version_in_force
        grading = submission.gradings.create(version=version, verdict=MARKED, score=score, marked_by=by)
        Submission.objects.filter(pk=submission.pk).update(grading=grading)


@transaction.atomic
def try_again(submission: Submission) -> None:
    """Queue once more a submission that was not graded through our fault."""
    lock_question(submission.question)
    set_aside = Submission.objects.filter(pk=submission.pk, grading__verdict=Verdict.GRADER_ERROR)
    if set_aside.exists() and not submission.jobs.filter(queue=Job.Queue.LIVE, state__in=Job.UNFINISHED).exists():
        enqueue([Job(queue=Job.Queue.LIVE, submission=submission)])


@transaction.atomic
def ask_for_regrade(submission: Submission, text: str) -> None:
    lock_question(submission.question)
    if submission.regrade_requests.filter(answered_at=None).exists():
        raise Refused(_("You have already asked about this attempt. The staff will answer here."))
    submission.regrade_requests.create(text=text)


def answer_request(submission: Submission, reply: str, by: User) -> None:
    unanswered = RegradeRequest.objects.filter(submission=submission, answered_at=None)
    if not unanswered.update(reply=reply, answered_by=by, answered_at=timezone.now()):
        raise Refused(_("That request has already been answered."))


@contextmanager
def _audited(about: Assignment | Question, member: Member, by: User, what: Message) -> Iterator[None]:
    with transaction.atomic():
        about = lock_question(about) if isinstance(about, Question) else lock_assignment(about)
        before = _score(about, member)
        yield
        after = _score(about, member)
        if before != after:
            what = message("site.with-scores", what=what, before=audit.figure(before), after=audit.figure(after))
        audit.record(member.course, by, what, about, member)


def _score(about: Assignment | Question, member: Member) -> float | None:
    if isinstance(about, Question):
        return standing_of(about, member).score
    return gradebook([about], [member])[0].cells[0].score
