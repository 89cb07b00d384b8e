"""Learns a submission's habits: first what is no rejection, then where its answers stand, then how it rejects."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from grader.compare.rejection import RejectionWords
from grader.judge.running.habits.complaints import words_of
from grader.judge.running.habits.mentions import banners_in, denials_in, without
from grader.judge.running.habits.model import Habits
from grader.judge.running.habits.own_rejections import learn_own_rejection
from grader.judge.running.habits.place_search import learn_place
from grader.judge.running.habits.places import Start, start_of
from grader.judge.running.prompt_words import PromptWords
from grader.judge.running.prompts import IsRight, learn_prompt
from grader.judge.running.responses import Response
from grader.suite.model import Case

Runs = Sequence[tuple[Case, Response]]


class Learner:
    """`cases` tell what the exercise's answers are made of. Of the submission it sees only runs that may be shown."""

    def __init__(self, cases: Sequence[Case], is_right: IsRight, wording: PromptWords, words: RejectionWords) -> None:
        self._cases, self._is_right, self._wording, self._words = cases, is_right, wording, words

    def learn(self, runs: Runs) -> Habits:
        on_valid = [_text(run) for case, run in runs if case.expected is not None and run.is_rejection]
        denials = denials_in(on_valid)
        ended = [without(denials, _text(run)) for _, run in runs if run.printout and run.printout.ended_well]
        if on_valid and (banners := banners_in(ended, self._words)):
            # They count only if the program has another way to reject.
            habits = self._given((*denials, *banners), runs)
            if any(case.expected is None and run.is_rejection for case, run in self._read(habits, runs)):
                return habits
        return self._given(denials, runs)

    def _given(self, mentions: tuple[str, ...], runs: Runs) -> Habits:
        habits = Habits(mentions=mentions)
        read = self._read(habits, runs)
        habits = self._with_answers(habits, read)
        answered = [
            (case.input, run.printout)
            for case, run in read
            if run.printout and run.answer is not None and self._is_answered(habits, case, run.answer)
        ]
        invalid = [(case, run) for case, run in read if case.expected is None]
        unrejected = [
            (case.input, replace(run.printout, text=without(mentions, run.printout.text)))
            for case, run in invalid
            if run.printout and run.printout.ended_well and not run.is_rejection and not case.error
        ]
        if not answered:
            return habits
        otherwise = any(run.is_rejection for _, run in invalid)
        rejection = learn_own_rejection(answered, unrejected, self._words_of_answers, rejects_otherwise=otherwise)
        return replace(habits, rejection=rejection) if rejection else habits

    def _with_answers(self, habits: Habits, read: Runs) -> Habits:
        answered = [(case, run) for case, run in read if case.expected is not None and run.answer is not None]
        outputs = [(case, run.answer or "") for case, run in answered]
        if not outputs or not all(run.printed for _, run in answered):
            return habits
        habits = replace(habits, prompt=learn_prompt(outputs, self._is_right, self._wording))
        if not answered[0][1].printout or all(self._is_answered(habits, *each) for each in outputs):
            return habits
        place = learn_place(outputs, habits.prompt, self._is_right, self._wording, self._starts_of_answers)
        return Habits(place=place, mentions=habits.mentions) if place else habits

    def _is_answered(self, habits: Habits, case: Case, output: str) -> bool:
        return self._is_right(case, habits.answer_in(output, case.input)[0])

    def _read(self, habits: Habits, runs: Runs) -> Runs:
        return [(case, habits.read(run, case.input, self._words)) for case, run in runs]

    @cached_property
    def _words_of_answers(self) -> frozenset[str]:
        return frozenset().union(
            *(words_of(case.expected) - words_of(case.input) for case in self._cases if case.expected)
        )

    @cached_property
    def _starts_of_answers(self) -> frozenset[Start]:
        lines = ((line, case.input) for case in self._cases for line in (case.expected or "").split("\n"))
        return frozenset(start_of(*each) for each in lines)


def _text(response: Response) -> str:
    return response.printout.text if response.printout else ""
