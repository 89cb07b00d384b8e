"""Tells a wrong associativity or precedence, by finding the grouping under which a submission's answers are right.

It applies only where the usual grouping of operators gives the reference's own answers.
"""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from grader.compare.tokens import same_pieces
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome
from grader.messages import Message, message

LONGEST_INPUT = 60
GREATEST_EXPONENT = 64
GREATEST_BASE = 10**30
USUAL_LEVELS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Za-z_]\w*|\S")
_TERMINATOR = re.compile(r"(?<=[0-9)])\s*[n;=]$")  # the desk calculator's


@dataclass(frozen=True)
class Grouping:
    levels: Mapping[str, int]
    to_the_right: str = "^"
    mirrored: str = ""  # the operators whose operands change places


@dataclass(frozen=True)
class TranslationStyle:
    operand: Callable[[str], Any]
    operation: Callable[[str, Any, Any], Any]


def _computed(mark: str, left: Fraction, right: Fraction) -> Fraction:
    if mark != "^":
        operations = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
        return Fraction(operations[mark](left, right))
    if (
        right.denominator > 1
        or abs(right) > GREATEST_EXPONENT
        or abs(left.numerator) + left.denominator > GREATEST_BASE
    ):
        raise OverflowError
    return left ** int(right)


USUAL = Grouping(USUAL_LEVELS)
MISTAKES = (
    *((Grouping(USUAL_LEVELS, marks), "groups-right") for marks in ("+-*/^", "+-^", "*/^", "-^")),
    (Grouping(USUAL_LEVELS, ""), "groups-left"),
    *((Grouping(dict.fromkeys(USUAL_LEVELS, 1), marks), "no-precedence") for marks in ("", "+-*/^")),
    (Grouping({"+": 2, "-": 2, "*": 1, "/": 1, "^": 3}), "precedence-reversed"),
    *((Grouping(USUAL_LEVELS, "^", marks), "operands-swapped") for marks in ("+-*/^", "+-", "-", "/")),
)
TRANSLATIONS = (
    TranslationStyle(Fraction, _computed),
    TranslationStyle(str, lambda mark, left, right: f"{left} {right} {mark}"),
    TranslationStyle(str, lambda mark, left, right: f"{mark} {left} {right}"),
    TranslationStyle(str, lambda mark, left, right: f"({mark} {left} {right})"),
)


def grouping_pattern(valid: Sequence[Outcome], marking: Marking) -> Message | None:
    short = [outcome for outcome in valid if len(outcome.case.input) <= LONGEST_INPUT]
    for translation in TRANSLATIONS:
        modelled = [
            outcome
            for outcome in short
            if (answer := _translated(outcome.case.input, USUAL, translation))
            and marking.is_right(outcome.case, answer)
        ]
        failed = [outcome.case.input for outcome in modelled if not outcome.passed]
        if 2 * len(modelled) > len(short) and len(failed) >= 2:
            name = next((name for grouping, name in MISTAKES if _explains(modelled, grouping, translation)), None)
            return message(f"patterns.{name}", operator=_culprit(failed)) if name else None
    return None


def _culprit(failed: Sequence[str]) -> str:
    """The operator that most failing inputs have, to illustrate the mistake with."""
    return max("-/+*^", key=lambda mark: sum(mark in text for text in failed))


def _explains(outcomes: Sequence[Outcome], grouping: Grouping, translation: TranslationStyle) -> bool:
    """Every answer, right or wrong, is the one that this grouping gives."""
    explained = 0
    for outcome in outcomes:
        if predicted := _translated(outcome.case.input, grouping, translation):
            if outcome.response.fault or not same_pieces(predicted, outcome.actual or ""):
                return False
            explained += not outcome.passed
    return explained >= 2


def _translated(text: str, grouping: Grouping, translation: TranslationStyle) -> str | None:
    """None where the text is no expression, or has no value under this grouping."""
    try:
        value = _shunting_yard(_TOKEN.findall(_TERMINATOR.sub("", text)), grouping, translation)
        if isinstance(value, Fraction) and value.denominator > 1:
            return f"{float(value):.12f}"
        return str(value)
    except (LookupError, ValueError, ArithmeticError):
        return None


def _shunting_yard(tokens: Sequence[str], grouping: Grouping, translation: TranslationStyle) -> Any:
    values: list[Any] = []
    marks: list[str] = []

    def reduce_down_to(level: int) -> None:
        while marks and marks[-1] != "(" and grouping.levels[marks[-1]] >= level:
            mark, right, left = marks.pop(), values.pop(), values.pop()
            values.append(translation.operation(mark, *((right, left) if mark in grouping.mirrored else (left, right))))

    for token in tokens:
        if token == "(":
            marks.append(token)
        elif token == ")":
            reduce_down_to(0)
            marks.pop()
        elif token in grouping.levels:
            reduce_down_to(grouping.levels[token] + (token in grouping.to_the_right))
            marks.append(token)
        else:
            values.append(translation.operand(token))
    reduce_down_to(0)
    (value,) = values
    return value
