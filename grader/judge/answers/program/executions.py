"""Reads what a program's run came to: an answer, a rejection, a crash or a limit."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from grader.compare.rejection import OUTPUT_ENCODINGS, RejectionWords
from grader.diagnostics import Diagnostic, Span, error
from grader.exercise.settings import ExerciseLimits
from grader.judge.answers.program.loose_ends import kind_of, said_by, uncaught_in
from grader.judge.answers.program.own_exceptions import is_own
from grader.judge.running.habits.model import LONGEST_COMPLAINT
from grader.judge.running.prompt_words import NUL_PICTURE
from grader.judge.running.responses import Printout, Response
from grader.messages import Message, message
from grader.report.model import Verdict
from grader.sandbox.model import Ending, Execution, StackTrace

ABORT = 6  # how C++ ends on an uncaught exception, and C on a failed assertion
SIGNALS = {
    4: message("judge.illegal-instruction"),
    ABORT: message("judge.aborted"),
    7: message("judge.bad-memory"),
    8: message("judge.arithmetic-fault"),
    11: message("judge.bad-memory"),
}
# Python quotes the line that it warns of, which may be the very one that says `syntax error`.
_WARNING = re.compile(rb"^[^\n:]+\.py:\d+: \w*Warning: .*\n(?:  .*\n)?", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def response_of(
    execution: Execution, rejection: RejectionWords, limits: ExerciseLimits, sources: Mapping[str, str]
) -> Response:
    said = _WARNING.sub(b"", said_by(execution))
    response = _unrejected(execution, said, limits, sources)
    printout = _printout(execution, said, response, sources)
    if printout.ended_well and (rejection.occur_in_stream(execution.stdout) or rejection.occur_in_stream(said)):
        response = Response(None, input_read=execution.input_read)
    return replace(response, said=printout.text, printout=printout, ending=kind_of(execution))


def _printout(execution: Execution, said: bytes, unrejected: Response, sources: Mapping[str, str]) -> Printout:
    output = unrejected.output or ""
    ended_well = execution.ending in (Ending.EXITED, Ending.EXCEPTION) or execution.signal == ABORT
    printout = Printout(f"{output}\n{_decoded(said)[0]}", len(output), unrejected, ended_well)
    if execution.ending is not Ending.EXCEPTION:
        return replace(printout, status=execution.status)
    name, start = uncaught_in(said)
    report = _decoded(said[start:])[0]
    return replace(
        printout,
        uncaught=(max(len(printout.text) - len(report), len(output) + 1), len(printout.text)),
        own_exception=name if is_own(name, report, execution.trace, sources) else "",
    )


def _unrejected(execution: Execution, said: bytes, limits: ExerciseLimits, sources: Collection[str]) -> Response:
    output, garbled = _decoded(execution.stdout)
    read = execution.input_read
    match execution.ending:
        case Ending.TIME:
            return Response(output, Verdict.TIME_LIMIT, message("judge.time", seconds=f"{limits.time:g}"), None, read)
        case Ending.WAITING:
            return Response(output, Verdict.TIME_LIMIT, message("judge.waits"), None, read, waited=True)
        case Ending.MEMORY:
            return Response(output, Verdict.MEMORY_LIMIT, message("judge.memory", megabytes=limits.memory), None, read)
        case Ending.OUTPUT:
            return Response(output, Verdict.OUTPUT_LIMIT, message("judge.output", kilobytes=limits.output), None, read)
    if execution.ending is Ending.EXITED:
        return Response(output, detail=garbled or _misdirected(output, said), input_read=read)
    if execution.ending is Ending.SIGNAL:
        detail = SIGNALS.get(execution.signal or 0, message("judge.signal", number=execution.signal or 0))
        return Response(output, Verdict.RUNTIME_ERROR, detail, None, read)
    detail = message("judge.exception", text=_exception(said))
    return Response(output, Verdict.RUNTIME_ERROR, detail, _thrown_at(execution.trace, detail, sources), read)


def _decoded(data: bytes) -> tuple[str, Message | None]:
    """The text as a terminal would show it, and what was amiss with it."""
    amiss = message("judge.nul-bytes") if b"\0" in data else None
    for encoding in OUTPUT_ENCODINGS:
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        text, amiss = data.decode("utf-8", "replace"), amiss or message("judge.not-text")
    return _COLOUR.sub("", text.removeprefix("\ufeff")).replace("\r\n", "\n").replace("\0", NUL_PICTURE), amiss


def _lines(data: bytes) -> list[str]:
    return [line.strip() for line in _decoded(data)[0].split("\n") if line.strip()]


def _misdirected(output: str, stderr: bytes) -> Message | None:
    lines = [] if output.strip() else _lines(stderr)
    return message("judge.only-standard-error", text=lines[-1][:LONGEST_COMPLAINT]) if lines else None


def _exception(stderr: bytes) -> str:
    lines = _lines(stderr) or [""]
    # C++ names the type on one line and gives `what()` on the next.
    text = " ".join(lines[-2:]) if lines[-1].startswith("what()") else lines[-1]
    return re.sub(r'^Exception in thread "[^"]*" ', "", text)[:LONGEST_COMPLAINT]


def _thrown_at(trace: StackTrace | None, detail: Message, sources: Collection[str]) -> Diagnostic:
    """The exception at the innermost line of the student's own files."""
    hints = [message("judge.reads-past-the-end")] if trace and trace.past_end_of_input else []
    by_base_name = {PurePosixPath(name).name: name for name in sources}
    for path, line in trace.frames if trace else ():
        if name := by_base_name.get(PurePosixPath(path).name):
            return error("uncaught-exception", detail, Span(line, 1, line, 1), *hints, file=name)
    return error("uncaught-exception", detail, None, *hints)
