"""Grace days, which several pages show beside what they are about."""

from django import template

from submissions.models import Assignment, Member
from submissions.services.courses.access import Access
from submissions.services.grades.grace import usable_on
from submissions.services.grades.grace_ledger import Ledger, ledgers
from submissions.services.grades.policy import Terms

register = template.Library()


@register.simple_tag
def grace_ledger(access: Access, member: Member | None = None) -> Ledger | None:
    """Of that member, or else of a student who is reading."""
    if not member and access.is_staff:
        return None
    (ledger,) = ledgers(access, [member or access.member])
    return ledger if ledger.days else None


@register.simple_tag
def usable_grace_days(ledger: Ledger, assignment: Assignment, terms: Terms) -> int:
    return usable_on(assignment, terms, ledger.days)
