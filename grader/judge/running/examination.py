"""Runs a submission on a suite: first everything that may be shown, shrinking included, and only then the rest."""

from dataclasses import dataclass

from grader.exercise.suites import oracle_for
from grader.judge.running.early_stop import EarlyStop
from grader.judge.running.marking import Marking
from grader.judge.running.prompts import Prompt
from grader.judge.running.responses import LIMITS, Outcome, Runner
from grader.suite.model import Case
from grader.suite.shrink import shrink


@dataclass(frozen=True)
class Shown:
    """All that feedback may be made from. It is complete before the first hidden input is run."""

    outcomes: tuple[Outcome, ...]
    prompt: Prompt
    smallest: Outcome | None  # the counterexample

    @property
    def evidence(self) -> tuple[Outcome, ...]:
        """With the shrunk counterexample, which a pattern must fit too."""
        is_new = self.smallest not in self.outcomes
        return (*self.outcomes, self.smallest) if self.smallest and is_new else self.outcomes


@dataclass(frozen=True)
class Examination:
    shown: Shown
    hidden: tuple[Outcome, ...]

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return (*self.shown.outcomes, *self.hidden)


def examine(runner: Runner, marking: Marking) -> Examination:
    early_stop = EarlyStop(runner)
    prompt, outcomes = marking.mark_shown(list(early_stop.run(marking.shown)))
    shown = Shown(outcomes, prompt, _counterexample(outcomes, runner, marking, prompt))
    hidden = tuple(marking.mark(case, response, prompt) for case, response in early_stop.run(marking.hidden))
    return Examination(shown, hidden)


def _counterexample(outcomes: tuple[Outcome, ...], runner: Runner, marking: Marking, prompt: Prompt) -> Outcome | None:
    failures = [outcome for outcome in outcomes if not outcome.passed]
    if not failures:
        return None
    # A valid input says more than one to reject, which is often shorter: the empty input fails most wrong programs.
    shortest = min(failures, key=lambda outcome: (not outcome.valid, len(outcome.case.input)))
    if shortest.verdict in LIMITS:
        return shortest  # each step of shrinking could cost the whole limit
    hidden = frozenset(case.input for case in marking.hidden)
    seen = {outcome.case.input: outcome for outcome in outcomes}
    overran = False

    def fails_alike(case: Case) -> bool:
        nonlocal overran
        if case.input not in seen:
            if overran or case.input in hidden:
                return False
            (response,) = runner.responses([case.input])
            seen[case.input] = marking.mark(case, response, prompt)
            overran = response.fault in LIMITS
        return seen[case.input].verdict is shortest.verdict

    return seen[shrink(oracle_for(marking.exercise), shortest.case, fails_alike, hidden).input]
