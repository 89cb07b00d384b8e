"""Stops early on a submission that passes a limit again and again. Only verdicts decide, never the clock."""

from collections.abc import Iterator, Sequence

from grader.judge.running.responses import Response, Runner
from grader.suite.model import Case

OVERRUNS_A_SIDE = 3
OVERRUNS_IN_ALL = 6
OVERRUNS_A_WAIT = 2  # a wait holds the worker for longer than a loop does


class EarlyStop:
    """Valid inputs and inputs to reject are two sides, so a loop on bad input does not cost the good ones."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._overruns: dict[bool, list[int]] = {True: [], False: []}  # the lengths of the inputs, by validity
        self._ever_finished = False

    def run(self, cases: Sequence[Case]) -> Iterator[tuple[Case, Response]]:
        """The cases that are still worth running, each with its response."""
        pending = list(cases)
        while pending := [case for case in pending if self._is_worth_running(case)]:
            batch, pending = pending, []
            responses = self._runner.responses([case.input for case in batch])
            for index, (case, response) in enumerate(zip(batch, responses, strict=True)):
                yield case, response
                if response.overrun(case):
                    count = OVERRUNS_A_WAIT if response.waited else 1
                    self._overruns[case.expected is not None] += [len(case.input)] * count
                    pending = batch[index + 1 :]
                    break
                self._ever_finished = True

    def _is_worth_running(self, case: Case) -> bool:
        overruns = sum(map(len, self._overruns.values()))
        if overruns >= (OVERRUNS_IN_ALL if self._ever_finished else OVERRUNS_A_SIDE):
            return False
        lengths = self._overruns[case.expected is not None]
        return len(lengths) < OVERRUNS_A_SIDE or len(case.input) < min(lengths)
