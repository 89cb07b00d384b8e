"""The answers that a document holds, for a student to pick from before one is graded."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from grader.diagnostics import Diagnostic, Severity, Unusable
from grader.exercise.languages import SCHEME
from grader.exercise.model import Exercise
from grader.exercise.settings import COMPUTED
from grader.judge.answers.scheme.choosing import Contender, chosen_among, contenders_in
from grader.judge.answers.scheme.doubts import doubts_about
from grader.judge.intake.choice import choose_language
from grader.judge.intake.clues import Clues
from grader.judge.intake.files import OWN_EXTENSIONS, unpacked
from grader.judge.intake.schemes import DOCUMENT_EXTENSIONS, scheme_file, scheme_files
from grader.notation.candidates.cutting import texts_of
from grader.notation.printer import normal_form
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of
from grader.suite.model import Case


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
    page_count: int  # of a PDF; else 0


def document_among(exercise: Exercise, files: Mapping[str, bytes]) -> bool:
    """Whether the work may be in a document, going by the files' names alone."""
    try:
        names = list(unpacked(files))
    except Unusable:
        return False
    accept = exercise.settings.accept
    if (
        exercise.settings.ask in COMPUTED
        or SCHEME not in accept
        or any(language_of([name]) in accept for name in names)
    ):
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
    contenders = contenders_in(exercise, scheme_files(exercise, files), Clues.of(shown, label))
    chosen = chosen_among(contenders)
    file = chosen.file
    if not file.is_document:
        return None
    offered = [each for each in contenders if each is chosen or (each.file is file and _is_offered(each))]
    offered.sort(key=_first_and_last)
    extracts, page_count = tuple(map(_extract, offered)), len(file.pages) * (extension(file.name) == ".pdf")
    return Extracts(file.name, files[file.name], file.text, extracts, offered.index(chosen), page_count)


def extract_of(exercise: Exercise, shown: Sequence[Case], files: Mapping[str, bytes]) -> tuple[str, Extract]:
    """The scheme that grading would take out of any files, and its file's name. Unusable where there is no text."""
    chosen = chosen_among(contenders_in(exercise, scheme_files(exercise, files), Clues.of(shown)))
    return chosen.file.name, _extract(chosen)


def check_text(exercise: Exercise, shown: Sequence[Case], text: str) -> tuple[str, tuple[Diagnostic, ...]]:
    """How a confirmed text would be read, with its errors and doubts."""
    return _checked(_alone(exercise, Clues.of(shown), text))


def _is_offered(contender: Contender) -> bool:
    """A production that is only quoted is no answer."""
    candidate = contender.read.candidate
    return not candidate.is_spare and (candidate.is_whole or bool(candidate.label) or contender.parses)


def _first_and_last(contender: Contender) -> tuple[int, int]:
    own = contender.read.candidate.stated
    return min(own), max(own)


def _extract(contender: Contender) -> Extract:
    text, alone = next(_readings_alone(contender))
    read_as, diagnostics = _checked(alone)
    first, last = _first_and_last(contender)
    return Extract(contender.label, text, _pages(contender, first, last), (first, last), read_as, diagnostics)


def _readings_alone(contender: Contender) -> Iterator[tuple[str, Contender]]:
    """The texts that read alone as the candidate does in its file, the shortest first."""
    scheme = contender.scheme
    texts = [*texts_of(contender.read.candidate, contender.file.text), *([normal_form(scheme)] if scheme else [])]
    for text in texts:
        alone = _alone(contender.exercise, contender.clues, text, contender.file.name)
        if text is texts[-1] or (alone.scheme == scheme and _errors(alone) == _errors(contender)):
            yield text, alone


def _alone(exercise: Exercise, clues: Clues, text: str, name: str = "") -> Contender:
    """Under a document's name, it is doubted as that document would be."""
    file = scheme_file(exercise, name, (text,))
    return chosen_among(contenders_in(exercise, [file], Clues(clues.examples, clues.probes)))


def _errors(contender: Contender) -> list[str]:
    return [each.message.id for each in contender.read.reading.diagnostics if each.severity is Severity.ERROR]


def _checked(contender: Contender) -> tuple[str, tuple[Diagnostic, ...]]:
    reading = contender.read.reading
    errors = (each for each in reading.diagnostics if each.severity is Severity.ERROR)
    doubts = () if contender.passes_all and contender.clues.examples else doubts_about(contender)
    return normal_form(reading.scheme) if reading.scheme else "", (*errors, *doubts)


def _pages(contender: Contender, first: int, last: int) -> tuple[int, ...]:
    if extension(contender.file.name) != ".pdf":
        return ()
    ends = list(accumulate(page.count("\n") for page in contender.file.pages))
    spans = enumerate(zip([0, *ends], ends, strict=False), 1)
    return tuple(number for number, (before, end) in spans if before < last and end >= first)
