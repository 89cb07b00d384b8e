"""The words by which a submission says that an input is not in the language."""

import re
from collections.abc import Iterable

from grader.compare.errors import ErrorShape

# With no blank it is Python's SyntaxError, or a class named after it.
STANDARD_WORDS = (r"syntax[ \t_-]*error", "语法错误")
OUTPUT_ENCODINGS = ("utf-8", "gb18030")


class RejectionWords:
    def __init__(self, further: Iterable[str] = (), shapes: Iterable[ErrorShape] = ()) -> None:
        self._shapes = tuple(shapes)
        spelled = [r"[ \t]+".join(map(re.escape, words.split())) for words in further]
        self._pattern = re.compile("|".join([*STANDARD_WORDS, *spelled]), re.IGNORECASE)

    def occur_in(self, text: str) -> bool:
        return self._pattern.search(text) is not None or any(shape.first_in(text) for shape in self._shapes)

    def matches_in(self, text: str) -> list[re.Match[str]]:
        return list(self._pattern.finditer(text))

    def occur_in_stream(self, data: bytes) -> bool:
        """Both encodings are tried, since a prompt may be in one and the words in the other."""
        encodings = OUTPUT_ENCODINGS[:1] if data.isascii() else OUTPUT_ENCODINGS
        return any(self.occur_in(data.decode(encoding, "replace")) for encoding in encodings)
