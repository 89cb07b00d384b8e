"""Finds the line by which a submission reports an error, in an exercise that has `[errors]`."""

from collections.abc import Sequence

from grader.compare.errors import ErrorFormats, ErrorShape, is_shapeless, shape_like, shape_of
from grader.messages import Message, message
from grader.suite.model import Case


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

    def line_for(self, case: Case, printed: str) -> str | None:
        """The first of the shape that the case's kind of error has."""
        if not case.is_sentence:
            return self._syntax.first_in(printed)
        is_new = is_shapeless(self._formats.semantic) and self._semantic.first_in(case.error) != case.error
        return (self._semantic_shape([*self._cases, case]) if is_new else self._semantic).first_in(printed)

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
