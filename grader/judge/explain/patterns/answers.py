"""Patterns in how the wrong answers relate to the right ones."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from grader.compare.words import pieces
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome
from grader.look_alikes import plain
from grader.messages import Message, message
from grader.report.model import Verdict

ENOUGH = 3
LONGEST_ANSWER = 4000
PUNCTUATION = frozenset("!?.,:;'\"")
_NUMBER = re.compile(r"\s*[-+]?(?:[0-9]{1,40}\.?[0-9]{0,60}|\.[0-9]{1,60})(?:[eE][-+]?[0-9]{1,2})?\s*")

Pair = tuple[Fraction, Fraction]  # expected, actual


def trivial_pattern(outcomes: Sequence[Outcome]) -> Message | None:
    """Where a submission does the same whatever the input, there is no more to say."""
    valid = [outcome for outcome in outcomes if outcome.valid]
    if len({outcome.case.expected for outcome in valid}) < 2 or any(outcome.response.fault for outcome in valid):
        return None
    answers = {None if outcome.actual is None else outcome.actual.strip() for outcome in valid}
    if answers == {None}:
        detail = valid[0].response.detail
        in_words = detail is not None and detail.id == "judge.rejected-saying"
        return message("patterns.rejects-everything-in-words" if in_words else "patterns.rejects-everything")
    if answers == {""}:
        return message("patterns.no-answer")
    if len(answers) == 1:
        return message("patterns.constant")
    if all((outcome.actual or "").strip() == outcome.case.input.strip() for outcome in valid):
        return message("patterns.echo")
    return None


def answer_pattern(valid: Sequence[Outcome], marking: Marking) -> Message | None:
    wrong = [outcome for outcome in valid if not outcome.passed]
    if len(wrong) < ENOUGH or any(outcome.verdict is not Verdict.WRONG_ANSWER or outcome.rejected for outcome in wrong):
        return None
    pairs = [pair for outcome in wrong if (pair := _numbers(outcome))]
    if len(pairs) < len(wrong):
        return _text_pattern(wrong, marking)
    return _number_pattern(pairs, always=len(wrong) == len(valid)) if len(set(pairs)) >= ENOUGH else None


def _numbers(outcome: Outcome) -> Pair | None:
    expected, actual = outcome.case.expected or "", plain(outcome.actual or "")
    return (Fraction(expected), Fraction(actual)) if _NUMBER.fullmatch(expected) and _NUMBER.fullmatch(actual) else None


def _number_pattern(pairs: Sequence[Pair], always: bool) -> Message | None:
    def holds(predict: Callable[[Fraction], Fraction | int]) -> bool:
        return all(_is_near(predict(expected), actual) for expected, actual in pairs)

    # The greatest answer has the most digits to spare after `%f`.
    some_expected, some_actual = max(pairs, key=lambda pair: abs(pair[0]))
    difference = round(some_actual - some_expected)
    if holds(lambda expected: -expected):
        return message("patterns.wrong-sign")
    if difference and holds(lambda expected: expected + difference):
        if abs(difference) == 1:
            return message("patterns.always-off-by-one" if always else "patterns.off-by-one")
        return message("patterns.off-by", amount=f"{difference:+d}")
    factor = (some_actual / some_expected).limit_denominator(16) if some_expected else Fraction(0)
    if factor not in (0, 1) and holds(lambda expected: expected * factor):
        return message("patterns.off-by-factor", factor=str(factor))
    if holds(int):
        return message("patterns.truncated")
    if all(_is_rounded(expected, actual) for expected, actual in pairs):
        return message("patterns.too-few-digits")
    return None


def _is_rounded(expected: Fraction, actual: Fraction) -> bool:
    scales = (10**places for places in range(1, 6))
    return any((actual * scale).denominator == 1 and abs(expected - actual) * scale * 2 <= 1 for scale in scales)


def _is_near(predicted: Fraction | int, actual: Fraction) -> bool:
    if predicted.denominator == 1:
        return predicted == actual
    return math.isclose(predicted, actual, rel_tol=1e-5, abs_tol=1e-6)


def _text_pattern(wrong: Sequence[Outcome], marking: Marking) -> Message | None:
    pairs = [(outcome.case.expected or "", (outcome.actual or "").strip()[:LONGEST_ANSWER]) for outcome in wrong]

    def holds(alike: Callable[[str, str], bool]) -> bool:
        return all(alike(expected, actual) for expected, actual in pairs)

    if holds(lambda expected, actual: "".join(expected.split()) == "".join(actual.split())):
        return message("patterns.spacing")
    if holds(lambda expected, actual: _row(expected.casefold()) == _row(actual.casefold())):
        return message("patterns.letter-case")
    if holds(lambda expected, actual: _unpunctuated(expected) == _unpunctuated(actual)):
        return message("patterns.punctuation")
    if holds(_is_reversed):
        return message("patterns.reversed")
    if holds(lambda expected, actual: sorted(_row(expected)) == sorted(_row(actual))):
        return message("patterns.out-of-order")
    if holds(_is_among):
        return message("patterns.extra-output")
    return _swapped(wrong, marking)


def _swapped(wrong: Sequence[Outcome], marking: Marking) -> Message | None:
    """With two possible answers, one that is always the other."""
    valid = [case for case in marking.shown if case.expected is not None]
    answers = {case.expected: case for case in valid}
    if len(answers) != 2 or len(wrong) < len(valid):
        return None
    is_some_answer = (
        any(marking.is_right(case, outcome.actual or "") for case in answers.values()) for outcome in wrong
    )
    return message("patterns.swapped") if all(is_some_answer) else None


def _row(text: str) -> list[str]:
    return [piece.text for piece in pieces(text)]


def _unpunctuated(text: str) -> list[str]:
    return [piece for piece in _row(text) if piece not in PUNCTUATION]


def _is_reversed(expected: str, actual: str) -> bool:
    return _row(actual) in (_row(expected)[::-1], _row(" ".join(expected.split("\n")[::-1])))


def _is_among(expected: str, actual: str) -> bool:
    return bool(expected) and f" {' '.join(_row(expected))} " in f" {' '.join(_row(actual))} "
