"""What a command prints: one JSON object, or text for a person."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

from rich.cells import cell_len

from grader.diagnostics import Diagnostic, Severity, Span
from grader.messages import Message, message

if TYPE_CHECKING:
    from rich.console import Console

STYLES = {Severity.ERROR: "bold red", Severity.WARNING: "bold yellow", Severity.NOTE: "bold cyan"}
EXCERPT_MARGIN = 60  # characters of a long line shown on either side of the place

# A submission's output must not steer the terminal: control characters are shown as their pictures.
PICTURES = {code: 0x2400 + code for code in range(32) if chr(code) not in "\n\t"} | dict.fromkeys(
    [*range(0x7F, 0xA0), *range(0xD800, 0xE000)], 0xFFFD
)


class Output:
    """Rich's console adds an eighth to the time of `translate`, so it is loaded only for colours and tables."""

    def __init__(self, language: str, stream: TextIO) -> None:
        self.language = language
        self._stream = stream
        self._sources: dict[str, tuple[str, list[str]]] = {}
        self._coloured = bool(stream.isatty() or os.environ.get("FORCE_COLOR")) and not os.environ.get("NO_COLOR")

    @cached_property
    def _console(self) -> Console:
        from rich.console import Console

        return Console(file=self._stream, force_terminal=self._coloured, markup=False, highlight=False, emoji=False)

    def on_standard_error(self) -> Output:
        """For what must stay out of a file to which standard output is sent."""
        other = Output(self.language, sys.stderr)
        other._sources = self._sources
        return other

    def add_source(self, text: str, *, file: str = "", name: str = "") -> None:
        """Lets diagnostics whose `file` is this one be shown under their line, with `name` as the file's name."""
        self._sources[file] = (name or file, text.split("\n"))

    def json(self, reply: Mapping[str, object]) -> None:
        print(json.dumps(reply), file=self._stream)

    def as_json(self, diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
        return [diagnostic.as_json(self.language) for diagnostic in diagnostics]

    def text(self, part: str | Message) -> str:
        """The part in the user's language, and safe for a terminal."""
        return (part if isinstance(part, str) else part.render(self.language)).translate(PICTURES)

    def line(self, *parts: str | Message | tuple[str | Message, str]) -> None:
        """Prints the parts with nothing between them; a pair is a part and its style."""
        pairs = (part if isinstance(part, tuple) else (part, "") for part in parts)
        print("".join(self._styled(self.text(part), style) for part, style in pairs), file=self._stream, flush=True)

    def _styled(self, text: str, style: str) -> str:
        if not (style and self._coloured):
            return text
        with self._console.capture() as captured:
            self._console.out(text, style=style, end="")
        return captured.get()

    def table(self, headings: Sequence[str | Message], rows: Iterable[Sequence[str | Message]]) -> None:
        from rich import box
        from rich.table import Column, Table

        columns = [Column(self.text(heading), overflow="fold") for heading in headings]
        table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for row in rows:
            table.add_row(*map(self.text, row))
        with self._console.capture() as captured:  # Rich's own writing would turn a broken pipe into another status
            self._console.print(table)
        print(captured.get(), end="", file=self._stream, flush=True)

    def diagnostics(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            style = STYLES[diagnostic.severity]
            label = self.text(message(f"cli.{diagnostic.severity}"))
            self.line((f"{label}[{diagnostic.code}]", style), ": ", (diagnostic.message, "bold"))
            self._place(diagnostic, style)
            for hint in diagnostic.hints:
                self.line("  = ", (message("cli.help"), "bold"), ": ", hint)
            self.line()

    def _place(self, diagnostic: Diagnostic, style: str) -> None:
        name, lines = self._sources.get(diagnostic.file, (diagnostic.file, []))
        span = diagnostic.span
        if span is None:
            if diagnostic.file:
                self.line(("  --> ", "blue"), name)
            return
        self.line(("  --> ", "blue"), ":".join(filter(None, [name, str(span.line), str(span.column)])))
        if 1 <= span.line <= len(lines):
            shown, carets = _excerpt(lines[span.line - 1], span)
            self.line((f"{span.line:>4} | ", "blue"), shown)
            self.line((f"{'':>4} | ", "blue"), (carets, style))


def _excerpt(line: str, span: Span) -> tuple[str, str]:
    """The line, cut round the span if it is long, and the carets to put under it."""
    line = line.replace("\t", " ").translate(PICTURES)
    start = max(span.column - 1, 0)
    end = max(span.end_column - 1, start) if span.end_line == span.line else len(line)
    before, marked, after = line[:start], line[start:end], line[end:]
    if len(before) > EXCERPT_MARGIN:
        before = "…" + before[-EXCERPT_MARGIN:]
    if len(marked) > EXCERPT_MARGIN:
        marked, after = marked[:EXCERPT_MARGIN], "…"
    if len(after) > EXCERPT_MARGIN:
        after = after[:EXCERPT_MARGIN] + "…"
    return before + marked + after, " " * cell_len(before) + "^" * max(cell_len(marked), 1)
