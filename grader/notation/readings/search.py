"""Tries the readings that are really possible, and keeps the one that hangs together best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from grader.diagnostics import Diagnostic
from grader.notation.readings import body_guesses, remark_guesses, rule_guesses, symbol_guesses
from grader.notation.readings.coherence import Kind, LooseEnd, loose_ends
from grader.notation.readings.helper_functions import usual_helpers
from grader.notation.readings.stages import Outcome, Trial, read_trial
from grader.notation.scheme import Scheme

Guess = Callable[[Outcome, Sequence[LooseEnd]], Trial | None]  # None where it does not apply

GUESSES: tuple[Guess, ...] = (
    *body_guesses.GUESSES,
    *remark_guesses.GUESSES,
    *rule_guesses.GUESSES,
    *symbol_guesses.GUESSES,
    usual_helpers,
)
LONGEST_GUESSED = 20_000  # characters; each guess reads the whole answer again


@dataclass(frozen=True)
class Reading:
    scheme: Scheme | None  # None exactly when there is an `unreadable` error
    diagnostics: tuple[Diagnostic, ...]
    loose_ends: tuple[LooseEnd, ...] = ()
    is_guessed: bool = False  # the plain reading did not hang together


def best_reading(trial: Trial) -> Reading:
    """A guess is kept only if it leaves fewer faults, or fewer loose ends. Each is kept at most once."""
    best = read_trial(trial)
    ends = _loose_ends(best)
    left = list(GUESSES) if len(trial.text.text) <= LONGEST_GUESSED and not best.findings.stopped else []
    improved = True
    while improved and _disorder(best, ends) != (0, 0):
        improved = False
        for guess in list(left):
            if (other := guess(best, ends)) is None:
                continue
            outcome = read_trial(other)
            other_ends = _loose_ends(outcome)
            if _disorder(outcome, other_ends) < _disorder(best, ends) and not _hides_a_fault(best, other_ends):
                best, ends, improved = outcome, other_ends, True
                left.remove(guess)
    best.findings.remark(*best.trial.notes)
    return Reading(best.scheme, best.findings.in_order(), ends, bool(best.trial.notes))


def _loose_ends(outcome: Outcome) -> tuple[LooseEnd, ...]:
    return loose_ends(outcome.scheme, outcome.trial.reference) if outcome.scheme else ()


def _disorder(outcome: Outcome, ends: Sequence[LooseEnd]) -> tuple[int, int]:
    return outcome.findings.faults, len(ends)


def _hides_a_fault(before: Outcome, ends: Sequence[LooseEnd]) -> bool:
    """A word that could not be read is no better as a call that does nothing."""
    return bool(before.faults("lone-word")) and any(end.kind is Kind.UNKNOWN_PROCEDURE for end in ends)
