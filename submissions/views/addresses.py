"""How an address names a question: `assignments/5/questions/12/`, or `assignments/5/` for the first."""

from typing import NamedTuple

from submissions.models import Question


class QuestionAddress(NamedTuple):
    assignment_id: int
    question_id: int | None = None

    def __str__(self) -> str:
        return f"{self.assignment_id}/questions/{self.question_id}" if self.question_id else str(self.assignment_id)


class QuestionConverter:
    """`reverse` takes a question, an address, or the id of an assignment."""

    regex = "[0-9]{1,18}(?:/questions/[0-9]{1,18})?"

    def to_python(self, written: str) -> QuestionAddress:
        return QuestionAddress(*map(int, written.split("/questions/")))

    def to_url(self, named: Question | QuestionAddress | int) -> str:
        if isinstance(named, Question):
            named = QuestionAddress(named.assignment_id, None if named.is_alone else named.pk)
        return str(named)
