"""Runs an answer for its author to watch, with no grade."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from grader.diagnostics import Diagnostic
from grader.exercise.model import Exercise
from grader.judge.running.early_stop import EarlyStop
from grader.judge.running.examination import Shown
from grader.judge.running.marking import Marking
from grader.judge.running.reporting import LONGEST_SHOWN
from grader.judge.running.responses import Outcome, Response, Runner
from grader.judge.running.transcripts import transcript_of
from grader.report.model import CUT, Verdict
from grader.report.trial import TrialCase, TrialReport
from grader.suite.model import Case, Pool


def without_programs(exercise: Exercise) -> Exercise:
    """With no model and no checker, so that nothing done with it needs a sandbox."""
    # Its own digest keeps it out of what is cached for the whole exercise.
    return replace(exercise, digest=f"{exercise.digest} without programs", model=None, checker=None)


@dataclass(frozen=True)
class Rehearsal:
    marking: Marking  # its suite holds the examples alone
    own_input: str | None
    between_steps: Callable[[], None]

    def run(self, runner: Runner, remarks: Callable[[Shown], Iterable[Diagnostic]]) -> TrialReport:
        """The examples are run even for an own input, since the leniency that it gets is learnt from them."""
        learnt, outcomes = self.marking.mark_shown(list(self._responses_to_examples(runner)))
        shown = Shown(outcomes, learnt, next((outcome for outcome in outcomes if not outcome.passed), None))
        if self.own_input is None:
            left_out = len(self.marking.shown) - len(outcomes)
            return TrialReport(_once(remarks(shown)), tuple(map(_of_an_example, outcomes)), left_out=left_out)
        (response,) = runner.responses([self.own_input])
        # A checker could work out the right answer from the input, and give it as its reason.
        marking = Marking(without_programs(self.marking.exercise), self.marking.suite)
        case = Case(self.own_input, "", Pool.EXAMPLE, "")
        outcome = marking.mark(case, response, learnt)
        if outcome.rejected:
            with_errors = (marking.mark(each, response, learnt) for each in self._as_errors(case))
            outcome = next((each for each in with_errors if each.actual and not each.response.detail), outcome)
        diagnostics = filter(None, (outcome.response.remark, *remarks(shown)))
        return TrialReport(_once(diagnostics), (_tried(outcome, outcome.response.fault),))

    def _responses_to_examples(self, runner: Runner) -> Iterator[tuple[Case, Response]]:
        self.between_steps()
        for pair in EarlyStop(runner).run(self.marking.shown):
            yield pair
            self.between_steps()

    def _as_errors(self, case: Case) -> Iterator[Case]:
        """One for each key of `[errors]`, so that marking finds the line of that form if there is one."""
        errors = self.marking.exercise.settings.errors
        if errors.syntax:
            yield replace(case, expected=None, error=errors.syntax)
        if errors.semantic:
            yield replace(case, expected=None, error=errors.semantic, productions=(0,))


def _once(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(dict.fromkeys(diagnostics))


def _of_an_example(outcome: Outcome) -> TrialCase:
    tried = replace(_tried(outcome, outcome.verdict), is_example=True, expected=outcome.case.answer)
    # What a checker says as it fails is for staff.
    return replace(tried, detail=None) if outcome.verdict is Verdict.GRADER_ERROR else tried


def _tried(outcome: Outcome, verdict: Verdict | None) -> TrialCase:
    transcript, actual = transcript_of(outcome), outcome.actual
    return TrialCase(
        outcome.case.input,
        actual and actual[:LONGEST_SHOWN] + CUT * (len(actual) > LONGEST_SHOWN),
        verdict,
        outcome.response.detail,
        transcript if transcript.output or transcript.errors else None,
    )
