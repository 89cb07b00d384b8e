"""More time or more attempts for one student."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import Assignment, Extension, Member, User
from submissions.services import audit
from submissions.services.checks import check_fields
from submissions.services.errors import RefusalCode, Refused, raise_first
from submissions.services.marking.audited import audited_change


def set_extension(assignment: Assignment, member: Member, terms: Mapping[str, Any], by: User) -> None:
    """`terms` holds the fields of an Extension."""
    if assignment.joins_id:  # the extension would go with the assignment that it waits in
        raise Refused(RefusalCode.INVALID, _("This question waits to join another assignment."))
    check_fields(Extension, terms)
    raise_first(extension_refusals(terms))
    due, closes = (audit.moment(terms[name], assignment.course) for name in ("due_at", "closes_at"))
    what = message(
        "site.extension-set", due=due, closes=closes, attempts=terms["extra_attempts"], reason=terms["reason"]
    )
    with audited_change(assignment, member, by, what):
        assignment.extensions.update_or_create(member=member, defaults=terms)


def extension_refusals(terms: Mapping[str, Any]) -> Iterator[Refused]:
    if terms.get("due_at") and terms.get("closes_at") and terms["closes_at"] < terms["due_at"]:
        yield Refused(RefusalCode.TIMES_OUT_OF_ORDER, _("It cannot close before it is due."), "closes_at")


def remove_extension(assignment: Assignment, member: Member, by: User) -> None:
    if assignment.extensions.filter(member=member).exists():
        with audited_change(assignment, member, by, message("site.extension-removed")):
            assignment.extensions.filter(member=member).delete()
