from collections.abc import Iterator
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from submissions.models import User
from submissions.services.accounts.login import account_named
from submissions.services.rates import Rate

FAILURES_OF_AN_ACCOUNT = Rate("login-account", times=10, seconds=300)
FAILURES_FROM_AN_ADDRESS = Rate("login-address", times=200, seconds=300)  # a whole campus may share one


def client_address(request: HttpRequest) -> str:
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    # Only the last entry is our own proxy's word.
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR"))


class LoginForm(auth.AuthenticationForm):
    username = auth.UsernameField(label=_("User name or e-mail address"), widget=forms.TextInput({"autofocus": True}))
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": _("That name and password do not match."),
    }

    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        name, address = self.cleaned_data.get("username", ""), client_address(self.request)
        account = user.username if (user := account_named(name)) else name.casefold()
        if FAILURES_FROM_AN_ADDRESS.is_spent(address) or not FAILURES_OF_AN_ACCOUNT.take(account):
            raise forms.ValidationError(_("Too many failed tries. Wait five minutes."), code="throttled")
        try:
            cleaned = super().clean()
        except forms.ValidationError:
            FAILURES_FROM_AN_ADDRESS.take(address)
            raise
        if self.user_cache:
            FAILURES_OF_AN_ACCOUNT.forget(account)
        return cleaned


class PasswordResetForm(auth.PasswordResetForm):
    def get_users(self, email: str) -> Iterator[User]:
        """Also those who have no password yet: that is how a student on a roster gets one."""
        return iter(User.objects.filter(email__iexact=email, is_active=True))


class JoinForm(forms.Form):
    student_number = forms.CharField(label=_("Student number"), max_length=64, required=False)


class SignUpForm(JoinForm, auth.UserCreationForm):  # type: ignore[type-arg]
    name = forms.CharField(label=_("Name"), max_length=200)

    class Meta:
        model = User
        fields = ["name", "student_number", "username", "email"]
        labels = {"username": _("User name"), "email": _("E-mail address")}
        help_texts = {"username": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs["autofocus"] = False  # it is not the first field here

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if email and User.objects.filter(email__iexact=email).exists():
            raise forms.ValidationError(_("An account already has that address. Log in, or reset its password."))
        return email

    def clean_username(self) -> str:
        username: str = super().clean_username()
        if account_named(username):  # it would take over another account's e-mail address as a login
            raise forms.ValidationError(_("That user name is taken."))
        return username
