"""What staff see of a submission's failures: how to group it with others, and which productions it gets wrong."""

import hashlib
import math
from collections.abc import Iterable, Sequence

from grader.compare.words import Sort, pieces
from grader.judge.running.examination import Examination
from grader.judge.running.responses import Outcome

ANSWERS_IN_A_SIGNATURE = 5
LONGEST_ANSWER = 400


def signature(*facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def how_it_fails(examination: Examination) -> tuple[object, ...]:
    """Which inputs fail, and the first wrong answers: one too high and one too low fail the same inputs."""
    failed = [outcome for outcome in examination.outcomes if not outcome.passed]
    answers = [_plain(outcome) for outcome in failed if outcome.valid][:ANSWERS_IN_A_SIGNATURE]
    return (*((outcome.case.input, outcome.verdict.value) for outcome in failed), *answers)


def _plain(outcome: Outcome) -> tuple[str, ...] | None:
    """The answer as `tokens` sees it, so that a scheme and a C program with one mistake are grouped together."""
    if outcome.actual is None or outcome.response.fault:
        return None
    found = pieces(outcome.actual[:LONGEST_ANSWER])
    return tuple(f"{float(piece.text):.5g}" if piece.sort is Sort.NUMBER else piece.text for piece in found)


def suspect_productions(outcomes: Iterable[Outcome]) -> tuple[int, ...]:
    """Spectrum-based fault localization, by Ochiai's coefficient, over the valid inputs."""
    valid = [outcome for outcome in outcomes if outcome.valid]
    failed = [outcome for outcome in valid if not outcome.passed]
    suspicion = {}
    for production in sorted({production for outcome in failed for production in outcome.case.productions}):
        users = [outcome for outcome in valid if production in outcome.case.productions]
        others = [outcome for outcome in valid if production not in outcome.case.productions]
        # A production that every input uses, or that fails no more than the rest, explains nothing.
        if others and _failure_rate(users) > _failure_rate(others):
            suspicion[production] = sum(not user.passed for user in users) / math.sqrt(len(failed) * len(users))
    highest = max(suspicion.values(), default=0.0)
    return tuple(production for production, value in suspicion.items() if math.isclose(value, highest))


def _failure_rate(outcomes: Sequence[Outcome]) -> float:
    return sum(not outcome.passed for outcome in outcomes) / len(outcomes)
