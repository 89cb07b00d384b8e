"""A wrong program's score under `credit = "rules"`: that of its cases, unless it only misspells a word."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.judge.answers.program.aimed.constants import SourceConstants
from grader.judge.answers.program.aimed.excuses import Excuses
from grader.judge.answers.program.aimed.inputs import aimed_at
from grader.judge.answers.program.misspelling import Misspelling
from grader.judge.running.examination import Examination, examine
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Response, Runner
from grader.judge.running.score import share_of_marks
from grader.messages import message
from grader.report.model import Report

MISSPELT = {1: 0.9, 2: 0.85}  # the share of the marks, by the number of words


def is_otherwise_right(
    misspelling: Misspelling, examination: Examination, runner: Runner, constants: SourceConstants, marking: Marking
) -> bool:
    """Whether every case passes once the spelling is corrected, with the aimed ones that only a right program gets."""
    outcomes = examination.outcomes
    if len(outcomes) < len(marking.suite.cases) or any(outcome.response.fault for outcome in outcomes):
        return False  # a case that an early stop left out has not passed
    corrected = _Corrected(runner, misspelling, examination, marking)
    excuses = Excuses(constants, corrected, marking)
    # The misspelt word is one of the program's literals, and so may be aimed at it as a name.
    aimed = (text for text in aimed_at(constants, marking) if not misspelling.occurs_in(text))
    again = examine(corrected, marking, aimed, is_excused=excuses)
    return all(outcome.passed for outcome in again.outcomes)


def with_credit_by_rules(report: Report, marking: Marking, misspelling: Misspelling | None = None) -> Report:
    """`misspelling` is the program's only fault in its answers. No word is quoted: scores may be all that is shown."""
    scoring = message("judge.scored-by-cases")
    if misspelling:
        share = MISSPELT[misspelling.words]
        score = share_of_marks(marking, share, report.requirements)
        if score > (report.score or 0):
            report = replace(report, score=score)
            fault = (
                message("judge.one-misspelt-word") if misspelling.words == 1 else message("judge.two-misspelt-words")
            )
            scoring = message("judge.scored-by-spelling", fault=fault, points=f"{100 * (1 - share):.0f}")
    if not all(requirement.holds for requirement in report.requirements):
        scoring = message("judge.sentences", first=scoring, second=message("judge.less-requirements"))
    return replace(report, scoring=scoring)


class _Corrected:
    """The program as if it spelt rightly. No input is run a second time."""

    def __init__(self, runner: Runner, misspelling: Misspelling, examination: Examination, marking: Marking) -> None:
        self._runner, self._misspelling, self._marking = runner, misspelling, marking
        self._known = {outcome.case.input: outcome.response for outcome in examination.outcomes}

    def responses(self, inputs: Sequence[str]) -> Iterator[Response]:
        fresh = self._runner.responses([text for text in inputs if text not in self._known])
        for text in inputs:
            yield self._misspelling.corrected(self._known.get(text) or next(fresh), self._marking)
