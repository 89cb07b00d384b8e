"""What the site asks of an uploaded document. Even a small one can take very long, so these run in a child."""

import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pydantic import TypeAdapter

from grader.diagnostics import Diagnostic, Unusable
from grader.exercise.model import Exercise, load_exercise
from grader.judge.answers.scheme.extracts import Extract, check_text, extracts_from
from grader.judge.running.trials import without_programs
from grader.suite.model import Case

UNSTORABLE = re.compile(r"[\0\ud800-\udfff]")  # a PDF's font may map a glyph to half a character


@dataclass(frozen=True)
class Task:
    """The question that a document answers."""

    exercise_files: tuple[tuple[str, bytes], ...]
    shown: tuple[Case, ...]  # no hidden case is ever sent here, so none can reach a page
    label: str


@dataclass(frozen=True)
class Contents:
    """What was found in a document. Drafts store it: a new field needs a default."""

    text: str
    extracts: tuple[Extract, ...]
    chosen: int = 0
    page_count: int = 0  # of a PDF


@dataclass(frozen=True)
class Document:
    name: str
    content: bytes
    contents: Contents


@dataclass(frozen=True)
class Reading:
    """How a text is understood, and what would keep it from being graded."""

    text: str
    read_as: str
    diagnostics: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Timed:
    result: Any  # or the Unusable that was raised
    cpu_seconds: float


_CONTENTS, _READING = TypeAdapter(Contents), TypeAdapter(Reading)


def timed(work: Callable[[], Any]) -> Timed:
    started = time.process_time()
    try:
        result = work()
    except Unusable as problem:
        result = problem
    return Timed(result, time.process_time() - started)


def document_in(task: Task, files: Mapping[str, bytes]) -> Document | None:
    """None where the work is not in a document."""
    found = extracts_from(exercise_in(task.exercise_files), task.shown, files, task.label)
    if found is None:
        return None
    contents = Contents(found.text, found.extracts, found.chosen, found.page_count)
    return Document(found.name, found.content, load_contents(dump_contents(contents)))


def reading_of(task: Task, text: str) -> Reading:
    reading = Reading(text, *check_text(exercise_in(task.exercise_files), task.shown, text))
    return _READING.validate_python(storable(_READING.dump_python(reading, mode="json")))


def dump_contents(contents: Contents) -> Any:
    return storable(_CONTENTS.dump_python(contents, mode="json"))


def load_contents(stored: Any) -> Contents:
    return _CONTENTS.validate_python(stored)


def storable(value: Any) -> Any:
    """Without the characters that neither a page nor PostgreSQL can hold."""
    if isinstance(value, list):
        return [storable(item) for item in value]
    if isinstance(value, dict):
        return {key: storable(item) for key, item in value.items()}
    return UNSTORABLE.sub("", value) if isinstance(value, str) else value


@lru_cache(maxsize=8)
def exercise_in(files: tuple[tuple[str, bytes], ...]) -> Exercise:
    """Someone waits for the page, and the site's machine may have no sandbox, so no model or checker is run."""
    return without_programs(load_exercise(dict(files)))
