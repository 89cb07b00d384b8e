"""An exercise: a folder with settings, a reference and perhaps more."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from grader.analysis.attributes import attributes_of
from grader.analysis.names import uses_stack
from grader.analysis.outline import same_scheme
from grader.diagnostics import Diagnostic, Unusable, error
from grader.exercise.checker import CHECKER_LIMITS
from grader.exercise.library import LIBRARY, library_names
from grader.exercise.own_tests import OwnTest, own_tests, with_its_line_end
from grader.exercise.programs import OwnProgram, own_program
from grader.exercise.settings import MARKED, Settings
from grader.exercise.settings_file import INVALID_EXERCISE, SETTINGS_FILE, fault_at, misplaced_key, read_settings
from grader.files.archive import is_zip, read_path
from grader.files.decode import decode
from grader.messages import message
from grader.notation.given import Given
from grader.notation.reader import read_given, read_scheme
from grader.notation.scheme import Form, Scheme
from grader.sandbox.model import SandboxLimits
from grader.spelling import POSSIBLE, closest, did_you_mean
from grader.suite.reference.oracle import OUTPUT

REFERENCE_FILE, GIVEN_FILE = "reference.sdt", "given.sdt"
STATEMENT_FILE, CHINESE_STATEMENT_FILE = "statement.md", "statement.zh.md"
TEXT_FILES = (SETTINGS_FILE, REFERENCE_FILE, GIVEN_FILE, STATEMENT_FILE, CHINESE_STATEMENT_FILE)
NO_REFERENCE = Scheme((), Form.SCHEME, ())  # of a question that a person marks


@dataclass(frozen=True)
class Exercise:
    """Exercises with the same files are equal, so suites can be cached by exercise."""

    digest: str
    files: Mapping[str, bytes] = field(compare=False, repr=False)
    texts: Mapping[str, str] = field(compare=False, repr=False)  # those of TEXT_FILES that are there, decoded
    settings: Settings = field(compare=False)
    reference: Scheme = field(compare=False, repr=False)
    given: Scheme | None = field(compare=False, repr=False)  # None too where given.sdt is only a sketch
    remarks: tuple[Diagnostic, ...] = field(compare=False, repr=False)  # the reader's, on the reference
    model: OwnProgram | None = field(compare=False, repr=False)  # that of `answers`
    checker: OwnProgram | None = field(compare=False, repr=False)
    tests: tuple[OwnTest, ...] = field(compare=False, repr=False)
    starter_files: Mapping[str, bytes] = field(compare=False, repr=False)  # what students may download

    @property
    def title(self) -> str:
        return self.settings.title

    @property
    def given_text(self) -> str:
        return self.texts.get(GIVEN_FILE, "")

    @property
    def examples(self) -> tuple[str, ...]:
        """The inputs that the instructor shows."""
        return (*self.settings.examples, *(test.input for test in self.tests if test.is_shown))

    @property
    def hidden_inputs(self) -> tuple[str, ...]:
        """The instructor's own."""
        return (*self.settings.inputs, *(test.input for test in self.tests if not test.is_shown))

    @cached_property
    def extended(self) -> Given | None:
        """What a student's scheme is added to, under `extends_given`."""
        return Given(self.given, self.reference) if self.given and self.settings.extends_given else None

    def is_given(self, scheme: Scheme | None) -> bool:
        """Whether it is given.sdt, under any names."""
        return bool(scheme and self.given and same_scheme(scheme, self.given))

    def with_credit(self, credit: str) -> "Exercise":
        """Credit bears on no case, so the exercise stays equal to itself and keeps its suites."""
        return replace(self, settings=self.settings.model_copy(update={"credit": credit}))

    def title_in(self, language: str) -> str:
        return title_in(self.settings, language)

    def statement_in(self, language: str) -> str:
        """The statement's Markdown, in the other language where this one is missing."""
        english, chinese = self.texts.get(STATEMENT_FILE, ""), self.texts.get(CHINESE_STATEMENT_FILE, "")
        return (chinese or english) if _is_chinese(language) else (english or chinese)


def title_in(settings: Settings, language: str) -> str:
    return (_is_chinese(language) and settings.title_zh) or settings.title


def find_exercise(name_or_path: str | Path) -> Exercise:
    return load_exercise(exercise_files(name_or_path))


def exercise_files(name_or_path: str | Path) -> dict[str, bytes]:
    """The files of a folder or a zip, or else of the library's exercise of that name."""
    path, name = Path(name_or_path), str(name_or_path)
    if path.name == SETTINGS_FILE and path.is_file():
        return read_path(path.parent)
    # A folder of students' work may well be named after the library's exercise.
    if name in library_names() and not (path / SETTINGS_FILE).is_file():
        return read_path(LIBRARY / name)
    if (path / SETTINGS_FILE).is_file() or (is_zip(name, b"") and path.is_file()):
        return read_path(path)
    if path.is_dir():
        raise Unusable(_missing(SETTINGS_FILE, [entry.name for entry in path.iterdir()]))
    hints = did_you_mean(name, library_names(), POSSIBLE) or (message("exercise.library", names=library_names()),)
    raise Unusable(error(INVALID_EXERCISE, message("exercise.not-found", name=name), None, *hints))


