"""The page where a student reads an assignment and hands it in."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grader.sandbox.languages import language_of
from grader.suite.model import Pool
from submissions.forms.submit import AnswerForm, ConfirmForm, HandwrittenForm
from submissions.language import current_language
from submissions.models import Draft, Question
from submissions.models.work import graded_files_of
from submissions.presentation.listing import texts_of
from submissions.services.authoring.versions import exercise_of, stored_suite
from submissions.services.courses.access import Access
from submissions.services.errors import Refused
from submissions.services.grades.standings import Standing, standing_of
from submissions.services.grades.visibility import visible_standing
from submissions.services.queue.workers import missing_languages, offered_languages
from submissions.services.rates import Rate
from submissions.services.submitting import drafts
from submissions.services.submitting.submit import submit, why_not_submit
from submissions.views.guards import ANYONE, enter_assignment, enter_question, form_page

# For each person, never for an address or the site, so that a whole class at its deadline does not meet it.
UPLOADS = Rate("upload", times=settings.UPLOADS_A_MINUTE, seconds=60)


@form_page
def assignment(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, question = enter_question(request, assignment_id, ANYONE)
    if request.method != "POST":
        return _page(request, access, question)
    form = AnswerForm(request.POST, request.FILES, languages=offered_languages(exercise_of(question.version_in_force)))
    if form.is_valid():
        upload = form.upload()
        (name, content), *others = upload.files.items()
        try:
            _count_upload(access)
            if drafts.needs_confirming(name) and not others:
                return redirect("confirm", assignment_id, drafts.create_draft(access, question, name, content).pk)
            return redirect(submit(access, question, upload))
        except Refused as reason:
            form.add_error(None, str(reason))
    return _page(request, access, question, form=form)


@require_POST
def handwritten(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, question = enter_question(request, assignment_id, ANYONE)
    if not question.assignment.accepts_handwritten:
        raise Http404
    form = HandwrittenForm(request.POST, request.FILES, prefix="handwritten")
    if form.is_valid():
        try:
            _count_upload(access)
            return redirect(submit(access, question, form.upload()))
        except Refused as reason:
            form.add_error(None, str(reason))
    return _page(request, access, question, handwritten_form=form)


@form_page
def confirm(request: HttpRequest, assignment_id: int, draft_id: int) -> HttpResponse:
    access, assignment = enter_assignment(request, assignment_id, ANYONE)
    draft = get_object_or_404(Draft, pk=draft_id, question__assignment=assignment, member=access.member)
    form = ConfirmForm(request.POST or None, initial={"text": draft.text})
    if form.is_valid():
        try:
            _count_upload(access)
            return redirect(submit(access, draft.question, drafts.confirmed(draft, form.cleaned_data["text"])))
        except Refused as reason:
            form.add_error(None, str(reason))
    return render(request, "confirm.html", {"access": access, "assignment": assignment, "draft": draft, "form": form})


def _count_upload(access: Access) -> None:
    if not UPLOADS.take(access.member.user_id):
        raise Refused(_("That is more than %(times)s uploads in a minute. Wait a little.") % {"times": UPLOADS.times})


def _page(request: HttpRequest, access: Access, question: Question, **bound_forms: Any) -> HttpResponse:
    exercise = exercise_of(question.version_in_force)
    suite = stored_suite(question.version_in_force)
    standing = standing_of(question, access.member)
    languages = offered_languages(exercise)
    context = {
        "access": access,
        "assignment": question.assignment,
        "statement": exercise.statement_in(current_language()),
        "given": texts_of({path: content for path, content in exercise.files.items() if path == "given.sdt"}),
        "settings": exercise.settings,
        "examples": [case for case in suite.cases if case.pool == Pool.EXAMPLE] if suite else [],
        "languages": languages,
        "takes_programs": set(languages) - {"scheme"},
        "missing": missing_languages(exercise) if access.is_staff else {},
        "standing": visible_standing(access, question.assignment, standing),
        "draft": drafts.unconfirmed(question, access.member),
        "refusal": why_not_submit(access, question.assignment, standing, timezone.now()),
        "form": AnswerForm(initial=_last_typed(standing), languages=languages),
        "handwritten_form": HandwrittenForm(prefix="handwritten"),
    }
    return render(request, "assignment.html", context | bound_forms, status=400 if bound_forms else 200)


def _last_typed(standing: Standing) -> dict[str, str]:
    """The last attempt, for the editor, where it was a single text."""
    typed = (attempt for attempt in standing.attempts if not attempt.handwritten)
    last = max(typed, key=lambda attempt: attempt.number, default=None)
    texts = texts_of(graded_files_of(last.submission_id)) if last else {}
    if len(texts) != 1:
        return {}
    ((name, text),) = texts.items()
    return {"text": text, "language": language_of([name]) or "scheme"}
