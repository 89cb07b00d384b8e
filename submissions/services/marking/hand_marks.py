"""Marking handwritten work."""

from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import MARKED, Override, Submission, User
from submissions.services import audit
from submissions.services.checks import check_fields
from submissions.services.errors import RefusalCode, Refused
from submissions.services.marking.audited import audited_change
from submissions.services.marking.pending import unmarked


def mark_by_hand(submission: Submission, score: float, by: User) -> None:
    """Unlike an override, a mark is one attempt's score, so the late penalty applies to it."""
    if not submission.handwritten:
        raise Refused(
            RefusalCode.NOT_HANDWRITTEN, _("Only handwritten work is marked by hand. Override the score instead.")
        )
    check_fields(Override, {"score": score})  # a mark has the same range
    what = message("site.marked", attempt=submission.number, score=audit.figure(score))
    with audited_change(submission.question, submission.member, by, what):
        version = submission.question.version_in_force
        grading = submission.gradings.create(version=version, verdict=MARKED, score=score, marked_by=by)
        Submission.objects.filter(pk=submission.pk).update(grading=grading)


def next_to_mark(submission: Submission) -> Submission | None:
    others = unmarked(submission.member.course).filter(question=submission.question).exclude(pk=submission.pk)
    return others.filter(pk__gt=submission.pk).first() or others.first()
