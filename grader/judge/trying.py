"""Runs an answer on the examples, or on an input of its author's own, and grades nothing."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from grader.diagnostics import Unusable
from grader.exercise.model import Exercise
from grader.exercise.programs import kept_open
from grader.judge.grading import read_answer
from grader.judge.intake.clues import Clues
from grader.judge.running.marking import Marking
from grader.judge.running.trials import Rehearsal
from grader.report.trial import TrialReport
from grader.suite.model import Pool, Suite


def try_answer(
    exercise: Exercise,
    suite: Suite,
    files: Mapping[str, bytes],
    own_input: str | None = None,
    *,
    sandbox: str = "auto",
    label: str = "",
    between_steps: Callable[[], None] = lambda: None,
) -> TrialReport:
    """No case but the examples is even looked at, so the result can tell nothing of the others.

    `between_steps` may end the work by raising. Any other exception is a fault of ours.
    """
    examples = replace(suite, cases=tuple(case for case in suite.cases if case.pool is Pool.EXAMPLE))
    with kept_open(sandbox):
        try:
            answer = read_answer(exercise, files, Clues.of(examples.cases, label))
        except Unusable as unusable:
            return TrialReport(unusable.diagnostics, could_run=False)
        trial = answer.try_out(Rehearsal(Marking(exercise, examples), own_input, between_steps), sandbox)
    return replace(trial, diagnostics=(*trial.diagnostics, *answer.notes))
