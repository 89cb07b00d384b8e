"""Logging in."""

from typing import Any

from django.contrib.auth import authenticate
from django.contrib.auth.backends import ModelBackend
from django.utils.translation import gettext as _

from submissions.models import User
from submissions.services.errors import RefusalCode, Refused
from submissions.services.rates import Rate

FAILURES_OF_AN_ACCOUNT = Rate("login-account", times=10, seconds=300)
FAILURES_FROM_AN_ADDRESS = Rate("login-address", times=200, seconds=300)  # a whole campus may share one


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


def check_login(name: str, password: str, address: str) -> User:
    """The account, if the password is its own. `address` is where the try came from."""
    account = named.username if (named := account_named(name)) else name.casefold()
    if FAILURES_FROM_AN_ADDRESS.is_spent(address) or not FAILURES_OF_AN_ACCOUNT.take(account):
        raise Refused(RefusalCode.TOO_OFTEN, _("Too many failed tries. Wait five minutes."))
    user = authenticate(username=name, password=password)
    if user is None:
        FAILURES_FROM_AN_ADDRESS.take(address)
        raise Refused(RefusalCode.WRONG_LOGIN, _("That name and password do not match."))
    FAILURES_OF_AN_ACCOUNT.forget(account)
    return user
