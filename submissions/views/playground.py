from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from submissions.forms.playground import FIRST_TRY, PlaygroundForm
from submissions.language import current_language
from submissions.playground.experiment import Experiment
from submissions.playground.runner import ExperimentRunner
from submissions.presentation.listing import listing, not_at_a_line
from submissions.services.courses.access import Access
from submissions.services.errors import Refused
from submissions.services.grades.policy import terms_for
from submissions.services.grades.visibility import feedback_for
from submissions.services.rates import Rate
from submissions.views.guards import ANYONE, enter_course, enter_submission, form_page, posted

TRIES = Rate("playground", times=60, seconds=60)
RUNNER = ExperimentRunner(seconds=5)


@form_page
def playground(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, ANYONE)
    may_transform = access.is_staff or access.course.students_may_transform
    form = PlaygroundForm(posted(request), initial=_starting_point(request), may_transform=may_transform)
    context: dict[str, Any] = {"access": access, "form": form}
    if form.is_valid():
        try:
            context |= _tried(access, Experiment(**form.cleaned_data, language=current_language()))
        except Refused as reason:
            form.add_error(None, str(reason))
    return render(
        request, "playground/outcome.html" if request.headers.get("HX-Request") else "playground/page.html", context
    )


def _tried(access: Access, experiment: Experiment) -> dict[str, Any]:
    if not TRIES.take(access.member.user_id):
        raise Refused(_("That is more than %(times)s tries in a minute. Wait a little.") % {"times": TRIES.times})
    outcome = RUNNER.run(experiment)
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
    assignment = submission.assignment
    feedback = feedback_for(access, assignment, terms_for(assignment, submission.member), submission.grading)
    return {"scheme": feedback.read_as, "input": feedback.counterexample.input if feedback.counterexample else ""}
