from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.child_processes.experiment import Experiment
from submissions.forms.playground import FIRST_TRY, PlaygroundForm
from submissions.language import current_language
from submissions.presentation.listing import listing, not_at_a_line
from submissions.services.courses.access import ANYONE, Access
from submissions.services.grades.policy import terms_for
from submissions.services.grades.visibility import feedback_for
from submissions.services.playground import may_transform, try_out
from submissions.views.guards import enter_course, enter_submission, form_page, posted
from submissions.views.refusals import refusal_on


@form_page
def playground(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, ANYONE)
    form = PlaygroundForm(posted(request), initial=_starting_point(request), may_transform=may_transform(access))
    context: dict[str, Any] = {"access": access, "form": form}
    if form.is_valid():
        with refusal_on(form):
            context |= _tried(access, Experiment(**form.cleaned_data, language=current_language()))
    return render(
        request, "playground/outcome.html" if request.headers.get("HX-Request") else "playground/page.html", context
    )


def _tried(access: Access, experiment: Experiment) -> dict[str, Any]:
    outcome = try_out(access, experiment)
    shown = listing("scheme", experiment.scheme, outcome.diagnostics)
    return {
        "outcome": outcome,
        "faulty_lines": [line for line in shown.lines if line.diagnostics],
        "other_diagnostics": not_at_a_line(outcome.diagnostics, [shown]),
    }


def _starting_point(request: HttpRequest) -> dict[str, str]:
    """With `?submission=`, that scheme and the input on which it fails, as far as the reader may see them."""
    if "submission" not in request.GET:
        return FIRST_TRY
    if not request.GET["submission"].isdecimal():
        raise Http404
    access, submission = enter_submission(request, int(request.GET["submission"][:18]), ANYONE)
    if submission.grading is None:
        raise Http404
    assignment = submission.question.assignment
    feedback = feedback_for(access, assignment, terms_for(assignment, submission.member), submission.grading)
    return {"scheme": feedback.read_as, "input": feedback.counterexample.input if feedback.counterexample else ""}
