"""Decides whether the files hold a scheme or a program, and in which language."""

from collections.abc import Mapping

from grader.diagnostics import Unusable, error
from grader.exercise.languages import SCHEME, language_name
from grader.exercise.model import Exercise
from grader.judge.intake.data import without_inputs
from grader.judge.intake.schemes import scheme_files
from grader.messages import message
from grader.sandbox.languages import language_of


def choose_language(exercise: Exercise, files: Mapping[str, bytes]) -> str:
    """Unusable where the work is in none that the exercise accepts.

    A program comes before a text, which is most often its report, unless only the text could be accepted.
    """
    accept = exercise.settings.accept
    accepted_files = [name for name in files if language_of([name]) in accept]
    if language := language_of(without_inputs(accepted_files, files)):
        return language
    other_language = language_of(files)
    if SCHEME in accept and (other_language is None or _holds_a_scheme(exercise, files)):
        return SCHEME
    if other_language is None:
        scheme_files(exercise, files)  # an empty file or a .rar is refused as that, and not as a scheme
    accepted = tuple(map(language_name, accept))
    what = message("judge.not-accepted", language=language_name(other_language or SCHEME), accepted=accepted)
    raise Unusable(error("language-not-accepted", what, None, message("judge.extension-decides")))


def _holds_a_scheme(exercise: Exercise, files: Mapping[str, bytes]) -> bool:
    try:
        return any(each.reading.scheme for file in scheme_files(exercise, files) for each in file.candidates)
    except Unusable:
        return False
