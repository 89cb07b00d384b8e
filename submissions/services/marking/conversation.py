"""What staff and a student write to each other about an attempt."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import RegradeRequest, Submission, User
from submissions.services.checks import LONGEST_REMARK, check_written
from submissions.services.courses.access import require, require_oversight
from submissions.services.errors import RefusalCode, Refused
from submissions.services.locks import lock_question


def add_comment(submission: Submission, text: str, by: User) -> None:
    require_oversight(by, submission.member)
    check_written(text, LONGEST_REMARK, "text")
    submission.comments.create(author=by, text=text)


def add_note(
    submission: Submission, text: str, by: User, file: str, line: int | None = None, page: int | None = None
) -> None:
    """A comment at a line or a page of a file. Sending the same twice makes one."""
    require_oversight(by, submission.member)
    check_written(text, LONGEST_REMARK, "text")
    check_written(file, LONGEST_REMARK, "text")
    note = {"author": by, "text": text, "file": file, "line": line, "page": page}
    if not submission.comments.filter(**note).exists():
        submission.comments.create(**note)


def remove_note(submission: Submission, note_id: int, by: User) -> None:
    require_oversight(by, submission.member)
    submission.comments.exclude(file="").filter(pk=note_id).delete()


@transaction.atomic
def ask_for_regrade(submission: Submission, text: str, by: User) -> None:
    require(submission.member.active and submission.member.user_id == by.pk)
    check_written(text, LONGEST_REMARK, "text")
    lock_question(submission.question)
    if submission.regrade_requests.filter(answered_at=None).exists():
        raise Refused(
            RefusalCode.ALREADY_ASKED, _("You have already asked about this attempt. The staff will answer here.")
        )
    submission.regrade_requests.create(text=text)


def answer_request(submission: Submission, reply: str, by: User) -> None:
    require_oversight(by, submission.member)
    check_written(reply, LONGEST_REMARK, "reply")
    unanswered = RegradeRequest.objects.filter(submission=submission, answered_at=None)
    if not unanswered.update(reply=reply, answered_by=by, answered_at=timezone.now()):
        raise Refused(RefusalCode.ALREADY_ANSWERED, _("That request has already been answered."))
