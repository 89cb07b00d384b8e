"""An instructor's pages for making, checking and publishing an assignment."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from grader.diagnostics import Unusable
from grader.report.stored import load_verification
from submissions.forms.assignments import STARTING_TEXTS, ExerciseForm, ExerciseUploadForm, SettingsForm
from submissions.language import current_language
from submissions.models import Assignment, ExerciseVersion, StoredVerification
from submissions.presentation.listing import listing
from submissions.services.authoring import assignments
from submissions.services.authoring.versions import create_assignment, exercise_of, stored_suite
from submissions.services.courses.access import Access
from submissions.services.errors import Refused
from submissions.services.queue.workers import missing_languages
from submissions.views.downloads import download
from submissions.views.guards import INSTRUCTORS, STAFF, enter_assignment, enter_course, form_page, posted


@form_page
def new_assignment(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    library = assignments.library()
    if (name := request.POST.get("library", "")) in library:
        return redirect("exercise", create_assignment(access.course, library[name].files, access.member.user, name).pk)
    listed = [(name, exercise.title_in(current_language()), exercise.settings) for name, exercise in library.items()]
    form = ExerciseUploadForm(posted(request), request.FILES or None)
    return _save_exercise(request, access, None, form, "setup/new_assignment.html", {"library": listed})


@form_page
def write_exercise(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    return _save_exercise(
        request, access, None, ExerciseForm(posted(request), {}, STARTING_TEXTS), "setup/edit.html", {}
    )


@form_page
def edit_exercise(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, assignment = enter_assignment(request, assignment_id, INSTRUCTORS)
    exercise = exercise_of(_chosen_version(request, assignment))
    form = ExerciseForm(posted(request), exercise.files, exercise.texts)
    return _save_exercise(request, access, assignment, form, "setup/edit.html", {})


@form_page
def upload_exercise(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, assignment = enter_assignment(request, assignment_id, INSTRUCTORS)
    form = ExerciseUploadForm(posted(request), request.FILES or None)
    return _save_exercise(request, access, assignment, form, "setup/edit.html", {})


@require_safe
def exercise(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, assignment = enter_assignment(request, assignment_id, STAFF)
    version = _chosen_version(request, assignment)
    stored = StoredVerification.objects.filter(version=version).first()
    if request.headers.get("HX-Request"):
        return HttpResponseClientRefresh() if stored else HttpResponse(status=204)
    exercise = exercise_of(version)
    context = {
        "access": access,
        "assignment": assignment,
        "version": version,
        "versions": assignment.versions.order_by("-number"),
        "verification": load_verification(stored.content) if stored else None,
        "suite": stored_suite(version),
        "listing": listing("reference.sdt", exercise.texts["reference.sdt"], ()),
        "is_public": assignments.is_public(version),
        "missing": missing_languages(exercise),
    }
    return render(request, "setup/exercise.html", context)


@require_safe
def export_exercise(request: HttpRequest, assignment_id: int) -> HttpResponse:
    _access, assignment = enter_assignment(request, assignment_id, STAFF)
    folder = slugify(assignment.title, allow_unicode=True) or "exercise"
    return download(
        f"{folder}.zip", assignments.as_zip(_chosen_version(request, assignment), folder), "application/zip"
    )


@form_page
def assignment_settings(request: HttpRequest, assignment_id: int) -> HttpResponse:
    access, assignment = enter_assignment(request, assignment_id, INSTRUCTORS)
    form = SettingsForm(posted(request), instance=Assignment.objects.get(pk=assignment.pk))
    if form.is_valid():
        assignments.change_settings(assignment, form.cleaned_data, access.member.user)
        messages.success(request, _("Saved."))
        return redirect(request.path)
    return render(request, "setup/settings.html", {"access": access, "assignment": assignment, "form": form})


@require_POST
def publish(request: HttpRequest, assignment_id: int) -> HttpResponse:
    """Publishes, withdraws or deletes."""
    access, assignment = enter_assignment(request, assignment_id, INSTRUCTORS)
    action = request.POST.get("action")
    try:
        if action == "delete":
            assignments.delete(assignment)
            return redirect(access.course)
        if action in ("publish", "withdraw"):
            assignments.set_published(assignment, action == "publish", access.member.user)
            messages.success(request, _("It is published.") if action == "publish" else _("Students no longer see it."))
    except Refused as reason:
        messages.error(request, str(reason))
    return redirect("exercise", assignment.pk)


def _save_exercise(
    request: HttpRequest,
    access: Access,
    assignment: Assignment | None,
    form: ExerciseForm | ExerciseUploadForm,
    template: str,
    context: Mapping[str, Any],
) -> HttpResponse:
    """Makes the assignment, or a new version of it; a faulty exercise goes back to the form."""
    faults: tuple[object, ...] = ()
    if form.is_valid():
        try:
            files, by = form.exercise_files(), access.member.user
            if assignment is None:
                return redirect("exercise", create_assignment(access.course, files, by).pk)
            assignments.revise(assignment, files, form.cleaned_data.get("note", ""), by)
            return redirect("exercise", assignment.pk)
        except Unusable as problem:
            faults = problem.diagnostics
    return render(
        request, template, {"access": access, "assignment": assignment, "form": form, "faults": faults, **context}
    )


def _chosen_version(request: HttpRequest, assignment: Assignment) -> ExerciseVersion:
    """The one in `?version=`, else the newest."""
    if "version" not in request.GET:
        return assignment.versions.latest("number")
    number = request.GET["version"]
    if not (number.isdecimal() and len(number) < 9):
        raise Http404
    return get_object_or_404(assignment.versions, number=int(number))
