"""Lowered, raised and stacked text, spelt so that it survives as plain text."""

import re

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def subscript(text: str) -> str:
    """Formatting often runs on past the subscript, over a blank or a dot."""
    if text[:1].isalpha():
        return f"_{text}"
    return re.sub(r"^\s*\d+", lambda digits: digits[0].strip().translate(_LOWERED), text)


def superscript(text: str) -> str:
    if not text.strip(" '′’″"):
        return text
    return f"^({text.strip()})" + " " * text.endswith(" ")


def fraction(numerator: str, denominator: str) -> str:
    return f"(({numerator})/({denominator}))"


def cases(rows: list[str]) -> str:
    """The values beside a tall brace, each followed by its condition, as LaTeX has them."""
    parted = (re.sub(r"\s{2,}|\t|\s*(?=\bif\b|\botherwise\b|\belse$)", " & ", row.strip(), count=1) for row in rows)
    return "\\begin{cases} " + " \\\\ ".join(parted) + " \\end{cases}"
