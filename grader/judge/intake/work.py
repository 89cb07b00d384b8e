"""Picks the scheme or the program out of the files that were handed in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from grader.diagnostics import Diagnostic, Unusable, error, note
from grader.exercise.model import Exercise
from grader.exercise.settings import SCHEME
from grader.files.archive import is_litter, unpack_among
from grader.files.decode import decode
from grader.files.documents import document_text, is_document
from grader.judge.explain.outline import same_scheme
from grader.messages import message
from grader.notation.reader import Reading, read_scheme
from grader.sandbox.languages import language_of

# What a program may need beside the files that tell its language.
COMPANIONS = frozenset({".h", ".hh", ".hpp", ".hxx", ".l", ".lex"})
OWN_EXTENSIONS = (".sdt", ".sdd")
SCHEME_EXTENSIONS = (*OWN_EXTENSIONS, ".txt", ".md", ".tex", ".typ", ".docx", ".pdf", "")  # likeliest first
OTHER_ARCHIVES = frozenset({".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zip"})
BUILD_FOLDERS = frozenset(
    {"CMakeFiles", "site-packages", "node_modules"}
)  # they hold sources that are not the student's
MOST_CANDIDATES = 8
ZIPS_WITHIN_ZIPS = 2
LARGEST_PROGRAM = 2_000_000  # bytes of source
_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)', re.MULTILINE)
_PROGRAM_TEXT = re.compile(r"^[ \t]*(#include\b|import [\w.]+;?$|(public )?class \w+|def \w+\(.*\):$)", re.MULTILINE)


@dataclass(frozen=True)
class Work:
    language: str
    texts: Mapping[str, str]  # the files that are graded
    reading: Reading | None = None  # of a scheme
    notes: tuple[Diagnostic, ...] = ()


def take_submission(exercise: Exercise, files: Mapping[str, bytes]) -> Work:
    """Unusable where there is nothing that this exercise can grade."""
    files = {name: data for name, data in sorted(_opened(files).items()) if not BUILD_FOLDERS & set(name.split("/"))}
    if not files:
        raise Unusable(error("no-submission", message("judge.no-files")))
    submission = _chosen(exercise, files)
    accept = exercise.settings.accept
    if submission.language not in accept:
        names = tuple(message(f"languages.{name}") for name in accept)
        what = message("judge.not-accepted", language=message(f"languages.{submission.language}"), accepted=names)
        raise Unusable(error("language-not-accepted", what, None, message("judge.extension-decides")))
    if left_out := tuple(name for name in files if name not in submission.texts):
        what = message("judge.files-taken", taken=_listed(tuple(submission.texts)), left_out=_listed(left_out))
        return replace(submission, notes=(note("files-left-out", what),))
    return submission


def _opened(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Zips are opened until the work is in sight. One that lies beside the work is most often an older copy."""
    found = {name: data for name, data in files.items() if not is_litter(name)}
    for _ in range(ZIPS_WITHIN_ZIPS):
        if language_of(found) or any(_extension(name) in OWN_EXTENSIONS for name in found):
            break
        found = unpack_among(found)
    return found


def _chosen(exercise: Exercise, files: Mapping[str, bytes]) -> Work:
    """A program comes before a text, which is most often its report, unless only the text could be accepted."""
    accept = exercise.settings.accept
    languages = {name: language for name in files if (language := language_of([name]))}
    if language := language_of([name for name in languages if languages[name] in accept]):
        return _program(language, files)
    texts = {name: data for name, data in files.items() if name not in languages}
    if not languages:
        return _scheme(exercise, texts)
    if texts and SCHEME in accept:
        try:
            scheme = _scheme(exercise, texts)
        except Unusable:
            pass
        else:
            if scheme.reading and scheme.reading.scheme:
                return scheme
    return Work(str(language_of(list(files))), {})


