"""Run. Its result is swapped into the assignment's page, so that the typed text and the chosen files stay."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from submissions.forms.runs import RunForm
from submissions.presentation.listing import at_diagnostics, listings, not_at_a_line, texts_of
from submissions.services.courses.access import ANYONE
from submissions.services.runs.asking import RunState, last_run, start_run
from submissions.views.addresses import QuestionAddress
from submissions.views.guards import enter_question, form_page
from submissions.views.refusals import refusal_on

SECONDS_TO_RELOAD = 2


@form_page
def run(request: HttpRequest, at: QuestionAddress) -> HttpResponse:
    """A POST starts one. Without scripts, the form opens this as a page of its own."""
    access, question = enter_question(request, at, ANYONE)
    is_a_part, refusals = "HX-Request" in request.headers, []
    if request.method == "POST":
        form = RunForm(request.POST, request.FILES)
        if form.is_valid():
            with refusal_on(form):
                start_run(access, question, **form.cleaned_data)
                if not is_a_part:
                    return redirect("run", question)
        refusals = [text for errors in form.errors.values() for text in errors]
    state = last_run(access, question)
    if refusals and not (state and state.waiting):
        state = None  # an earlier result would pass for this one's
    context = {
        "access": access,
        "assignment": question.assignment,
        "question": question,
        "refusals": refusals,
        "run": state,
    }
    response = render(request, "run/panel.html" if is_a_part else "run/page.html", context | _diagnostics(state))
    if state and state.waiting and not is_a_part:
        response["Refresh"] = SECONDS_TO_RELOAD
    return response


def _diagnostics(state: RunState | None) -> dict[str, Any]:
    if state is None or state.trial is None:
        return {}
    diagnostics = state.trial.diagnostics
    placed = any(each.span for each in diagnostics)
    shown = at_diagnostics(listings(texts_of(state.files or {}), diagnostics)) if placed else []
    return {"listings": shown, "other_diagnostics": not_at_a_line(diagnostics, shown)}
