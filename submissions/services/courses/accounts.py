"""Logging in, joining a course, and links that set a password."""

import unicodedata
from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from grader.messages import message
from submissions.models import Course, Member, Role, User
from submissions.models.prepared import Prepared
from submissions.services import audit
from submissions.services.errors import Refused


class AnyCaseBackend(ModelBackend):
    """Takes a user name in any letter case, or an e-mail address that only one account has."""

    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **more: Any
    ) -> Any:
        user = account_named(username or "")
        return super().authenticate(request, user.username if user else username, password)

    def get_user(self, user_id: int) -> User | None:
        user = _account.first(user_id)
        return user if self.user_can_authenticate(user) else None


@Prepared
def _account(user_id: int) -> QuerySet[User]:
    return User.objects.filter(pk=user_id)


class LinkTokens(PasswordResetTokenGenerator):
    """A link dies when its account gains powers, since whoever handed it out may not have those."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        powers = user.memberships.exclude(role=Role.STUDENT).order_by("course").values_list("course", "role")
        return f"{super()._make_hash_value(user, timestamp)}{list(powers)}{user.may_create_courses}{user.is_superuser}"


LINK_TOKENS = LinkTokens()


def account_named(name: str) -> User | None:
    name = User.normalize_username(name)
    found = list(User.objects.filter(username__iexact=name))
    if not found and "@" in name:
        found = list(User.objects.filter(email__iexact=name)[:2])
    return found[0] if len(found) == 1 else None


def course_with_code(code: str) -> Course | None:
    code = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).upper()
    return Course.objects.filter(join_code=code).first() if code else None


@transaction.atomic
def join(course: Course, user: User, student_number: str) -> Member:
    Course.objects.select_for_update(no_key=True).get(pk=course.pk)
    if member := course.members.filter(user=user).first():
        if not member.active:
            raise Refused(_("You were removed from this course. Ask the instructor to add you again."))
        return member
    if student_number and course.members.filter(student_number__iexact=student_number).exists():
        raise Refused(_("That student number is already in this course. Ask the instructor for your invitation link."))
    return course.members.create(user=user, student_number=student_number)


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
