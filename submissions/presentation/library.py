"""The library as its page lists it."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from grader.exercise.languages import ACCEPTABLE, SCHEME
from grader.exercise.library import LIBRARY
from grader.exercise.model import GIVEN_FILE, title_in
from grader.exercise.settings import TRANSLATOR, Settings
from submissions.language import current_language
from submissions.presentation.wording import ASK_NAMES, LANGUAGE_NAMES
from submissions.services.authoring.library import library_settings

GROUPS = {
    "values": _("Values"),
    "notations": _("Notations and trees"),
    "types": _("Types"),
    "code": _("Intermediate code"),
    "rewriting": _("Rewriting a given scheme"),
    "labs": _("Programming labs"),
    **{ask: name for ask, name in ASK_NAMES.items() if ask != TRANSLATOR},
}
# Those whose subject their settings do not tell.
SUBJECTS = {
    "notations": ("infix-to-postfix", "infix-to-prefix", "syntax-trees", "expression-dags", "csv-rows"),
    "types": ("c-declarations", "pascal-declarations", "array-types", "type-checking", "type-coercion"),
}


@dataclass(frozen=True)
class LibraryEntry:
    name: str
    title: str
    example: str
    takes: str


def grouped_exercises() -> list[tuple[Any, list[LibraryEntry]]]:
    groups: dict[str, list[LibraryEntry]] = {key: [] for key in GROUPS}
    for name, settings in library_settings().items():
        example = next(iter(settings.examples), settings.input.fixed or "")
        entry = LibraryEntry(name, title_in(settings, current_language()), example, what_it_takes(settings))
        groups[_group(name, settings)].append(entry)
    return [(GROUPS[key], entries) for key, entries in groups.items() if entries]


def what_it_takes(settings: Settings) -> str:
    if settings.ask != TRANSLATOR:
        return str(ASK_NAMES[settings.ask])
    programs = [str(LANGUAGE_NAMES[language]) for language in settings.accept if language != SCHEME]
    if set(settings.accept) == set(ACCEPTABLE):
        return str(_("Schemes and programs"))
    if not programs:
        return str(_("Schemes only"))
    label = _("Schemes, and programs in %(languages)s") if SCHEME in settings.accept else _("Programs in %(languages)s")
    return str(label % {"languages": ", ".join(programs)})


def _group(name: str, settings: Settings) -> str:
    if settings.ask != TRANSLATOR:
        return settings.ask
    if settings.starter:
        return "labs"
    if settings.compare == "execution":
        return "code"
    if (LIBRARY / name / GIVEN_FILE).exists() and not settings.extends_given:
        return "rewriting"
    return next((subject for subject, names in SUBJECTS.items() if name in names), "values")
