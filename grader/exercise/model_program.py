"""`answers`: the instructor's program that gives the answer to a valid input."""

from functools import cached_property, lru_cache

from grader.exercise.programs import OwnProgram, how_it_ended
from grader.sandbox.languages import LANGUAGES
from grader.sandbox.model import Ending, Execution, Feed
from grader.suite.reference.lab import ModelRun

USUAL_FILE = "input.txt"
# A drawn input gets a small part of each limit, so that a slower or wordier program still passes.
SHARE_OF_THE_TIME, SHARE_OF_THE_OUTPUT = 0.04, 0.125
FEWEST_STEPS, STEPS_TO_SPARE, MOST_DOUBLINGS = 50_000, 4, 8
WORK_A_SECOND, STEPS_A_SECOND = 40_000, 4_000_000  # about; work is counted as in `Oracle.cost`


class SandboxedModel:
    def __init__(self, program: OwnProgram, file_name: str | None, marker: str, small_input: str) -> None:
        """It is given each input in all three ways that a student's program may take it."""
        self._program, self._file_name, self._small_input = program, file_name or USUAL_FILE, small_input
        self._end_marker = marker
        language, limits = LANGUAGES[program.language], program.limits
        self._counts_steps = language.counts_steps
        self._seconds = min(limits.cpu_seconds, SHARE_OF_THE_TIME * limits.cpu_seconds + language.warm_up_seconds)
        self._remembered = lru_cache(maxsize=16_384)(self._run)

    @property
    def cost_of_an_overrun(self) -> int:
        return round(WORK_A_SECOND * (self._steps / STEPS_A_SECOND if self._counts_steps else self._seconds))

    def run(self, text: str, *, is_chosen: bool = False) -> ModelRun:
        return self._remembered(text, is_chosen)

    def _run(self, text: str, is_chosen: bool) -> ModelRun:
        if is_chosen:
            return _model_run(self._program.run(self._feed(text)))
        if self._counts_steps:
            execution = self._program.run(self._feed(text, self._steps))
        else:
            execution = self._program.run(self._feed(text), self._seconds)
        if len(execution.stdout) > SHARE_OF_THE_OUTPUT * self._program.limits.output_bytes:
            return ModelRun(None, Ending.OUTPUT.value, overran=True)
        return _model_run(execution)

    @cached_property
    def _steps(self) -> int:
        """Several times what a small input takes, since a model may first build tables."""
        steps = FEWEST_STEPS // STEPS_TO_SPARE
        for _ in range(MOST_DOUBLINGS):
            if self._program.run(self._feed(self._small_input, steps)).ending is not Ending.TIME:
                break
            steps *= 2
        return STEPS_TO_SPARE * steps

    @cached_property
    def _ending(self) -> str:
        """With the exercise's end marker, as a student's program gets it, unless the model cannot take that."""
        marked = f"{self._end_marker}\n"
        return (
            marked
            if self._end_marker
            and _model_run(self._program.run(self._fed(self._small_input + marked))).answer is not None
            else "\n"
        )

    def _feed(self, text: str, steps: int = 0) -> Feed:
        return self._fed(text + self._ending, steps)

    def _fed(self, text: str, steps: int = 0) -> Feed:
        return Feed(text, {self._file_name: text}, (self._file_name,), most_steps=steps)


def _model_run(execution: Execution) -> ModelRun:
    if execution.ending is Ending.EXITED and not execution.status:
        return ModelRun(
            execution.stdout.decode(errors="replace").replace("\r\n", "\n").replace("\0", "").removesuffix("\n")
        )
    overran = execution.ending not in (Ending.EXITED, Ending.EXCEPTION, Ending.SIGNAL)
    return ModelRun(None, how_it_ended(execution), overran)
