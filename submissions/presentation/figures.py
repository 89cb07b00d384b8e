"""Scores and points as they are written."""

from decimal import Decimal

from submissions.models import Question
from submissions.services.grades.attempts import Attempt
from submissions.services.grades.class_grades import Move


def score(value: float | None) -> str:
    """Never rounded up to 100, which only a full score shows."""
    return points(min(value, 99.99) if value and value < 100 else value)


def in_points(value: float | None, question: Question) -> str:
    """A score. That of a question worth nothing stays a per cent, or all would look alike."""
    if value is None:
        return points(None)
    return points(question.points_for(value)) if question.points else f"{score(value)}%"


def out_of(value: float | None, question: Question) -> str:
    if value is None:
        return points(None)
    figure = in_points(value, question)
    return f"{figure} / {points(question.points)}" if question.points else f"0 / 0 ({figure})"


def signed(value: float) -> str:
    return ("−" if value < 0 else "+") + points(abs(value)) if round(value, 2) else "0"


def change(move: Move, question: Question) -> str:
    """The difference of the two figures as they are shown."""
    if not move.difference or move.before.score is None or move.after.score is None:
        return points(None)
    if not question.points:
        return f"{signed(move.difference)}%"
    return signed(question.points_for(move.after.score) - question.points_for(move.before.score))


def parts(attempt: Attempt, question: Question) -> tuple[float, float | None]:
    """The grader's points and the marker's, before any penalty. They add up to the whole as that is shown."""
    markers = None if attempt.mark is None else question.points_for(attempt.mark * attempt.marker_share)
    return round(question.points_for(attempt.raw_score or 0) - (markers or 0), 2), markers


def points(value: float | Decimal | None) -> str:
    return "–" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")
