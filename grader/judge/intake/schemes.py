"""Picks the file that holds the scheme out of those that were handed in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from grader.analysis.outline import same_scheme
from grader.diagnostics import Diagnostic, Unusable, error, note
from grader.exercise.model import Exercise
from grader.judge.intake.files import OWN_EXTENSIONS, empty_file, text_of
from grader.messages import message
from grader.notation.reader import read_scheme
from grader.notation.scheme import Scheme
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of

SCHEME_EXTENSIONS = (*OWN_EXTENSIONS, ".txt", ".md", ".tex", ".typ", ".docx", ".pdf", "")  # likeliest first
OTHER_ARCHIVES = frozenset({".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zip"})
MOST_CANDIDATES = 8
_PROGRAM_TEXT = re.compile(r"^[ \t]*(#include\b|import [\w.]+;?$|(public )?class \w+|def \w+\(.*\):$)", re.MULTILINE)


@dataclass(frozen=True)
class SchemeFile:
    name: str
    text: str
    scheme: Scheme | None  # None where the diagnostics hold an error
    diagnostics: tuple[Diagnostic, ...]


def pick_scheme(exercise: Exercise, files: Mapping[str, bytes]) -> SchemeFile:
    """The likeliest file that reads as a scheme with actions; failing that, the likeliest text. Else Unusable."""
    names = sorted((name for name in files if not language_of([name])), key=_unlikeliness)
    # Where the student has said which file it is, a report must not stand in for it when it has a fault.
    names = [name for name in names if extension(name) in OWN_EXTENSIONS] or names
    candidates, refusals = [], []
    for name in names[:MOST_CANDIDATES]:
        try:
            candidates.append(_read(exercise, name, files[name]))
        except Unusable as refusal:
            refusals.append(refusal)
    if not candidates:
        raise refusals[0] if refusals else Unusable(error("no-submission", message("judge.no-files")))
    return max(candidates, key=lambda candidate: _promise(exercise, candidate)) if candidates[1:] else candidates[0]


def _read(exercise: Exercise, name: str, data: bytes) -> SchemeFile:
    if extension(name) in OTHER_ARCHIVES:
        raise Unusable(error("unreadable", message("judge.other-archive", name=name)))
    text = text_of(name, data)
    if not text.strip():
        raise empty_file(name)
    settings = exercise.settings
    reading = read_scheme(text, form=settings.reading_form, tokens=settings.tokens, reference=exercise.reference)
    diagnostics = [replace(diagnostic, file=name) for diagnostic in reading.diagnostics]
    if reading.scheme is None and _PROGRAM_TEXT.search(text):
        diagnostics.append(note("looks-like-a-program", message("judge.looks-like-a-program"), file=name))
    return SchemeFile(name, text, reading.scheme, tuple(diagnostics))


def _promise(exercise: Exercise, candidate: SchemeFile) -> tuple[bool, bool, bool]:
    scheme = candidate.scheme
    if scheme is None:
        return (False, bool(re.search("->|→|::=", candidate.text)), False)
    is_own_work = not (exercise.given and same_scheme(scheme, exercise.given))
    return (is_own_work and any(alternative.actions for alternative in scheme.alternatives), True, is_own_work)


def _unlikeliness(name: str) -> tuple[int, int]:
    if extension(name) not in SCHEME_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS) + 1
    elif "readme" in name.lower() and extension(name) not in OWN_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS)
    else:
        rank = SCHEME_EXTENSIONS.index(extension(name))
    return rank, name.count("/")
