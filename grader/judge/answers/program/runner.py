"""Runs a student's program in its sandbox, with the end marker and the spacing that suit it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from grader.judge.answers.program.executions import response_of
from grader.judge.answers.program.keywords import Respacing, other_spacing
from grader.judge.running.marking import Marking
from grader.judge.running.responses import LIMITS, Outcome, Response
from grader.sandbox.session import Session
from grader.suite.model import Case, Pool

END_MARKERS = ("", "$", "#")
VALID_PROBES_TRIED, INVALID_PROBES_TRIED = 5, 3


@dataclass(frozen=True)
class Feeding:
    """How an input is handed to a program."""

    end_marker: str
    respacing: Respacing | None


class ProgramRunner:
    def __init__(self, session: Session, marking: Marking, sources: Collection[str], feeding: Feeding) -> None:
        self._session, self._marking, self._sources = session, marking, sources
        self.feeding = feeding
        self._tried: dict[str, Response] = {}

    def responses(self, inputs: Sequence[str]) -> Iterator[Response]:
        fresh = [text for text in inputs if text not in self._tried]
        executions = iter(self._session.run(map(self._fed, fresh)) if fresh else ())
        rejection, limits = self._marking.rejection, self._marking.exercise.settings.limits
        for text in inputs:
            yield self._tried.get(text) or response_of(next(executions), rejection, limits, self._sources)

    def try_out(self, cases: Sequence[Case]) -> tuple[Outcome, ...]:
        """Runs the cases up to the first that passes a limit. They will not be run again."""
        responses = []
        for case, response in zip(cases, self.responses([case.input for case in cases]), strict=True):
            responses.append((case, response))
            if response.fault in LIMITS:
                break
        self._tried |= {case.input: response for case, response in responses}
        return self._marking.mark_shown(responses)[1]

    def _fed(self, text: str) -> str:
        spaced = self.feeding.respacing(text, self._marking) if self.feeding.respacing else text
        return spaced + self.feeding.end_marker


def runner_for(session: Session, marking: Marking, sources: Mapping[str, str]) -> ProgramRunner:
    """With the feeding that the program does best with on the examples, among those that the exercise allows."""
    respacing, respaced = other_spacing(marking)
    spacings = dict.fromkeys((None, respacing))
    runners = [
        ProgramRunner(session, marking, sources, Feeding(marker, spacing))
        for marker, spacing in product(_end_markers(marking), spacings)
    ]
    if len(runners) == 1:
        return runners[0]
    trial = _trial(marking.shown, respaced)
    results = []
    for runner in runners:
        outcomes = runner.try_out(trial)
        results.append((_merit(outcomes, _is_likely(runner.feeding.end_marker, sources)), runner))
        is_deaf = bool(outcomes) and all(outcome.response.input_read is False for outcome in outcomes)
        waited = any(outcome.response.waited for outcome in outcomes)  # not for a marker: its input was closed
        if is_deaf or waited or sum(outcome.passed for outcome in outcomes) == len(trial):
            break
    return max(results, key=lambda result: result[0])[1]


def _end_markers(marking: Marking) -> list[str]:
    fixed = marking.exercise.settings.end_marker
    if fixed is not None:
        return [fixed]
    valid = [case.input for case in marking.suite.cases if case.expected is not None]
    return [marker for marker in END_MARKERS if not (marker and any(marker in text for text in valid))]


def _is_likely(marker: str, sources: Mapping[str, str]) -> bool:
    return not marker or any(re.search(f"['\"]{re.escape(marker)}['\"]", source) for source in sources.values())


def _trial(shown: Sequence[Case], further: Sequence[Case]) -> list[Case]:
    """The examples, and a few probes to break a tie or to stand in where there are no examples. Valid ones first."""
    examples = [case for case in shown if case.pool is Pool.EXAMPLE]
    valid = [case for case in shown if case.pool is Pool.PROBE and case.expected is not None]
    invalid = [case for case in shown if case.pool is Pool.PROBE and case.expected is None]
    chosen = [*examples, *_spread(valid, VALID_PROBES_TRIED), *_spread(invalid, INVALID_PROBES_TRIED)]
    return sorted(dict.fromkeys([*chosen, *further]), key=lambda case: case.expected is None)


def _spread(cases: list[Case], count: int) -> list[Case]:
    """From the shorter half, where even a faulty program has a chance."""
    return cases[:: max(len(cases) // (2 * count), 1)][:count]


def _merit(outcomes: Sequence[Outcome], is_likely: bool) -> tuple[int, ...]:
    """Valid inputs count first: under a marker that it does not expect, a program rejects everything.

    Probes to reject speak only for a marker that the source names. Otherwise a marker would make a right program
    of one that overlooks one character of garbage.
    """
    answered = sum(outcome.valid and outcome.response.answer is not None for outcome in outcomes)
    right = [outcome for outcome in outcomes if outcome.passed] if answered else []
    return (
        sum(outcome.valid and outcome.case.pool is Pool.EXAMPLE for outcome in right),
        sum(outcome.valid for outcome in right),
        answered,
        sum(outcome.case.pool is Pool.EXAMPLE for outcome in right),
        len(right) if is_likely else 0,
    )
