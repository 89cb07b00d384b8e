"""A sheet: a folder whose sheet.toml lists questions, each with its exercise. docs/sheets.md describes it."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationError
from pydantic_core import ErrorDetails

from grader.diagnostics import Diagnostic, Span, Unusable, error
from grader.exercise.library import LIBRARY, SHEETS, library_names, library_sheet_names
from grader.exercise.model import Exercise, load_exercise
from grader.exercise.settings import MARKED, Listed, TomlTable, Words
from grader.exercise.settings_file import SETTINGS_FILE, explained, span_of, suggestion, syntax_fault
from grader.files.archive import is_zip, read_path
from grader.files.decode import decode
from grader.messages import Message, message
from grader.spelling import POSSIBLE, did_you_mean

SHEET_FILE = "sheet.toml"
INVALID_SHEET = "invalid-sheet"
MOST_QUESTIONS, LONGEST_LABEL, MOST_POINTS = 50, 32, 99_999
_QUESTION_TABLE = re.compile(r"^[ \t]*\[\[[ \t]*question[ \t]*\]\]", re.MULTILINE)


class QuestionSettings(TomlTable):
    label: Annotated[Words, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
    exercise: Words
    points: float = Field(ge=0, le=MOST_POINTS)
    marker_points: float = Field(default=0, ge=0, le=MOST_POINTS)


class SheetSettings(TomlTable):
    title: Words
    title_zh: str = ""
    question: Annotated[tuple[QuestionSettings, ...], Listed] = ()


@dataclass(frozen=True)
class SheetQuestion:
    label: str
    exercise: Exercise
    points: float
    marker_points: float = 0  # those of its points that a marker gives
    library_name: str = ""  # if the exercise is the library's
    folder: str = ""  # or else where it lies in the sheet

    @property
    def name(self) -> str:
        return self.folder or self.library_name

    @property
    def is_marked(self) -> bool:
        return self.exercise.settings.ask == MARKED


@dataclass(frozen=True)
class Sheet:
    title: str
    title_zh: str
    questions: tuple[SheetQuestion, ...]
    files: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)  # those it was loaded from

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions)

    def title_in(self, language: str) -> str:
        return (language.lower().startswith("zh") and self.title_zh) or self.title


def find_sheet(name_or_path: str | Path) -> Sheet:
    files = sheet_files(name_or_path)
    if files is None:
        name = str(name_or_path)
        raise Unusable(_fault(message("sheets.not-found", name=name), None, *suggestion(name, library_sheet_names())))
    return load_sheet(files)


def sheet_files(name_or_path: str | Path) -> dict[str, bytes] | None:
    """The files of a folder or a zip, or else of the library's sheet of that name. None if it names no sheet."""
    path, name = Path(name_or_path), str(name_or_path)
    if path.name == SHEET_FILE and path.is_file():
        return read_path(path.parent)
    if (path / SHEET_FILE).is_file() or (is_zip(name, b"") and path.is_file()):
        files = read_path(path)
        return files if SHEET_FILE in files else None
    return read_path(SHEETS / name) if name in library_sheet_names() and not (path / SETTINGS_FILE).exists() else None


def load_sheet(files: Mapping[str, bytes]) -> Sheet:
    """Unusable, with every fault found, unless the files make a sheet. A fault's file is its path in the sheet."""
    if SHEET_FILE not in files:
        strays = [path for path in files if SHEET_FILE in path.lower()]
        hints = [message("exercise.rename", found=path, name=SHEET_FILE) for path in strays[:1]]
        raise Unusable(error(INVALID_SHEET, message("sheets.missing-file"), None, *hints))
    text, settings = _read_settings(files[SHEET_FILE])
    questions, faults = [], list(_conflicts(text, settings))
    for index, asked in enumerate(settings.question):
        try:
            questions.append(_question(asked, files, _span(text, index, "exercise")))
        except Unusable as unusable:
            faults += unusable.diagnostics
    if faults:
        raise Unusable(*dict.fromkeys(faults))
    return Sheet(settings.title, settings.title_zh, tuple(questions), dict(files))


def write_sheet(sheet: Sheet) -> dict[str, bytes]:
    """The files that load as this sheet. An exercise that is still as the library has it is only named."""
    lines = [f"title = {_quoted(sheet.title)}", *([f"title_zh = {_quoted(sheet.title_zh)}"] if sheet.title_zh else [])]
    files: dict[str, bytes] = {}
    for position, question in enumerate(sheet.questions, 1):
        name = question.library_name
        if name not in library_names() or read_path(LIBRARY / name) != question.exercise.files:
            name = "-".join(["question", str(position), *([name] if name else [])])
            files |= {f"{name}/{path}": data for path, data in question.exercise.files.items()}
        lines += ["", "[[question]]", f"label = {_quoted(question.label)}", f"exercise = {_quoted(name)}"]
        lines.append(f"points = {float(question.points):.10g}")
        if question.marker_points:
            lines.append(f"marker_points = {float(question.marker_points):.10g}")
    return {SHEET_FILE: "".join(f"{line}\n" for line in lines).encode(), **files}


