"""The `checker`: the instructor's program that decides whether an answer is right."""

from functools import lru_cache

from grader.compare.context import Ruling
from grader.exercise.programs import LONGEST_LINE, OwnProgram, how_it_ended
from grader.sandbox.model import Ending, Feed, SandboxLimits

CHECKER_LIMITS = SandboxLimits(cpu_seconds=10)
FILE_NAMES = ("input.txt", "expected.txt", "actual.txt")
RIGHT, WRONG = 0, 1  # exit statuses


class _Failed(Exception):
    """Raised, so that it is not remembered: it may not fail the next time."""


def ruling_of(checker: OwnProgram, input: str, expected: str, actual: str) -> Ruling:
    try:
        return _ruling(checker, input, expected, actual)
    except _Failed as failure:
        return Ruling(False, str(failure), is_fault=True)


@lru_cache(maxsize=4096)  # a class gives few different answers to one input
def _ruling(checker: OwnProgram, input: str, expected: str, actual: str) -> Ruling:
    texts = (input + "\n", expected + "\n", actual.removesuffix("\n") + "\n")
    run = checker.run(Feed(files=dict(zip(FILE_NAMES, texts, strict=True)), arguments=FILE_NAMES))
    said, complained = (stream.decode(errors="replace").strip() for stream in (run.stdout, run.stderr))
    if run.ending is Ending.EXITED and run.status in (RIGHT, WRONG):
        return Ruling(run.status == RIGHT, (said or complained).partition("\n")[0][:LONGEST_LINE])
    raise _Failed(f"{checker.path}: {how_it_ended(run)}")
