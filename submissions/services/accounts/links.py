"""Links that set a password: an invitation, or a reset."""

from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from grader.messages import message
from submissions.models import Course, Member, Role, User
from submissions.services import audit


class LinkTokens(PasswordResetTokenGenerator):
    """A link dies when its account gains powers, since whoever handed it out may not have those."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        powers = user.memberships.exclude(role=Role.STUDENT).order_by("course").values_list("course", "role")
        return f"{super()._make_hash_value(user, timestamp)}{list(powers)}{user.may_create_courses}{user.is_superuser}"


LINK_TOKENS = LinkTokens()


def password_link(user: User) -> str:
    """The path of a page that sets the password, once."""
    id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("set-password", args=[id, LINK_TOKENS.make_token(user)])


def invitations(course: Course, by: User) -> list[tuple[Member, str]]:
    """A link for each member who has no password yet."""
    members = course.members.filter(active=True, user__password__startswith=UNUSABLE_PASSWORD_PREFIX)
    members = members.select_related("user").order_by("student_number", "pk")
    audit.record(course, by, message("site.invitations-made"))
    return [(member, password_link(member.user)) for member in members if may_hand_out_link(by, member.user)]


def may_hand_out_link(instructor: User, user: User) -> bool:
    """Whoever holds the link can enter the account, so it must open nothing that this instructor does not run."""
    if user.may_create_courses or user.is_superuser:
        return False
    own_courses = instructor.memberships.filter(role=Role.INSTRUCTOR, active=True).values("course")
    memberships = user.memberships.all()
    if not user.has_usable_password():
        # It is unclaimed and holds no work there, and a student on two rosters must get an invitation from someone.
        memberships = memberships.exclude(role=Role.STUDENT, submissions=None)
    return not memberships.exclude(course__in=own_courses).exists()