def _program(language: str, files: Mapping[str, bytes]) -> Work:
    kin = {"c": ("c",), "cpp": ("c", "cpp"), "bison": ("bison", "c", "cpp"), "antlr": ("antlr", "java")}
    family = kin.get(language, (language,))
    names = [
        name for name in files if language_of([name]) in family or ("c" in family and _extension(name) in COMPANIONS)
    ]
    if sum(len(files[name]) for name in names) > LARGEST_PROGRAM:
        raise Unusable(error("too-large", message("judge.program-too-large", megabytes=LARGEST_PROGRAM // 10**6)))
    texts = {name: _text(name, files[name]) for name in names}
    included = {PurePosixPath(path).name for text in texts.values() for path in _INCLUDE.findall(text)}
    for name, data in files.items():
        if name not in texts and PurePosixPath(name).name in included and len(data) <= LARGEST_PROGRAM:
            texts[name] = _text(name, data)
    if not any(text.strip() for text in texts.values()):
        raise _empty(names[0])
    return Work(language, texts)


def _scheme(exercise: Exercise, files: Mapping[str, bytes]) -> Work:
    """The likeliest file that reads as a scheme with actions; failing that, the likeliest text."""
    names = sorted(files, key=_unlikeliness)
    if _extension(names[0]) in OWN_EXTENSIONS:
        # The student has said which file it is: a report must not stand in for it when it has a fault.
        names = [name for name in names if _extension(name) in OWN_EXTENSIONS]
    candidates, refusals = [], []
    for name in names[:MOST_CANDIDATES]:
        try:
            candidates.append(_read(exercise, name, files[name]))
        except Unusable as refusal:
            refusals.append(refusal)
    if not candidates:
        raise refusals[0]
    return max(candidates, key=lambda candidate: _promise(exercise, candidate)) if candidates[1:] else candidates[0]


def _read(exercise: Exercise, name: str, data: bytes) -> Work:
    if _extension(name) in OTHER_ARCHIVES:
        raise Unusable(error("unreadable", message("judge.other-archive", name=name)))
    text = _text(name, data)
    if not text.strip():
        raise _empty(name)
    settings = exercise.settings
    reading = read_scheme(text, form=settings.reading_form, tokens=settings.tokens, reference=exercise.reference)
    diagnostics = [replace(diagnostic, file=name) for diagnostic in reading.diagnostics]
    if reading.scheme is None and _PROGRAM_TEXT.search(text):
        diagnostics.append(note("looks-like-a-program", message("judge.looks-like-a-program"), file=name))
    return Work(SCHEME, {name: text}, Reading(reading.scheme, tuple(diagnostics)))


def _promise(exercise: Exercise, candidate: Work) -> tuple[bool, bool, bool]:
    scheme = candidate.reading.scheme if candidate.reading else None
    if scheme is None:
        (text,) = candidate.texts.values()
        return (False, bool(re.search("->|→|::=", text)), False)
    is_own_work = not (exercise.given and same_scheme(scheme, exercise.given))
    return (is_own_work and any(alternative.actions for alternative in scheme.alternatives), True, is_own_work)


def _unlikeliness(name: str) -> tuple[int, int]:
    extension = _extension(name)
    if extension not in SCHEME_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS) + 1
    elif "readme" in name.lower() and extension not in OWN_EXTENSIONS:
        rank = len(SCHEME_EXTENSIONS)
    else:
        rank = SCHEME_EXTENSIONS.index(extension)
    return rank, name.count("/")


def _text(name: str, data: bytes) -> str:
    try:
        return document_text(name, data) if is_document(name) else decode(data)
    except Unusable as unusable:
        raise Unusable(*(replace(diagnostic, file=name) for diagnostic in unusable.diagnostics)) from None


def _empty(name: str) -> Unusable:
    return Unusable(error("empty-file", message("judge.empty-file", name=name), file=name))


def _extension(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _listed(names: tuple[str, ...], most: int = 10) -> tuple[str, ...]:
    return names if len(names) <= most else (*names[:most], "…")
