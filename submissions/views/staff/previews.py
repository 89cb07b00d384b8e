"""An exercise that is not stored, as its author and its students would see it."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from grader.exercise.languages import SCHEME
from grader.exercise.library import library_sheet_names
from grader.exercise.model import GIVEN_FILE, REFERENCE_FILE, Exercise, load_exercise, title_in
from grader.exercise.settings import COMPUTED, TRANSLATOR
from grader.exercise.settings_file import SETTINGS_FILE
from submissions.child_processes.preview import ExercisePreview, Unsaved
from submissions.forms.exercise_keys import settings_in
from submissions.language import current_language
from submissions.presentation.computed import solved_view, student_view
from submissions.presentation.library import what_it_takes
from submissions.presentation.listing import listing, not_at_a_line
from submissions.presentation.statements import inlined, read_prose
from submissions.services.authoring.credit import with_default_credit
from submissions.services.authoring.library import library_files, library_settings, library_sheet
from submissions.services.authoring.previews import preview
from submissions.services.authoring.wording import ANSWERS, STATEMENTS, picture_type, starter_paths, text_in, text_of
from submissions.services.courses.access import INSTRUCTORS, Access
from submissions.services.errors import Refused
from submissions.views.guards import enter_course


@require_safe
def library_exercise(request: HttpRequest, course_id: int, name: str) -> HttpResponse:
    """With `?for=`, it is offered as a further question of that assignment."""
    access = enter_course(request, course_id, INSTRUCTORS)
    if name not in library_settings() or not (wanted := request.GET.get("for", "0")).isdecimal():
        raise Http404
    sheet = get_object_or_404(access.course.assignments, pk=int(wanted[:18])) if "for" in request.GET else None
    shown = previewed(access, with_default_credit(library_files(name)))
    context = {"access": access, "name": name, "sheet": sheet, "title": shown["title"], "parts": [(None, shown)]}
    return render(request, "authoring/library_preview.html", context)


@require_safe
def library_sheet_page(request: HttpRequest, course_id: int, sheet_name: str) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    if sheet_name not in library_sheet_names():
        raise Http404
    sheet = library_sheet(sheet_name)
    parts = [(asked, previewed(access, asked.exercise.files)) for asked in sheet.questions]
    context = {"access": access, "sheet_name": sheet_name, "title": sheet.title_in(current_language()), "parts": parts}
    return render(request, "authoring/library_preview.html", context)


def previewed(access: Access, files: Mapping[str, bytes], own_input: str = "") -> dict[str, Any]:
    """For the templates in authoring/. The texts are shown even while the reference or the settings have a fault."""
    try:
        made, refusal = preview(access, Unsaved(files, own_input)), None
    except Refused as refused:
        made, refusal = ExercisePreview(), refused
    language, settings = current_language(), settings_in(text_of(files, SETTINGS_FILE))
    listings = [
        listing(path, text_of(files, path), [each for each in made.diagnostics if each.file == path])
        for path in (REFERENCE_FILE, SETTINGS_FILE)
    ]
    languages = settings.accept if settings and settings.ask == TRANSLATOR else ()
    statement, answer = (read_prose(text_in(files, paths, language)) for paths in (STATEMENTS, ANSWERS))
    return {
        "made": made,
        "refusal": refusal,
        "faulty": [(each.name, lines) for each in listings if (lines := [x for x in each.lines if x.diagnostics])],
        "other_diagnostics": not_at_a_line(made.diagnostics, listings),
        "warnings": list(_warnings(files, starter_paths(files, settings.starter) if settings else [])),
        "settings": settings,
        "title": title_in(settings, language) if settings else "",
        "takes": what_it_takes(settings) if settings else "",
        "languages": languages,
        "takes_programs": set(languages) - {SCHEME},
        "statement": statement.html(inlined(files)),
        "given": {GIVEN_FILE: text_of(files, GIVEN_FILE)} if GIVEN_FILE in files else {},
        "answer": answer.html(inlined(files)),
        "reference": text_of(files, REFERENCE_FILE),
        "computed": None if made.asked_input is None else _asked(load_exercise(files), made.asked_input),
        "is_computed": settings and settings.ask in COMPUTED,
    }


def _asked(exercise: Exercise, text: str) -> dict[str, str]:
    return {"scheme": student_view(exercise, text), "solution": solved_view(exercise, text)}


def _warnings(files: Mapping[str, bytes], starter: list[str]) -> Iterator[str]:
    texts = [read_prose(text_of(files, path)) for path in (*STATEMENTS, *ANSWERS)]
    named = {path for text in texts for path in text.pictures}
    pictures = set(filter(picture_type, files))
    for formula, why in {formula: why for text in texts for formula, why in text.faulty_formulas.items()}.items():
        yield _("The formula `%(formula)s` is shown as typed: %(why)s") % {"formula": formula[:80], "why": why[:120]}
    for path in sorted(named - pictures):
        yield _("The exercise has no picture `%(name)s`. Add it, since none is fetched from elsewhere.") % {
            "name": path[:80]
        }
    for path in sorted(pictures - named - set(starter)):
        yield _("No text shows `%(name)s`. To show it, write `![what it shows](%(name)s)`.") % {"name": path}
