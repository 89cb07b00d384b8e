"""Where a token stands in an input."""

import re
from bisect import bisect_right
from functools import cached_property


class InputText:
    """What all the tokens of one input share. Its lines are found once, and only if a place is asked for."""

    def __init__(self, text: str) -> None:
        self.text = text

    def place(self, offset: int) -> tuple[int, int]:
        """The line and the column. Both count from 1, and a tab is one column."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(end.end() for end in re.finditer("\n", self.text))]


def place_of(text: str, offset: int) -> tuple[int, int]:
    return InputText(text).place(offset)
