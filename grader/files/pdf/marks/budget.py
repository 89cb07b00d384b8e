"""The limit on reading one document. It counts work, so that a file is refused on every machine or on none."""

from grader.files.pdf.child import Refusal

MOST_MARKS = 600_000  # glyphs, objects and points of paths; a dense page of text has 10,000


class Budget:
    def __init__(self) -> None:
        self._left = MOST_MARKS

    def spend(self, marks: int) -> None:
        self._left -= marks
        if self._left < 0:
            raise Refusal("too-long")
