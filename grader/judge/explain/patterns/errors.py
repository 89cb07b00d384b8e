"""Patterns in the errors that a submission reports, where `[errors]` asks for their texts."""

from collections.abc import Iterator, Sequence

from grader.compare.words import Sort, pieces
from grader.judge.running.responses import Outcome
from grader.messages import Message, message
from grader.report.model import Verdict

ENOUGH = 3


def error_patterns(outcomes: Sequence[Outcome]) -> Iterator[Message]:
    asked = [outcome for outcome in outcomes if outcome.case.error]
    semantic = [outcome for outcome in asked if outcome.case.is_sentence]
    wrong = [outcome for outcome in asked if outcome.verdict is Verdict.WRONG_ANSWER]
    if (
        len(semantic) >= ENOUGH
        and all(each in wrong and not each.rejected for each in semantic)
        and len(wrong) < len(asked)
    ):
        yield message("labs.misses-semantic-errors")
    misreported = [outcome for outcome in wrong if outcome.rejected]
    shifts = [_shifts(outcome.case.error, outcome.actual or "") for outcome in misreported]
    if len(misreported) < ENOUGH or not all(shifts):
        return
    amounts = {amount for own in shifts for amount in own}
    if len(amounts) == 1 and len(misreported) == len([each for each in asked if each.rejected]):
        yield message("labs.place-is-off-by", amount=f"{amounts.pop():+d}")
    elif max(amounts) < 0:
        yield message("labs.place-is-early")
    elif min(amounts) > 0:
        yield message("labs.place-is-late")
    else:
        yield message("labs.place-is-wrong")


def _shifts(expected: str, actual: str) -> list[int]:
    """How far each wrong number is out. Empty unless the two texts differ in whole numbers alone."""
    wanted, found = list(pieces(expected)), list(pieces(actual))
    pairs = [pair for pair in zip(wanted, found, strict=False) if pair[0] != pair[1]]
    are_numbers = all(
        each.sort is Sort.NUMBER and each.text.isdecimal() and len(each.text) < 9 for pair in pairs for each in pair
    )
    return (
        [int(own.text) - int(right.text) for right, own in pairs] if are_numbers and len(wanted) == len(found) else []
    )
