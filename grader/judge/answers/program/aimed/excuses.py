"""What a program may do on an input that holds its own words, since no statement forbids it."""

import re
from collections.abc import Iterable
from string import digits

from grader.judge.aiming.words import CLOSERS
from grader.judge.answers.program.aimed.constants import SourceConstants
from grader.judge.running.examination import Shown
from grader.judge.running.habits.model import Habits
from grader.judge.running.marking import Marking
from grader.judge.running.responses import LIMITS, Outcome, Response, Runner

JUNK = " ?@)"  # no program that reads this takes it
MOST_RUNS, RUNS_AN_OVERRUN = 150, 60  # once these are spent, the program has the benefit of the doubt
_WORD = re.compile(r"[^\W\d]\w*")


class Excuses:
    """It finds a program's quit words and comment marks by running it, and only once an aimed input has failed."""

    def __init__(self, constants: SourceConstants, runner: Runner, marking: Marking) -> None:
        self._runner, self._marking = runner, marking
        self._own = {terminal.spelling.lower() for terminal in marking.exercise.reference.terminals}
        self._habits = Habits()
        self._constants, self._runs_left = constants, MOST_RUNS
        self._responses: dict[str, Response | None] = {case.input: None for case in marking.hidden}

    def __call__(self, outcome: Outcome, shown: Shown) -> bool:
        text, self._habits = outcome.case.input, shown.habits
        if outcome.verdict in LIMITS or (outcome.valid and _stems([text]) & _invented_words(shown) - self._own):
            return True
        if self._is_spelt_out(text) and _is_no_answer(outcome.response, text, shown):
            return True
        return any(
            self._runs_left <= 0 or self._obeys(word, outcome, shown) or self._passes_over(word, outcome)
            for word in self._words_in(text)
        )

    def _is_spelt_out(self, text: str) -> bool:
        constants = self._constants
        return text in constants.texts or text.lstrip("-") in map(str, (*constants.equal, *constants.others))

    def _words_in(self, text: str) -> list[str]:
        """Also inside a name, for a program that looks only at the first letter of a line."""
        words = dict.fromkeys((*self._constants.literals, *self._constants.pieces))
        return [word for word in words if word.lower() in text.lower() and word.lower() not in self._own]

    def _obeys(self, word: str, outcome: Outcome, shown: Shown) -> bool:
        """Whether the word alone is a command, at which the program quits or prints its help, and does so here too."""
        alone = self._response_to(word)
        if alone is None or not _is_no_answer(alone, word, shown):
            return False
        return outcome.valid or (outcome.response.output or "").strip().endswith((alone.output or "").strip())

    def _passes_over(self, word: str, outcome: Outcome) -> bool:
        """Whether the word ends the input or opens a comment: what it encloses or precedes changes nothing."""
        text, same = outcome.case.input, (outcome.response.output, outcome.response.fault)
        others = []
        for found in list(re.finditer(re.escape(word), text, re.IGNORECASE))[:2]:
            before, after = text[: found.start()], text[found.end() :]
            others.append(before + found[0] + JUNK)
            if not outcome.valid and (not after or CLOSERS.get(word, "\n") in after):
                others.append(before + after.partition(CLOSERS.get(word, "\n"))[2])
        responses = () if outcome.rejected else map(self._response_to, others)
        return any(response and (response.output, response.fault) == same for response in responses)

    def _response_to(self, text: str) -> Response | None:
        """None for a hidden input, which must not be run yet."""
        if text not in self._responses:
            (response,) = self._runner.responses([text])
            self._responses[text] = self._habits.read(response, text, self._marking.rejection)
            self._runs_left -= RUNS_AN_OVERRUN if response.fault in LIMITS else 1
        return self._responses[text]


def _is_no_answer(response: Response, text: str, shown: Shown) -> bool:
    """Whether it is no rejection either: it is silence, a crash, or words that no answer has."""
    if response.output is None:
        return False
    said, _ = shown.habits.answer_in(response.output, text)
    answers = [outcome.actual for outcome in shown.outcomes if outcome.actual is not None]
    return bool(response.fault) or not re.search(r"\w", said) or not _stems([said]) <= _stems([text, *answers])


def _stems(texts: Iterable[str]) -> set[str]:
    return {word.rstrip(digits) for text in texts for word in _WORD.findall(text)}


def _invented_words(shown: Shown) -> set[str]:
    """Those in a program's answers that no input gave it, such as its temporaries. No name may be spelt so."""
    return {word for each in shown.outcomes for word in _stems([each.actual or ""]) - _stems([each.case.input])}
