"""Scores the programs that do no work. They are played through the marking, so no sandbox is needed."""

from collections import Counter
from collections.abc import Callable

from grader.judge.answers.program.executions import response_of
from grader.judge.running.marking import Marking
from grader.judge.running.score import score
from grader.messages import message
from grader.report.model import TrivialScore
from grader.sandbox.model import Ending, Execution
from grader.suite.model import Case

TRIVIAL_BOUND = 10
CONSTANTS_TRIED = 6


def trivial_scores(marking: Marking) -> tuple[TrivialScore, ...]:
    answers = Counter(case.expected for case in marking.suite.cases if case.expected is not None)
    constants = [answer for answer, _ in answers.most_common(CONSTANTS_TRIED)]
    return (
        TrivialScore(message("verify.empty"), _score(marking, lambda _: "")),
        TrivialScore(message("verify.constant"), max(_constant(marking, answer) for answer in [*constants, "0"])),
        TrivialScore(message("verify.echo"), _score(marking, lambda case: case.input)),
        TrivialScore(message("verify.always-reject"), _constant(marking, "syntax error")),
        TrivialScore(message("verify.answer-and-reject"), _score(marking, lambda c: f"{c.expected}\nsyntax error")),
    )


def _constant(marking: Marking, answer: str) -> float:
    return _score(marking, lambda _: answer)


def _score(marking: Marking, prints: Callable[[Case], str]) -> float:
    limits = marking.exercise.settings.limits
    responses = {
        case: response_of(Execution(f"{prints(case)}\n".encode(), b"", Ending.EXITED), marking.rejection, limits, {})
        for case in marking.suite.cases
    }
    habits, _ = marking.mark_shown([(case, responses[case]) for case in marking.shown])
    return score(marking, [case for case, response in responses.items() if marking.mark(case, response, habits).passed])
