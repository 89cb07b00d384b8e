"""Marks responses against the answers that are expected."""

from collections.abc import Sequence
from functools import cached_property

from grader.compare.modes import Context, comparison, distinct_signs_of
from grader.exercise.model import Exercise
from grader.judge.running.prompt_words import PromptWords
from grader.judge.running.prompts import Prompt, learn_prompt
from grader.judge.running.rejection import RejectionWords
from grader.judge.running.responses import Outcome, Response
from grader.report.model import Verdict
from grader.suite.model import Case, Pool, Suite


class Marking:
    def __init__(self, exercise: Exercise, suite: Suite) -> None:
        self.exercise = exercise
        self.suite = suite
        self.shown = tuple(case for case in suite.cases if case.pool is not Pool.HIDDEN)
        self.hidden = tuple(case for case in suite.cases if case.pool is Pool.HIDDEN)
        self.rejection = RejectionWords(exercise.settings.reject)
        self._same = comparison(exercise.settings.compare)
        self._distinct_signs = distinct_signs_of(exercise.reference)

    def is_right(self, case: Case, answer: str) -> bool:
        if case.expected is None:
            return False
        return self._same(case.expected, answer, self.context_of(case))

    def context_of(self, case: Case) -> Context:
        return Context(case.input, case.generated_names, self._distinct_signs)

    def is_rejection(self, printed: str) -> bool:
        """Whether a scheme that prints this has rejected its input."""
        return self.rejection.occur_in(printed) and not self.answers_with_rejection_words

    def mark(self, case: Case, response: Response, prompt: Prompt) -> Outcome:
        if response.output is None:
            actual, right = None, case.expected is None
        else:
            actual = prompt.removed_from(response.output, case.input)
            right = response.fault is None and self.is_right(case, actual)
        return Outcome(case, response, actual, response.fault or (Verdict.ACCEPTED if right else Verdict.WRONG_ANSWER))

    def mark_shown(self, responses: Sequence[tuple[Case, Response]]) -> tuple[Prompt, tuple[Outcome, ...]]:
        """Marks runs that may be shown, under the prompt that is learnt from them."""
        prompt = Prompt()
        outcomes = tuple(self.mark(case, response, prompt) for case, response in responses)
        answered = [outcome for outcome in outcomes if outcome.valid and outcome.response.answer is not None]
        printed = all(outcome.response.printed for outcome in answered)
        if printed and not all(outcome.passed for outcome in answered):
            runs = [(outcome.case, outcome.actual or "") for outcome in answered]
            if prompt := learn_prompt(runs, self.is_right, self._wording):
                outcomes = tuple(self.mark(case, response, prompt) for case, response in responses)
        return prompt, outcomes

    @cached_property
    def answers_with_rejection_words(self) -> tuple[Case, ...]:
        return tuple(case for case in self.suite.cases if case.expected and self.rejection.occur_in(case.expected))

    @cached_property
    def _wording(self) -> PromptWords:
        keywords = [terminal.spelling for terminal in self.exercise.reference.terminals if len(terminal.spelling) > 1]
        return PromptWords(self.shown, keywords)