def plain_label(label: str) -> str:
    """Equal for labels that a student's file would not tell apart."""
    return re.sub(r"[\s()]|\.$", "", unicodedata.normalize("NFKC", label).casefold())


def in_folder(folder: str, diagnostics: Sequence[Diagnostic]) -> tuple[Diagnostic, ...]:
    """An exercise's diagnostics, as those of its sheet."""
    return tuple(replace(each, file=str(PurePosixPath(folder, each.file))) for each in diagnostics)


def _read_settings(data: bytes) -> tuple[str, SheetSettings]:
    try:
        text = decode(data)
        return text, SheetSettings.model_validate(tomllib.loads(text))
    except Unusable as unusable:
        faults = list(unusable.diagnostics)
    except (tomllib.TOMLDecodeError, RecursionError) as problem:
        faults = [replace(syntax_fault(text, str(problem)), code=INVALID_SHEET)]
    except ValidationError as invalid:
        faults = [_invalid(text, detail) for detail in invalid.errors()]
    raise Unusable(*(replace(fault, file=SHEET_FILE) for fault in faults))


def _invalid(text: str, detail: ErrorDetails) -> Diagnostic:
    index = next((step for step in detail["loc"] if isinstance(step, int)), None)
    key = [step for step in detail["loc"] if isinstance(step, str)][-1]
    span = span_of(text, [key]) if index is None else _span(text, index, key)
    if detail["type"] == "extra_forbidden":
        if index is not None and key in SheetSettings.model_fields:
            return _fault(message("exercise.misplaced-key", key=key, table="[question]"), span)
        known = tuple((SheetSettings if index is None else QuestionSettings).model_fields)
        return _fault(message("sheets.unknown-key", key=key), span, *suggestion(key, known))
    if key == "question":
        return _fault(message("sheets.no-questions"), span)
    if detail["type"] == "missing" and index is not None:
        return _fault(message("sheets.missing-key", number=index + 1, key=key), span)
    what, *hints = explained([key], detail)
    return _fault(what, span, *hints)


def _conflicts(text: str, settings: SheetSettings) -> Iterator[Diagnostic]:
    if not settings.question:
        yield _fault(message("sheets.no-questions"))
    if len(settings.question) > MOST_QUESTIONS:
        raise Unusable(_fault(message("sheets.many-questions", limit=MOST_QUESTIONS)))
    seen = set()
    for index, asked in enumerate(settings.question):
        plain = plain_label(asked.label)
        if len(asked.label) > LONGEST_LABEL or not asked.label.isprintable():
            yield _fault(message("sheets.long-label", limit=LONGEST_LABEL), _span(text, index, "label"))
        elif plain in seen:
            yield _fault(message("sheets.same-label", label=asked.label), _span(text, index, "label"))
        seen.add(plain)
        if asked.marker_points > asked.points:
            yield _fault(message("sheets.marker-points", label=asked.label), _span(text, index, "marker_points"))


def _question(asked: QuestionSettings, files: Mapping[str, bytes], span: Span | None) -> SheetQuestion:
    name = str(PurePosixPath(asked.exercise.replace("\\", "/"))).removesuffix(f"/{SETTINGS_FILE}")
    own = {path.removeprefix(f"{name}/"): data for path, data in files.items() if path.startswith(f"{name}/")}
    if name in library_names() and SETTINGS_FILE not in own:
        return SheetQuestion(
            asked.label, load_exercise(read_path(LIBRARY / name)), asked.points, asked.marker_points, name
        )
    if not own:
        folders = [path.removesuffix(f"/{SETTINGS_FILE}") for path in files if path.endswith(f"/{SETTINGS_FILE}")]
        hints = did_you_mean(name, [*folders, *library_names()], POSSIBLE)
        raise Unusable(_fault(message("sheets.no-such-exercise", name=asked.exercise), span, *hints))
    try:
        return SheetQuestion(asked.label, load_exercise(own), asked.points, asked.marker_points, folder=name)
    except Unusable as unusable:
        raise Unusable(*in_folder(name, unusable.diagnostics)) from None


def _span(text: str, index: int, key: str) -> Span | None:
    """Of a question's key, or else of the head of its table."""
    starts = [table.start() for table in _QUESTION_TABLE.finditer(text)]
    if index >= len(starts):
        return None
    above = text.count("\n", 0, starts[index])
    own = "\n" * above + text[starts[index] : [*starts, len(text)][index + 1]]
    return span_of(own, [key]) or Span(above + 1, 1, above + 1, len("[[question]]") + 1)


def _fault(what: Message, span: Span | None = None, *hints: Message) -> Diagnostic:
    return error(INVALID_SHEET, what, span, *hints, file=SHEET_FILE)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
