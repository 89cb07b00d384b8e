"""Marking what the grader cannot: handwritten work, and work whose reading it doubts."""

from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import DOUBTED, MARKED, Member, Override, Submission, User
from submissions.services import audit
from submissions.services.checks import check_fields
from submissions.services.errors import RefusalCode, Refused
from submissions.services.marking.audited import audited_change
from submissions.services.marking.pending import unmarked


def takes_a_mark(submission: Submission) -> bool:
    return submission.handwritten or (
        submission.grading is not None and submission.grading.verdict in (DOUBTED, MARKED)
    )


def waits_for_a_mark(submission: Submission) -> bool:
    return takes_a_mark(submission) and unmarked(submission.member.course).filter(pk=submission.pk).exists()


def mark_by_hand(submission: Submission, score: float, by: User) -> None:
    """Unlike an override, a mark is one attempt's score, so the late penalty applies to it."""
    check_fields(Override, {"score": score})  # a mark has the same range
    what = message("site.marked", attempt=submission.number, score=audit.figure(score))
    with audited_change(submission.question, submission.member, by, what):
        submission.refresh_from_db(fields=["grading"])  # a regrade may have just given it a score
        if not takes_a_mark(submission):
            raise Refused(
                RefusalCode.NOT_HANDWRITTEN,
                _("Only handwritten work and doubtful readings are marked by hand. Override the score instead."),
            )
        version = submission.question.version_in_force
        grading = submission.gradings.create(version=version, verdict=MARKED, score=score, marked_by=by)
        Submission.objects.filter(pk=submission.pk).update(grading=grading)


def next_to_mark(submission: Submission, viewer: Member) -> Submission | None:
    others = unmarked(viewer.course, viewer).filter(question=submission.question).exclude(pk=submission.pk)
    return others.filter(pk__gt=submission.pk).first() or others.first()
