"""Logging in."""

from typing import Any

from django.contrib.auth.backends import ModelBackend

from submissions.models import User


class AnyCaseBackend(ModelBackend):
    """Takes a user name in any letter case, or an e-mail address that only one account has."""

    def authenticate(self, request: Any, username: str | None = None, password: str | None = None, **more: Any) -> Any:
        user = account_named(username or "")
        return super().authenticate(request, user.username if user else username, password)


def account_named(name: str) -> User | None:
    name = User.normalize_username(name)
    found = list(User.objects.filter(username__iexact=name))
    if not found and "@" in name:
        found = list(User.objects.filter(email__iexact=name)[:2])
    return found[0] if len(found) == 1 else None
