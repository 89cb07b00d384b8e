"""How a question gives partial credit. It is a key of exercise.toml, so an exported exercise scores as on the site."""

from collections.abc import Mapping

import tomlkit
from django.db import transaction
from django.utils.translation import gettext as _

from grader.exercise.model import Exercise, load_exercise
from grader.exercise.settings import BY_RULES, CREDITS, TRANSLATOR
from grader.exercise.settings_file import SETTINGS_FILE
from submissions.models import ExerciseVersion, StoredSuite, User
from submissions.services.authoring.versions import exercise_of, remake
from submissions.services.courses.access import INSTRUCTORS, require_role
from submissions.services.errors import RefusalCode, Refused
from submissions.services.locks import lock_question

USUAL_CREDIT = BY_RULES  # of a question that is made on the site


def with_default_credit(files: Mapping[str, bytes], credit: str = USUAL_CREDIT) -> Mapping[str, bytes]:
    """The files with that credit, unless they name their own. Raises Unusable for a faulty exercise."""
    exercise = load_exercise(files)
    is_settled = "credit" in exercise.settings.model_fields_set or exercise.settings.ask != TRANSLATOR
    return files if is_settled else _files_with(exercise, credit)


@transaction.atomic
def change_credit(version: ExerciseVersion, credit: str, by: User | None) -> ExerciseVersion:
    """A version that differs from this one in its credit alone. Asking twice makes only one."""
    require_role(by, version.question.assignment.course_id, INSTRUCTORS)
    if credit not in CREDITS:
        raise Refused(RefusalCode.INVALID, _("There is no such kind of credit."), "credit")
    question = lock_question(version.question)
    files = _files_with(exercise_of(version), credit)
    for existing in (version, question.versions.latest("number")):
        if exercise_of(existing).files == files:
            return existing
    changed = remake(question, files, _("Credit by rules") if credit == BY_RULES else _("Credit by cases"), by)
    # This release might draw other cases than the one that made these, and the regrade would mix the two changes.
    if suite := StoredSuite.objects.filter(version=version.original_id).first():
        StoredSuite.objects.create(version=changed, content=suite.content)
    return changed


def _files_with(exercise: Exercise, credit: str) -> Mapping[str, bytes]:
    """The instructor's comments and layout stay."""
    if exercise.settings.credit == credit:
        return exercise.files
    document = tomlkit.parse(exercise.texts[SETTINGS_FILE].rstrip() + "\n")
    document["credit"] = credit
    return {**exercise.files, SETTINGS_FILE: tomlkit.dumps(document).encode()}
