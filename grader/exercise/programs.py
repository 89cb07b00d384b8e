"""The instructor's own programs, `answers` and `checker`. Like a student's, they run only in the sandbox."""

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from grader.diagnostics import Unusable, error
from grader.files.decode import decode
from grader.messages import message
from grader.sandbox import find_sandbox
from grader.sandbox.building.source import extension
from grader.sandbox.languages import LANGUAGES, language_of
from grader.sandbox.model import Ending, Execution, Feed, SandboxLimits
from grader.sandbox.session import Session

LONGEST_LINE = 300  # of what a program says


@dataclass(frozen=True, eq=False)
class OwnProgram:
    path: str  # in the exercise
    language: str
    sources: Mapping[str, str]
    limits: SandboxLimits
    data: Mapping[str, bytes]  # the other files that it may open

    def run(self, feed: Feed, cpu_seconds: float | None = None) -> Execution:
        try:
            with kept_open() as sessions:
                return next(sessions.of(self).run([feed], cpu_seconds))
        except Unusable as unusable:
            raise CannotRun(unusable) from None


class CannotRun(Exception):
    """The program cannot be built, or there is no sandbox. It is no Unusable, which would count against a student."""

    def __init__(self, reason: Unusable) -> None:
        super().__init__(str(reason))
        self.reason = reason


def how_it_ended(run: Execution) -> str:
    """For staff, of a run that went wrong: with the last thing that it said."""
    ending = f"status {run.status}" if run.ending is Ending.EXITED else run.ending.value
    last = (run.stderr.strip() or run.stdout.strip()).decode(errors="replace").rpartition("\n")[2][:LONGEST_LINE]
    return f"{ending}: {last}" if last else ending


def own_program(path: str, files: Mapping[str, bytes], limits: SandboxLimits) -> OwnProgram | None:
    """The program at that path, which is a file or a folder. None if it is in no known language."""
    folder = path.rstrip("/") + "/"
    own = {name.removeprefix(folder): data for name, data in files.items() if name.startswith(folder)}
    language = language_of(own or [path])
    if language is None:
        return None
    kinds = LANGUAGES[language].extensions + LANGUAGES[language].companions
    sources = {name: decode(data) for name, data in own.items() if extension(name) in kinds}
    if not own:
        sources, parent = _with_those_named(path, files, kinds), PurePosixPath(path).parent
        beside = {
            PurePosixPath(name).name: data for name, data in files.items() if PurePosixPath(name).parent == parent
        }
        own = {name: data for name, data in beside.items() if any(name in text for text in sources.values())}
    return OwnProgram(path, language, sources, limits, {name: own[name] for name in own if name not in sources})


def _with_those_named(path: str, files: Mapping[str, bytes], kinds: tuple[str, ...]) -> dict[str, str]:
    """A file, and those beside it that it imports or includes."""
    first = PurePosixPath(path)
    beside = [each for each in map(PurePosixPath, files) if each.parent == first.parent and each.suffix in kinds]
    sources, pending = {}, [first]
    while pending:
        current = pending.pop()
        text = sources[current.name] = decode(files[str(current)])
        for other in beside:
            stem = re.escape(other.stem)
            imported = rf"\b(?:import|from|mod|open|new)\s+(?:[\w.]+ *, *)*{stem}\b"
            named = rf"{imported}|\b{stem}\.(?:h|hpp|tab\.h)\b|\b(?=(?-i:[A-Z])){stem}\.\w"
            is_lexer = {current.suffix, other.suffix} == {".y", ".l"}
            if other.name not in sources and other not in pending and (is_lexer or re.search(named, text, re.I)):
                pending.append(other)
    return sources


class Sessions:
    """Each program is built when it is first run."""

    def __init__(self, sandbox: str, stack: ExitStack) -> None:
        self._sandbox, self._stack = sandbox, stack
        self._open: dict[OwnProgram, Session] = {}

    def of(self, program: OwnProgram) -> Session:
        if program not in self._open:
            opening = find_sandbox(self._sandbox).open(program.language, program.sources, program.limits, program.data)
            self._open[program] = self._stack.enter_context(opening)
        build = self._open[program].build
        if not build.ok:
            what = error("own-program", message("labs.does-not-build", path=program.path))
            raise Unusable(what, *(replace(each, file=each.file or program.path) for each in build.diagnostics))
        return self._open[program]


_current: ContextVar[Sessions | None] = ContextVar("sessions", default=None)


@contextmanager
def kept_open(sandbox: str = "auto") -> Iterator[Sessions]:
    """Within it, the instructor's programs stay built between runs. The outermost one chooses the sandbox."""
    if sessions := _current.get():
        yield sessions
        return
    with ExitStack() as stack:
        sessions = Sessions(sandbox, stack)
        stack.callback(_current.reset, _current.set(sessions))
        yield sessions


@contextmanager
def running_own_programs(sandbox: str = "auto") -> Iterator[None]:
    """For work on the exercise itself, where a program that cannot run makes it unusable."""
    try:
        with kept_open(sandbox):
            yield
    except CannotRun as cannot:
        raise cannot.reason from None