def load_exercise(files: Mapping[str, bytes]) -> Exercise:
    """Unusable, with every fault found, unless the files make an exercise."""
    if SETTINGS_FILE not in files:
        raise Unusable(*(_missing(name, list(files)) for name in (SETTINGS_FILE, REFERENCE_FILE) if name not in files))
    texts = {name: _text(name, files[name]) for name in TEXT_FILES if name in files}
    settings = read_settings(texts[SETTINGS_FILE])
    if settings.ask == MARKED:
        starter = _starter_files(settings, texts[SETTINGS_FILE], files)
        return Exercise(_digest(files), dict(files), texts, settings, NO_REFERENCE, None, (), None, None, (), starter)
    if REFERENCE_FILE not in files:
        raise Unusable(_missing(REFERENCE_FILE, list(files)))
    reading = read_scheme(texts[REFERENCE_FILE], tokens=settings.tokens)
    remarks = tuple(replace(remark, file=REFERENCE_FILE) for remark in reading.diagnostics)
    reference = reading.scheme
    if reference is None:
        raise Unusable(*remarks)
    if mismatches := list(_mismatches(texts[SETTINGS_FILE], settings, reference)):
        raise Unusable(*mismatches)
    given = None
    if settings.extends_given:
        given = _to_extend(texts, settings, reference)
    elif GIVEN_FILE in texts:
        given = read_scheme(texts[GIVEN_FILE], tokens=settings.tokens, reference=reference).scheme
    model = _program("answers", settings.answers, settings.limits.for_sandbox, texts[SETTINGS_FILE], files)
    checker = _program("checker", settings.checker, CHECKER_LIMITS, texts[SETTINGS_FILE], files)
    tests = tuple(
        with_its_line_end(test, reference.grammar) for test in _tests(settings.tests, texts[SETTINGS_FILE], files)
    )
    starter = _starter_files(settings, texts[SETTINGS_FILE], files)
    return Exercise(
        _digest(files), dict(files), texts, settings, reference, given, remarks, model, checker, tests, starter
    )


def _to_extend(texts: Mapping[str, str], settings: Settings, reference: Scheme) -> Scheme:
    if GIVEN_FILE not in texts:
        raise Unusable(fault_at(texts[SETTINGS_FILE], ("extends_given",), message("given.no-file")))
    reading = read_given(texts[GIVEN_FILE], settings.reading_form, settings.tokens, reference)
    if reading.scheme is None:
        raise Unusable(*(replace(fault, file=GIVEN_FILE) for fault in reading.diagnostics))
    return reading.scheme


def _program(
    key: str, path: str | None, limits: SandboxLimits, text: str, files: Mapping[str, bytes]
) -> OwnProgram | None:
    if path is None:
        return None
    if program := own_program(_located(key, path, text, files), files, limits):
        return program
    raise Unusable(fault_at(text, (key,), message("labs.no-program", key=key, path=path)))


def _tests(folder: str | None, text: str, files: Mapping[str, bytes]) -> tuple[OwnTest, ...]:
    if folder is None:
        return ()
    if tests := own_tests(_located("tests", folder, text, files), files):
        return tests
    raise Unusable(fault_at(text, ("tests",), message("labs.no-tests", path=folder)))


def _starter_files(settings: Settings, text: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    if settings.starter is None:
        return {}
    folder = PurePosixPath(_located("starter", settings.starter, text, files))
    secrets = [
        _located(key, path, text, files) for key in ("answers", "checker", "tests") if (path := getattr(settings, key))
    ]
    for secret in map(PurePosixPath, (*secrets, REFERENCE_FILE, "solutions")):
        if secret.is_relative_to(folder) or folder.is_relative_to(secret):
            raise Unusable(fault_at(text, ("starter",), message("labs.in-the-starter", path=str(secret))))
    inside = (path for path in map(PurePosixPath, sorted(files)) if path.is_relative_to(folder))
    return {path.name if path == folder else str(path.relative_to(folder)): files[str(path)] for path in inside}


def _located(key: str, path: str, text: str, files: Mapping[str, bytes]) -> str:
    """The file or folder that a key names."""
    found = PurePosixPath(path.replace("\\", "/"))
    if not any(PurePosixPath(name).is_relative_to(found) for name in files):
        hints = did_you_mean(path, sorted({name.partition("/")[0] for name in files}), POSSIBLE)
        raise Unusable(fault_at(text, (key,), message("labs.no-such-path", key=key, path=path), *hints))
    return str(found)


def _mismatches(text: str, settings: Settings, reference: Scheme) -> Iterator[Diagnostic]:
    """The settings that name something which the reference lacks."""
    start = reference.grammar.start
    known = (*attributes_of(reference)[start].synthesized, *settings.inherit)
    if settings.result != OUTPUT and settings.result not in known and not uses_stack(reference):
        choices = (*known, OUTPUT)
        hints = did_you_mean(settings.result, choices, POSSIBLE) or (message("exercise.choices", names=choices),)
        yield fault_at(text, ("result",), message("exercise.no-such-result", name=settings.result, start=start), *hints)
    used = {terminal.name for terminal in reference.terminals}
    for name in settings.tokens:
        if name in Settings.model_fields and name not in used:
            yield misplaced_key(text, "tokens", name)


def _missing(name: str, present: list[str]) -> Diagnostic:
    strays = [path for path in present if path not in TEXT_FILES and _may_be(Path(path).name, name)]
    hints = [message("exercise.rename", found=path, name=name) for path in strays[:1]]
    return error(INVALID_EXERCISE, message("exercise.missing-file", name=name), None, *hints)


def _may_be(found: str, wanted: str) -> bool:
    return found == wanted or bool(closest(found, [wanted], POSSIBLE, prefixes=False))


def _text(name: str, data: bytes) -> str:
    try:
        return decode(data)
    except Unusable as unusable:
        raise Unusable(*(replace(diagnostic, file=name) for diagnostic in unusable.diagnostics)) from None


def _digest(files: Mapping[str, bytes]) -> str:
    listing = [(name, hashlib.sha256(data).hexdigest()) for name, data in sorted(files.items())]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()


def _is_chinese(language: str) -> bool:
    return language.lower().startswith("zh")
