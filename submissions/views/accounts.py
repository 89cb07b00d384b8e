from typing import Any

from django.conf import settings
from django.contrib import auth as sessions
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from submissions.forms.accounts import JoinForm, LoginForm, PasswordResetForm, SignUpForm, client_address
from submissions.services.accounts.links import LINK_TOKENS
from submissions.services.courses.joining import course_with_code
from submissions.services.courses.joining import join as join_course
from submissions.services.errors import Refused
from submissions.services.rates import Rate
from submissions.views.guards import form_page, posted, user_of

RESET_MAILS = Rate("reset-mail", times=3, seconds=3600)
RESETS_FROM_AN_ADDRESS = Rate("reset-address", times=600, seconds=3600)
WRONG_CODES = Rate("join-code", times=100, seconds=600)
SIGN_UPS = Rate("sign-up", times=1000, seconds=3600)


class ResetPassword(SuccessMessageMixin, auth.PasswordResetView):  # type: ignore[type-arg]
    form_class = PasswordResetForm
    token_generator = LINK_TOKENS
    template_name = "accounts/reset_password.html"
    email_template_name = "accounts/reset_mail.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("login")
    success_message = _("If an account has that address, a link is on its way to it.")

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=bool(settings.EMAIL_HOST), **more)

    def form_valid(self, form: Any) -> HttpResponse:
        allowed = RESETS_FROM_AN_ADDRESS.take(client_address(self.request))
        if settings.EMAIL_HOST and allowed and RESET_MAILS.take(form.cleaned_data["email"].casefold()):
            return super().form_valid(form)
        form.add_error(None, _("No more mail can be sent to that address just now. Ask your instructor for a link."))
        return self.form_invalid(form)


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):  # type: ignore[type-arg]
    template_name = "accounts/change_password.html"
    success_url = reverse_lazy("home")
    success_message = _("Your password is changed.")


login = auth.LoginView.as_view(
    template_name="accounts/login.html", form_class=LoginForm, redirect_authenticated_user=True
)
logout = auth.LogoutView.as_view()
reset_password = ResetPassword.as_view()
change_password = ChangePassword.as_view()
set_password = auth.PasswordResetConfirmView.as_view(
    template_name="accounts/set_password.html",
    token_generator=LINK_TOKENS,
    post_reset_login=True,
    success_url=reverse_lazy("home"),
)


@login_not_required
@form_page
def join(request: HttpRequest) -> HttpResponse:
    """The course's invitation link is this page with `?code=`."""
    code, address = request.GET.get("code", ""), client_address(request)
    course = None if WRONG_CODES.is_spent(address) else course_with_code(code)
    if course is None:
        if code:
            WRONG_CODES.take(address)
        return render(request, "accounts/code.html", {"code": code})
    form = (JoinForm if request.user.is_authenticated else SignUpForm)(posted(request))
    if form.is_valid():
        try:
            if not SIGN_UPS.take(course.pk):
                raise Refused(_("Too many people have joined this course within the hour. Try again later."))
            with transaction.atomic():
                joining = form.save() if isinstance(form, SignUpForm) else user_of(request)
                join_course(course, joining, form.cleaned_data["student_number"])
            sessions.login(request, joining)
            return redirect(course)
        except Refused as reason:
            form.add_error(None, str(reason))
        except IntegrityError:  # the same name signed up while this password was being hashed
            form.add_error(None, _("That user name is taken."))
    return render(request, "accounts/join.html", {"course": course, "form": form})
