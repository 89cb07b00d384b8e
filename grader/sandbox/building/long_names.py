"""Short names for files whose own are too long: Linux takes 255 bytes, and a Chinese character needs three."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace

from grader.diagnostics import Diagnostic
from grader.messages import Argument, Message
from grader.sandbox.building.folder import as_bytes
from grader.sandbox.model import Execution

LONGEST_NAME = 160  # bytes. Tools add to a name, as in Outer$Inner.class
KEPT_CHARACTERS = 12
MOST_RESTORED = 100  # times in one output, which must not grow far past its limit
ENDING = re.compile(r"(?:\.[A-Za-z0-9]{1,8}){0,2}\Z")


class ShortNames:
    """A long name is shortened wherever it stands, so includes, imports and classes still agree with their files."""

    def __init__(self, paths: Iterable[str]) -> None:
        parts = {part for path in paths for part in path.split("/") if len(as_bytes(part)) > LONGEST_NAME}
        self._stems = sorted({ENDING.sub("", part) for part in parts}, key=lambda stem: (-len(stem), stem))
        self._tails = {_mark(stem): stem[KEPT_CHARACTERS:] for stem in self._stems}

    def shortened(self, text: str) -> str:
        for stem in self._stems:
            # In any letter case, as on Windows; and OCaml writes a file's name with a capital.
            text = re.sub(
                f"(?i)({re.escape(stem[:KEPT_CHARACTERS])}){re.escape(stem[KEPT_CHARACTERS:])}",
                rf"\1{_mark(stem)}",
                text,
            )
        return text

    def restored(self, text: str) -> str:
        for mark, tail in self._tails.items():
            text = text.replace(mark, tail)
        return text

    def in_diagnostic(self, found: Diagnostic) -> Diagnostic:
        return replace(found, file=self.restored(found.file), message=self._in_message(found.message))

    def in_run(self, run: Execution) -> Execution:
        """A trace names files, and a program may print its own name."""
        for mark, tail in self._tails.items():
            stdout, stderr = (
                each.replace(mark.encode(), as_bytes(tail), MOST_RESTORED) for each in (run.stdout, run.stderr)
            )
            run = replace(run, stdout=stdout, stderr=stderr)
        return run

    def _in_message(self, said: Message) -> Message:
        return Message(said.id, {name: self._in_argument(value) for name, value in said.arguments.items()})

    def _in_argument(self, value: Argument) -> Argument:
        if isinstance(value, tuple):
            return tuple(self.restored(each) if isinstance(each, str) else each for each in value)
        return self.restored(value) if isinstance(value, str) else value


def _mark(stem: str) -> str:
    return "_" + hashlib.sha256(as_bytes(stem.lower())).hexdigest()[:12]
