"""Picks the files that may hold the scheme out of those that were handed in, and cuts each into candidates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from grader.diagnostics import Unusable, error
from grader.exercise.model import Exercise
from grader.files.documents import REBUILT_EXTENSIONS
from grader.judge.intake.files import OWN_EXTENSIONS, empty_file, pages_of
from grader.messages import message
from grader.notation.reader import CandidateReading, read_candidates
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of

DOCUMENT_EXTENSIONS = (".md", ".markdown", ".tex", ".typ", ".org", ".rst", ".html", ".htm", *REBUILT_EXTENSIONS)
SCHEME_EXTENSIONS = (*OWN_EXTENSIONS, ".txt", *DOCUMENT_EXTENSIONS, "")  # likeliest first
OTHER_ARCHIVES = frozenset({".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zip"})
MOST_FILES = 8
_A_DRAFT = re.compile(r"(?i)(?<![a-z])(?:old|draft|bak|backup)(?![a-z])|旧|草稿|备份")
_PROGRAM_TEXT = re.compile(r"^[ \t]*(#include\b|import [\w.]+;?$|(public )?class \w+|def \w+\(.*\):$)", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class SchemeFile:
    name: str
    pages: tuple[str, ...]  # one, unless it is a PDF
    candidates: tuple[CandidateReading, ...]

    def is_likelier_than(self, other: "SchemeFile") -> bool:
        """To hold the answer, going by their names."""
        own, others = _unlikeliness(self.name), _unlikeliness(other.name)
        if own != others:
            return own < others
        return self.is_only_a_scheme and other.is_only_a_scheme and self.name < other.name

    @property
    def text(self) -> str:
        return self.candidates[0].text

    @property
    def is_document(self) -> bool:
        return extension(original_name(self.name)) in DOCUMENT_EXTENSIONS

    @property
    def is_only_a_scheme(self) -> bool:
        return extension(self.name) in OWN_EXTENSIONS

    @property
    def is_rebuilt(self) -> bool:
        return extension(original_name(self.name)) in REBUILT_EXTENSIONS

    @property
    def looks_like_a_program(self) -> bool:
        return bool(_PROGRAM_TEXT.search(self.text))


def scheme_files(exercise: Exercise, files: Mapping[str, bytes]) -> list[SchemeFile]:
    """Those that have text, the likeliest first. Unusable if none has."""
    names = sorted((name for name in files if not language_of([name])), key=_unlikeliness)
    # Where the student has said which file it is, a report must not stand in for it when it has a fault.
    names = [name for name in names if extension(name) in OWN_EXTENSIONS] or names
    found, refusals = [], []
    for name in names[:MOST_FILES]:
        try:
            found.append(scheme_file(exercise, name, _pages(name, files[name])))
        except Unusable as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0] if refusals else Unusable(error("no-submission", message("judge.no-files")))
    return found


def scheme_file(exercise: Exercise, name: str, pages: tuple[str, ...]) -> SchemeFile:
    return SchemeFile(name, pages, candidates_in(exercise, "".join(pages)))


def candidates_in(exercise: Exercise, text: str) -> tuple[CandidateReading, ...]:
    settings = exercise.settings
    return read_candidates(text, settings.reading_form, settings.tokens, exercise.reference, exercise.extended)


def original_name(name: str) -> str:
    """The text that was cut out of `a.pdf` is called `a.pdf.txt`, and is no more to be trusted than the PDF."""
    return name.removesuffix(".txt") if extension(name.removesuffix(".txt")) in REBUILT_EXTENSIONS else name


def _pages(name: str, data: bytes) -> tuple[str, ...]:
    if extension(name) in OTHER_ARCHIVES:
        raise Unusable(error("unreadable", message("judge.other-archive", name=name)))
    pages = pages_of(name, data)
    if not "".join(pages).strip():
        raise empty_file(name)
    return pages


def _unlikeliness(name: str) -> tuple[int, bool, int]:
    if extension(name) not in SCHEME_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS) + 1
    elif "readme" in name.lower() and extension(name) not in OWN_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS)
    else:
        rank = SCHEME_EXTENSIONS.index(extension(name))
    return rank, bool(_A_DRAFT.search(name)), name.count("/")
