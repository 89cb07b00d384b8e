"""GCC's, the linker's, Bison's and Flex's messages as diagnostics in the student's files.

GCC's JSON is gone from version 16, and its SARIF came only with 13. Neither gives an error a code, and neither is
written by a compiler that is stopped. So the plain lines are read, with the parts that GCC keeps for programs: the
place, the kind, the name of a warning's option, and the fix-it.
"""

import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from grader.diagnostics import Diagnostic, Severity, error
from grader.messages import message
from grader.sandbox.building.folder import as_bytes
from grader.sandbox.building.refusals import MOST_MESSAGES, no_main, tool_failed, tool_says, without_warnings
from grader.sandbox.building.source import code_of, span_at, span_of_line

LINE = re.compile(
    r"(?:In file included from | ++from )?(?P<file>.{1,3100}?)"
    r":(?P<line>\d{1,9})(?:[:.](?P<column>\d{1,9}))?(?:-[\d.]++)?"
    r"[:,] *+(?:(?:fatal )?(?P<kind>[Ee]rror|warning|note): *+)?(?P<text>.*)"
)
OPTION = re.compile(r" \[(-[Wf][\w+=-]++)\]$")
FIX_IT = re.compile(r'fix-it:".*":\{[\d:-]++\}:"(.*)"')
LINKER = re.compile(r"(undefined reference to|multiple definition of) [`']([^'\n]{1,300}+)'")
# What an allowance has its own note for, and what says nothing to a student.
UNHELPFUL = re.compile(r"return-statement with no value, in function returning 'int'|pragma|Wimplicit-int|\(near init")


@dataclass(frozen=True)
class Remark:
    """One line of a tool's output."""

    file: str
    line: int
    column: int  # in bytes
    kind: str  # error, warning, note, or nothing for a line that only gives context
    text: str
    fix: str = ""  # the text that GCC would put in

    @property
    def option(self) -> str:
        """The one that turns a warning on, such as -Wimplicit-int."""
        found = OPTION.search(self.text[-100:])
        return found[1] if found else ""


def remarks(output: str) -> list[Remark]:
    found: list[Remark] = []
    for line in re.sub("[‘’]", "'", output).split("\n")[:5000]:
        if fix := FIX_IT.fullmatch(line):
            found[-1:] = [replace(last, fix=fix[1]) for last in found[-1:]]
        elif at := LINE.fullmatch(line):
            kind = (at["kind"] or "").lower()
            found.append(Remark(_relative(at["file"]), int(at["line"]), int(at["column"] or 1), kind, at["text"]))
    return found


def diagnostics_of(output: str, files: Mapping[str, str], *, failed: bool) -> list[Diagnostic]:
    """A failure always has an error, and no warnings to bury it."""
    output = without_warnings(output) if failed else output
    found = list(islice(_placed(remarks(output), files, Severity.ERROR if failed else Severity.WARNING), MOST_MESSAGES))
    if not failed:
        return found
    for problem, symbol in islice(dict.fromkeys(LINKER.findall(output)), MOST_MESSAGES):
        found.append(_from_linker(problem, symbol, files))
    return found or [tool_failed(output)]


def _relative(path: str) -> str:
    return posixpath.normpath(path).removeprefix("/tmp/")


def _placed(lines: list[Remark], files: Mapping[str, str], severity: Severity) -> Iterator[Diagnostic]:
    """An error inside a library's header is put at the student's line that led there."""
    led_there = None
    seen = set()
    for remark in lines:
        if remark.file in files and not remark.kind:
            led_there = remark
        if remark.kind != severity.value or (severity is Severity.WARNING and UNHELPFUL.search(remark.text)):
            continue
        place = remark if remark.file in files else led_there if severity is Severity.ERROR else None
        if place is None:
            if severity is Severity.ERROR or remark.option == "-Winvalid-pch":
                yield Diagnostic(severity, "compile", tool_says(remark.text))
        elif (key := (place.file, place.line, remark.text.partition("'")[0])) not in seen:
            seen.add(key)
            text = files[place.file]
            span = span_of_line(text, place.line, characters_before(text, place) + 1)
            yield Diagnostic(severity, "compile", tool_says(remark.text), span, place.file)


def characters_before(text: str, remark: Remark) -> int:
    """In the remark's line."""
    line = "".join(text.split("\n")[remark.line - 1 : remark.line])
    return len(as_bytes(line)[: remark.column - 1].decode(errors="ignore"))


def _from_linker(problem: str, symbol: str, files: Mapping[str, str]) -> Diagnostic:
    if symbol == "main" and problem.startswith("undefined"):
        return no_main(message("sandbox.add-c-main"))
    name = symbol.partition("(")[0].partition("[")[0].rpartition("::")[2]
    undefined = problem.startswith("undefined")
    what = message("sandbox.undefined", name=symbol) if undefined else message("sandbox.defined-twice", name=symbol)
    for path, text in files.items():
        if found := re.search(rf"\b{re.escape(name)}\b", code_of(text)):
            return error("link", what, span_at(text, found.start(), len(name)), file=path)
    return error("link", what)
