"""Runs a student's program in its sandbox, in the way that suits it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from grader.judge.answers.program.executions import response_of
from grader.judge.answers.program.input_files import Delivery, Via
from grader.judge.answers.program.keywords import Respacing
from grader.judge.answers.program.loose_ends import LooseEnd, kind_of, rejects_without_end, tied_off
from grader.judge.explain.patterns.rejections import stops_short
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome, Overlooked, Response
from grader.sandbox.model import Execution, Feed, Stop
from grader.sandbox.session import Session
from grader.suite.model import Case


@dataclass(frozen=True)
class Feeding:
    """How an input is handed to a program, and how its run is brought to an end."""

    end_marker: str = ""
    respacing: Respacing | None = None
    delivery: Delivery = field(default_factory=Delivery)
    stop: Stop = Stop.AT_A_LIMIT
    loose_end: LooseEnd | None = None


class ProgramRunner:
    def __init__(self, session: Session, marking: Marking, sources: Mapping[str, str], feeding: Feeding) -> None:
        self._session, self._marking, self._sources = session, marking, sources
        self.feeding = feeding
        self._tried: dict[str, Response] = {}

    def responses(self, inputs: Sequence[str]) -> Iterator[Response]:
        fresh = [text for text in inputs if text not in self._tried]
        executions = iter(self._session.run(map(self._fed, fresh)) if fresh else ())
        for text in inputs:
            yield self._tried.get(text) or self._response(text, next(executions))

    def try_out(self, cases: Sequence[Case]) -> tuple[Outcome, ...]:
        """Runs the cases up to the first that passes a limit. They will not be run again."""
        responses = []
        for case, response in zip(cases, self.responses([case.input for case in cases]), strict=True):
            responses.append((case, response))
            if response.overrun(case):
                break
        self._tried |= {case.input: response for case, response in responses}
        return self._marking.mark_shown(responses)[1]

    def _fed(self, text: str) -> Feed:
        feeding = self.feeding
        spaced = feeding.respacing(text, self._marking) if feeding.respacing else text
        return replace(feeding.delivery.feed(spaced + feeding.end_marker), stop=feeding.stop)

    def _response(self, text: str, execution: Execution) -> Response:
        if self._is_left_waiting(text, execution):
            (execution,) = self._session.run([replace(self._fed(text), stop=Stop.WHEN_QUIET)])
        response, loose_end = self._read(execution), self.feeding.loose_end
        is_usual = loose_end is not None and loose_end.kind == kind_of(execution)
        if response.fault and (is_usual or rejects_without_end(execution, self._marking.rejection)):
            after_answers = is_usual and loose_end is not None and loose_end.after_answers
            overlooked = Overlooked(response.fault, response.detail, response.remark, after_answers)
            return replace(self._read(tied_off(execution)), overlooked=overlooked, ending=response.ending)
        return response

    def _read(self, execution: Execution) -> Response:
        if self.feeding.delivery.names:  # whether it read a file is not known
            execution = replace(execution, input_read=None)
        return response_of(execution, self._marking.rejection, self._marking.exercise.settings.limits, self._sources)

    def _is_left_waiting(self, text: str, execution: Execution) -> bool:
        """A program that skips line ends can tell only by the end of the file that its input stops short."""
        return (
            self.feeding.stop is Stop.WHEN_IT_READS_ON
            and self.feeding.delivery.via is Via.STANDARD_INPUT
            and (execution.stdout, execution.stderr) == self._opening
            and (not text.strip() or stops_short(self._marking.exercise.reference.grammar, text))
        )

    @cached_property
    def _opening(self) -> tuple[bytes, bytes]:
        """What it prints before it is given anything."""
        (execution,) = self._session.run([Feed(stop=Stop.WHEN_IT_READS_ON)])
        return execution.stdout, execution.stderr
