from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from submissions.child_processes.process import Busy, ChildProcess, Failed, TooSlow
from submissions.forms.playground import FIRST_TRY, PlaygroundForm
from submissions.language import current_language
from submissions.playground.experiment import Experiment, run_experiment
from submissions.presentation.listing import listing, not_at_a_line
from submissions.services.courses.access import Access
from submissions.services.grades.policy import terms_for
from submissions.services.grades.visibility import feedback_for
from submissions.services.rates import Rate
from submissions.views.guards import ANYONE, enter_course, enter_submission, form_page, posted

TRIES = Rate("playground", times=60, seconds=60)
RUNNER = ChildProcess(run_experiment, seconds=5, places=2)


@form_page
def playground(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, ANYONE)
    may_transform = access.is_staff or access.course.students_may_transform
    form = PlaygroundForm(posted(request), initial=_starting_point(request), may_transform=may_transform)
    context: dict[str, Any] = {"access": access, "form": form}
    if form.is_valid():
        context |= _tried(access, form)
    return render(
        request, "playground/outcome.html" if request.headers.get("HX-Request") else "playground/page.html", context
    )


def _tried(access: Access, form: PlaygroundForm) -> dict[str, Any]:
    """What the page shows of a try. If there is nothing, the form says why."""
    if not TRIES.take(access.member.user_id):
        reason = _("That is more than %(times)s tries in a minute. Wait a little.") % {"times": TRIES.times}
    else:
        try:
            return _run(Experiment(**form.cleaned_data, language=current_language()))
        except Busy:
            reason = _("The playground is busy. Try again in a moment.")
        except TooSlow:
            reason = _("That takes too long for the playground. Try a shorter input or a smaller scheme.")
        except Failed:
            reason = _("The playground could not run that. The fault is ours, not your scheme's.")
    form.add_error(None, reason)
    return {}


def _run(experiment: Experiment) -> dict[str, Any]:
    outcome = RUNNER.call(experiment)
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
