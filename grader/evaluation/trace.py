"""The steps of a method, as a table of bounded size."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from grader.messages import Message
from grader.values.printing import CELL_WIDTH, ELLIPSIS, clip

MOST_STEPS = 1_000
STACK_HEIGHT = 12

Cell = str | Message


@dataclass(frozen=True)
class Column:
    key: str
    title: Message


@dataclass(frozen=True)
class Step:
    cells: tuple[Cell, ...]  # one a column; a cell may hold several lines

    def texts(self, language: str = "en") -> tuple[str, ...]:
        return tuple(cell if isinstance(cell, str) else cell.render(language) for cell in self.cells)


@dataclass(frozen=True)
class Trace:
    method: str
    columns: tuple[Column, ...]
    steps: tuple[Step, ...]
    truncated: bool = False  # the run went on after the last step shown
    notes: tuple[Message, ...] = ()  # how to read the table

    def as_json(self, language: str = "en") -> dict[str, object]:
        keys = [column.key for column in self.columns]
        return {
            "method": self.method,
            "columns": [{"key": column.key, "title": column.title.render(language)} for column in self.columns],
            "steps": [dict(zip(keys, step.texts(language), strict=True)) for step in self.steps],
            "truncated": self.truncated,
            "notes": [note.render(language) for note in self.notes],
        }


class TraceTable:
    """Collects steps while there is room. Ask `has_room` first, so that a long run spends nothing on cells."""

    def __init__(self, method: str, columns: Iterable[Column], notes: Iterable[Message] = ()) -> None:
        self._method, self._columns, self._notes = method, tuple(columns), tuple(notes)
        self._steps: list[Step] = []
        self._truncated = False

    def has_room(self) -> bool:
        self._truncated = len(self._steps) >= MOST_STEPS
        return not self._truncated

    def add(self, *cells: Cell) -> None:
        self._steps.append(Step(tuple(clip(cell) if isinstance(cell, str) else cell for cell in cells)))

    def finish(self) -> Trace:
        return Trace(self._method, self._columns, tuple(self._steps), self._truncated, self._notes)


def stack_top(shown: Sequence[str], height: int, separator: str = " ") -> str:
    """The entries nearest the top of a stack of that height, bottom first."""
    text = separator.join([ELLIPSIS, *shown] if height > len(shown) else shown)
    return text if len(text) <= CELL_WIDTH else ELLIPSIS + text[1 - CELL_WIDTH :]
