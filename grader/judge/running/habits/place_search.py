"""Chooses the place of the answer, from valid inputs that may be shown."""

from collections.abc import Sequence
from functools import cache

from grader.judge.running.habits.landmarks import COMMON, TRACED, places_in
from grader.judge.running.habits.places import AnswerPlace, Start, unprompted
from grader.judge.running.habits.rivals import MOSTLY, has_rival, look_of
from grader.judge.running.prompt_words import PromptWords
from grader.judge.running.prompts import Answered, IsRight, Prompt
from grader.suite.model import Case

SAMPLES = 6  # runs that every place is tried on
MOST_TRIED, MOST_COUNTED = 24, 5  # places whose answers are checked on the samples, and on all runs


def learn_place(
    runs: Sequence[Answered], prompt: Prompt, is_right: IsRight, wording: PromptWords, of_answers: frozenset[Start]
) -> AnswerPlace | None:
    """The one under which most runs are right, if that is more than under the prompt, or as many and more like it."""
    is_right = cache(is_right)
    telling = [(case, output) for case, output in runs if (case.expected or "").strip()]
    samples = _samples(telling)
    by_answers: dict[tuple[str, ...], list[AnswerPlace]] = {}
    for place in places_in(telling, wording, of_answers) if samples else ():
        answers = tuple(place.answer_in(output, case.input) for case, output in samples)
        if len(set(answers)) > 1 or (any(answers) and len({case.expected for case, _ in samples}) == 1):
            by_answers.setdefault(answers, []).append(place)

    def on_samples(answers: tuple[str, ...]) -> list[Answered]:
        return [(case, answer) for (case, _), answer in zip(samples, answers, strict=True)]

    likeliest = sorted(by_answers, key=lambda answers: -_likeness(on_samples(answers)))[:MOST_TRIED]
    likeliest.sort(key=lambda answers: _merit(on_samples(answers), is_right), reverse=True)
    best, most = None, _merit([(case, prompt.removed_from(output, case.input)) for case, output in runs], is_right)
    rivalled = 0  # the most runs that are right under a place with a rival. A poorer place would only hide that rival
    for place in (place for answers in likeliest[:MOST_COUNTED] for place in by_answers[answers][:MOST_COUNTED]):
        taken = [(case, place.answer_in(output, case.input)) for case, output in runs]
        merit = _merit(taken, is_right)
        if merit > most and _is_a_habit(place, telling):
            if has_rival(place, runs, is_right, wording):
                rivalled = max(rivalled, merit[-1])
            else:
                best, most = place, merit
        if most[-1] == len(runs):
            break
    return best if most[-1] >= rivalled else None


def _samples(runs: Sequence[Answered]) -> list[Answered]:
    """With different answers, from the shorter ones: there even a faulty program has a chance."""
    ordered = sorted(runs, key=lambda run: len(run[0].input))
    distinct = list({case.expected: (case, output) for case, output in reversed(ordered)}.values())
    chosen = sorted(distinct, key=lambda run: len(run[0].input)) if len(distinct) >= SAMPLES else ordered
    return chosen[:: max(len(chosen) * 2 // (3 * SAMPLES), 1)][:SAMPLES]


def _merit(answers: Sequence[Answered], is_right: IsRight) -> tuple[int, bool, int]:
    """A trace is right where the answer is the input itself, so other runs count first."""
    right = [case for case, answer in answers if is_right(case, answer)]
    looks_right = sum(_looks_right(*each) for each in answers) >= MOSTLY * len(answers)
    return sum((case.expected or "").split() != case.input.split() for case in right), looks_right, len(right)


def _looks_right(case: Case, answer: str) -> bool:
    return _looks(answer, case) == _looks(case.expected or "", case)


def _looks(text: str, case: Case) -> list[tuple[str, ...]]:
    return sorted(look_of(line, case) for line in text.split("\n") if line.strip())


def _likeness(answers: Sequence[Answered]) -> float:
    """It needs no run of a checker. Answers of another form are at least of about the right length."""
    sizes = [(len(answer) + 1, len(case.expected or "") + 1) for case, answer in answers]
    return sum(_looks_right(*each) for each in answers) + sum(min(size) / max(size) for size in sizes)


def _is_a_habit(place: AnswerPlace, runs: Sequence[Answered]) -> bool:
    """Something is left out of many outputs, and it is more than a prompt that some of them lack."""
    touched = several = 0
    for case, output in runs:
        taken, whole = place.lines_in(output, case.input), unprompted(output, "")
        touched += [line.text for line in taken if line.text] != [line.text for line in whole if line.text]
        several += len(whole) > 1
    return touched >= (TRACED if place.dropped or place.captions else COMMON) * len(runs) and (
        several > 0 or place.mid_line or touched == len(runs)
    )
