"""What people read in an exercise, and no grade depends on: statements, titles, pictures, starter files, the answer."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath

from grader.diagnostics import Unusable
from grader.exercise.model import CHINESE_STATEMENT_FILE, STATEMENT_FILE, Exercise
from grader.exercise.settings_file import SETTINGS_FILE
from grader.files.decode import decode
from grader.notation.candidates.labels import label_in_title

ANSWER_FILE, CHINESE_ANSWER_FILE = "answer.md", "answer.zh.md"
STATEMENTS, ANSWERS = (STATEMENT_FILE, CHINESE_STATEMENT_FILE), (ANSWER_FILE, CHINESE_ANSWER_FILE)
SOLUTIONS = "solutions/"
PICTURE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}


def picture_type(path: str) -> str | None:
    return PICTURE_TYPES.get(PurePosixPath(path).suffix.lower())


def text_of(files: Mapping[str, bytes], path: str) -> str:
    """Empty where the file is missing, or is no text."""
    with suppress(Unusable):
        return decode(files.get(path, b""))
    return ""


def text_in(files: Mapping[str, bytes], paths: tuple[str, str], language: str) -> str:
    """The statement or the answer, in the other language where this one is missing."""
    english, chinese = (text_of(files, path) for path in paths)
    return (chinese or english) if language.startswith("zh") else (english or chinese)


def starter_paths(files: Mapping[str, bytes], starter: str | None) -> list[str]:
    if starter is None:
        return []
    return [path for path in sorted(files) if PurePosixPath(path).is_relative_to(starter.replace("\\", "/"))]


def grade_alike(one: Exercise, other: Exercise) -> bool:
    return _bearing_on_grades(one) == _bearing_on_grades(other)


def solutions_of(exercise: Exercise) -> dict[str, bytes]:
    return {path: content for path, content in exercise.files.items() if path.startswith(SOLUTIONS)}


def _bearing_on_grades(exercise: Exercise) -> tuple[object, ...]:
    """A file or a key bears on grades unless it is known not to."""
    settings, files = exercise.settings, exercise.files
    starter = set(starter_paths(files, settings.starter)) - exercise.texts.keys()
    aside = {SETTINGS_FILE, *STATEMENTS, *ANSWERS, *starter, *solutions_of(exercise)}
    return (
        settings.model_dump_json(exclude={"title", "title_zh", "starter"}, exclude_unset=True),
        # A title such as "Exercise 5.2" helps to pick the answer out of a document.
        {label_in_title(title) for title in (settings.title, settings.title_zh)} - {""},
        {path: exercise.texts.get(path, files[path]) for path in files.keys() - aside if not picture_type(path)},
        # A program may open any file that lies beside it.
        [program and (program.sources, program.data) for program in (exercise.model, exercise.checker)],
        exercise.tests,
    )
