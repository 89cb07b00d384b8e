"""Finds the line by which a submission reports an error, in an exercise that has `[errors]`."""

import re
from collections.abc import Sequence

from grader.compare.errors import ErrorFormats, ErrorShape, is_shapeless, shape_like, shape_of
from grader.compare.tokens import NO_CONTEXT, same_tokens
from grader.judge.running.prompts import shared_start
from grader.messages import Message, message
from grader.suite.model import Case

MOST_CUTS = 6
_LEAD = re.compile(r"^\D*?[>:?$#\]]+\s*")


class ErrorLines:
    def __init__(self, formats: ErrorFormats, cases: Sequence[Case]) -> None:
        self._formats, self._cases = formats, cases
        self._syntax = ErrorShape(shape_of(formats.syntax))
        self._semantic = self._semantic_shape(cases)

    def missing(self, case: Case) -> Message:
        """What a student is told where `line_for` finds none."""
        form = self._formats.semantic if case.is_sentence else self._formats.syntax
        if case.is_sentence and is_shapeless(form):
            return message("labs.no-error-message")
        return message("labs.no-error-line", form=form)

    def line_for(self, case: Case, printed: str, prompt: str = "") -> str | None:
        """The first of the shape that the case's kind of error has. `prompt` stands before the program's answers."""
        shape = self._semantic if case.is_sentence else self._syntax
        if case.is_sentence and is_shapeless(self._formats.semantic) and shape.first_in(case.error) != case.error:
            shape = self._semantic_shape([*self._cases, case])
        line = shape.first_in(printed, case.input)
        if line is None:
            # It prints the part of its prompt that comes before it has read anything.
            shared = shared_start([prompt, printed])
            ends = [found.end() for found in re.finditer(r"\s|$", shared)][-MOST_CUTS:] if shared.strip() else []
            return next(filter(None, (shape.first_in(printed[end:], case.input) for end in reversed(ends))), None)
        # A text that starts with a name would take a prompt or an exception's name for a part of that.
        rest = _LEAD.sub("", line, count=1)
        return rest if not is_the_error(case, line) and is_the_error(case, rest) else line

    def rejecting(self) -> list[ErrorShape]:
        """The shapes whose lines are rejections: those that no right answer has."""
        shapes = [(self._formats.syntax, self._syntax), (self._formats.semantic, self._semantic)]
        answers = [case.expected for case in self._cases if case.expected]
        return [shape for form, shape in shapes if form and not any(map(shape.first_in, answers))]

    def _semantic_shape(self, cases: Sequence[Case]) -> ErrorShape:
        """A bare `{message}` takes its shapes from the reference's messages."""
        errors = (case for case in cases if case.error and case.is_sentence)
        likes = {shape_like(case.error, case.input) for case in errors} if is_shapeless(self._formats.semantic) else ()
        return ErrorShape(*sorted(likes) or [shape_of(self._formats.semantic)])


def is_the_error(case: Case, line: str) -> bool:
    """A place is whole numbers, so `3.1` is not `3.10`."""
    numbers = [[int(number) for number in re.findall("[0-9]{1,20}", text)] for text in (case.error, line)]
    return same_tokens(case.error, line, NO_CONTEXT) and (case.is_sentence or numbers[0] == numbers[1])
