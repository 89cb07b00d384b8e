"""Scores and points as they are written."""

from decimal import Decimal


def score(value: float | None) -> str:
    """Never rounded up to 100, which only a full score shows."""
    return points(min(value, 99.99) if value and value < 100 else value)


def points(value: float | Decimal | None) -> str:
    return "–" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")
