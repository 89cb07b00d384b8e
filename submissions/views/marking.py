"""Overrides, extensions, marks, comments and requests for a regrade."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from submissions.forms.marking import CommentForm, ExtensionForm, MarkForm, OverrideForm, RegradeRequestForm, ReplyForm
from submissions.models import Submission
from submissions.services.errors import Refused
from submissions.services.grades.standings import standing_of
from submissions.services.marking import marks
from submissions.views.guards import ANYONE, STAFF, enter_question, enter_submission, form_page


@form_page
def standing(request: HttpRequest, assignment_id: int, member_id: int) -> HttpResponse:
    """One student on one question."""
    access, question = enter_question(request, assignment_id, STAFF)
    member = get_object_or_404(access.course.members.select_related("user"), pk=member_id)
    action, by = request.POST.get("action"), access.member.user
    standing = standing_of(question, member)
    override_form = OverrideForm(
        request.POST if action == "override" else None, initial=vars(standing.override) if standing.override else None
    )
    extension_form = ExtensionForm(
        request.POST if action == "extend" else None,
        instance=question.assignment.extensions.filter(member=member).first(),
    )
    if override_form.is_valid():
        marks.set_override(question, member, by=by, **override_form.cleaned_data)
    elif extension_form.is_valid():
        marks.set_extension(question.assignment, member, extension_form.cleaned_data, by)
    elif action == "remove-override":
        marks.remove_override(question, member, by)
    elif action == "remove-extension":
        marks.remove_extension(question.assignment, member, by)
    else:
        context = {
            "access": access,
            "assignment": question.assignment,
            "member": member,
            "standing": standing,
            "override_form": override_form,
            "extension_form": extension_form,
        }
        return render(request, "staff/standing.html", context)
    messages.success(request, _("Saved."))
    return redirect(request.path)


@require_POST
def comment(request: HttpRequest, submission_id: int) -> HttpResponse:
    access, submission = enter_submission(request, submission_id, STAFF)
    author = access.member.user
    return _act(request, submission, CommentForm, lambda text: submission.comments.create(author=author, text=text))


@require_POST
def mark(request: HttpRequest, submission_id: int) -> HttpResponse:
    access, submission = enter_submission(request, submission_id, STAFF)
    return _act(request, submission, MarkForm, lambda score: marks.mark_by_hand(submission, score, access.member.user))


@require_POST
def ask(request: HttpRequest, submission_id: int) -> HttpResponse:
    access, submission = enter_submission(request, submission_id, ANYONE)
    if submission.member != access.member:
        raise PermissionDenied
    return _act(request, submission, RegradeRequestForm, lambda text: marks.ask_for_regrade(submission, text))


@require_POST
def reply(request: HttpRequest, submission_id: int) -> HttpResponse:
    access, submission = enter_submission(request, submission_id, STAFF)
    return _act(request, submission, ReplyForm, lambda text: marks.answer_request(submission, text, access.member.user))


@require_POST
def try_again(request: HttpRequest, submission_id: int) -> HttpResponse:
    access, submission = enter_submission(request, submission_id, STAFF)
    marks.try_again(submission)
    messages.success(request, _("It is back in the queue."))
    return redirect("queue", access.course.pk)


def _act(request: HttpRequest, submission: Submission, kind: type[forms.Form], act: Callable[..., Any]) -> HttpResponse:
    form = kind(request.POST)
    try:
        if not form.is_valid():
            raise Refused(" ".join(str(error) for errors in form.errors.values() for error in errors))
        act(**form.cleaned_data)
        messages.success(request, _("Saved."))
    except Refused as reason:
        messages.error(request, str(reason))
    return redirect(submission)
