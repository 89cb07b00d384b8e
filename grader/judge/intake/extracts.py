"""The answers that a document holds, for a student to pick from before one is graded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from grader.diagnostics import Diagnostic, Unusable
from grader.exercise.languages import SCHEME
from grader.exercise.model import Exercise
from grader.judge.intake.choice import choose_language
from grader.judge.intake.files import OWN_EXTENSIONS, unpacked
from grader.judge.intake.schemes import pick_scheme
from grader.notation.printer import normal_form
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of
from grader.suite.model import Case

DOCUMENT_EXTENSIONS = (".pdf", ".docx", ".md", ".markdown", ".tex", ".typ")


@dataclass(frozen=True)
class Extract:
    label: str  # as the student wrote it, such as 1(b); it may be empty
    text: str  # which reads alone as it does in the document
    pages: tuple[int, ...]  # of a PDF, from 1
    lines: tuple[int, int]  # the first and the last in the document's text, from 1
    read_as: str  # empty if it cannot be read
    diagnostics: tuple[Diagnostic, ...]  # its errors and doubts; their places count in `text`


@dataclass(frozen=True)
class Extracts:
    name: str
    content: bytes
    text: str
    extracts: tuple[Extract, ...]  # at least one, in the document's order
    chosen: int  # the one that grading would take


def document_among(exercise: Exercise, files: Mapping[str, bytes]) -> bool:
    """Whether the work may be in a document, going by the files' names alone."""
    try:
        names = list(unpacked(files))
    except Unusable:
        return False
    accept = exercise.settings.accept
    if SCHEME not in accept or any(language_of([name]) in accept for name in names):
        return False
    extensions = set(map(extension, names))
    return extensions.isdisjoint(OWN_EXTENSIONS) and not extensions.isdisjoint(DOCUMENT_EXTENSIONS)


def extracts_from(
    exercise: Exercise, shown: Sequence[Case], files: Mapping[str, bytes], label: str = ""
) -> Extracts | None:
    """None where the work is not in a document. Unusable where the files hold nothing to grade."""
    files = unpacked(files)
    if choose_language(exercise, files) != SCHEME:
        return None
    file = pick_scheme(exercise, files)
    if extension(file.name) not in DOCUMENT_EXTENSIONS:
        return None
    pages = (1,) if extension(file.name) == ".pdf" else ()
    read_as = normal_form(file.scheme) if file.scheme else ""
    whole = Extract("", file.text, pages, (1, len(file.text.splitlines())), read_as, file.diagnostics)
    return Extracts(file.name, files[file.name], file.text, (whole,), 0)
