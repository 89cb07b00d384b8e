"""The exercises that come with Attrigrade. Reading a lab's reference is slow, so none is read without need."""

import re
from dataclasses import replace
from functools import cache

from grader.exercise.library import LIBRARY, SHEETS, library_names
from grader.exercise.model import NO_REFERENCE, REFERENCE_FILE, exercise_files, find_exercise, load_exercise
from grader.exercise.settings import Settings
from grader.exercise.settings_file import SETTINGS_FILE, read_settings
from grader.exercise.sheet import Sheet, load_sheet
from grader.files.archive import read_path
from grader.notation.scheme import Scheme
from submissions.models import ExerciseVersion
from submissions.services.authoring.credit import with_default_credit
from submissions.services.authoring.versions import exercise_of

_HEAD = re.compile(r"(?m)^(\w+) *->")


@cache
def library_settings() -> dict[str, Settings]:
    return {name: read_settings(_text(name, SETTINGS_FILE)) for name in library_names()}


def library_files(name: str) -> dict[str, bytes]:
    return exercise_files(LIBRARY / name)


@cache
def library_sheet(name: str) -> Sheet:
    """With the credit that its exercises get when they are taken one by one."""
    sheet = load_sheet(read_path(SHEETS / name))
    questions = (
        replace(each, exercise=load_exercise(with_default_credit(each.exercise.files))) for each in sheet.questions
    )
    return replace(sheet, questions=tuple(questions))


def is_public(version: ExerciseVersion) -> bool:
    """Whether its reference is a library exercise's, whose solutions anyone can read."""
    reference = exercise_of(version).reference
    return reference is not NO_REFERENCE and any(reference == _reference(name) for name in names_like(reference))


def names_like(reference: Scheme) -> list[str]:
    """The library's exercises that have no head which the reference lacks."""
    heads = reference.grammar.alternatives.keys()
    referenced = (name for name in library_names() if (LIBRARY / name / REFERENCE_FILE).exists())
    return [name for name in referenced if heads >= set(_HEAD.findall(_text(name, REFERENCE_FILE)))]


@cache
def _reference(name: str) -> Scheme:
    return find_exercise(LIBRARY / name).reference


def _text(name: str, file: str) -> str:
    return (LIBRARY / name / file).read_text("utf-8")
