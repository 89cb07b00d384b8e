"""The exercises that come with Attrigrade."""

from functools import cache

from grader.exercise.library import LIBRARY, library_names
from grader.exercise.model import Exercise, find_exercise
from submissions.models import ExerciseVersion
from submissions.services.authoring.versions import exercise_of


@cache
def library_exercises() -> dict[str, Exercise]:
    return {name: find_exercise(LIBRARY / name) for name in library_names()}


def is_public(version: ExerciseVersion) -> bool:
    """Whether its reference is a library exercise's, whose solutions anyone can read."""
    reference = exercise_of(version).reference
    return any(reference == exercise.reference for exercise in library_exercises().values())
