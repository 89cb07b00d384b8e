"""Finds the wording that a submission prints before and after every answer."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product, takewhile

from grader.judge.running.prompt_words import ECHO, PromptWords
from grader.suite.model import Case

SPARE_CUTS = 6  # how many words of an answer may be constant, beyond those that the right answers share
GROUPS, SMALLEST_GROUP = 6, 3
FIRST_LOOK = 6  # a candidate that makes none of these runs right is not tried on the rest
LONGEST_PROMPT = 4000
_WORD_OR_MARK = re.compile(r"[A-Za-z]+|[0-9]+|\S")

Answered = tuple[Case, str]  # a valid input, and what was printed on it
IsRight = Callable[[Case, str], bool]


@dataclass(frozen=True)
class Prompt:
    before: str = ""
    after: str = ""

    def __bool__(self) -> bool:
        return bool(self.before or self.after)

    def removed_from(self, output: str, input: str) -> str:
        return output[slice(*self.answer_span(output, input))]

    def answer_span(self, output: str, input: str) -> tuple[int, int]:
        """The answer within the output, or the whole output where the prompt is not round it."""
        before, after = self.before.replace(ECHO, input), self.after.replace(ECHO, input)
        if len(before) + len(after) <= len(output) and output.startswith(before) and output.endswith(after):
            return len(before), len(output) - len(after)
        return 0, len(output)


def learn_prompt(runs: Sequence[Answered], is_right: IsRight, wording: PromptWords) -> Prompt:
    """The prompt under which most runs are right.

    It is one fixed frame for all inputs, so it cannot pick the right answer out of several that are printed.
    """
    right_as_printed = [(case, output) for case, output in runs if is_right(case, output)]
    if len(right_as_printed) == len(runs):
        return Prompt()

    def count(prompt: Prompt, among: Sequence[Answered]) -> int:
        return sum(is_right(case, prompt.removed_from(output, case.input)) for case, output in among)

    def is_everywhere(prompt: Prompt) -> bool:
        return all(prompt.removed_from(output, case.input) != output for case, output in right_as_printed)

    best, most = Prompt(), len(right_as_printed)
    tried = {best}
    for group in _groups(runs):
        for prompt in _candidates(group, wording):
            if prompt not in tried and is_everywhere(prompt) and count(prompt, group[:FIRST_LOOK]):
                tried.add(prompt)
                if (right := count(prompt, runs)) > most:
                    best, most = prompt, right
                if most == len(runs):
                    return best
    return best if most else _evident_prompt(runs, wording)


def _groups(runs: Sequence[Answered]) -> Iterator[Sequence[Answered]]:
    """All the runs, then a few at a time: a faulty program may leave its prompt out on some inputs."""
    yield runs
    # Sorting brings together the outputs that start alike.
    distinct = sorted({output: (case, output) for case, output in runs}.values(), key=lambda run: run[1])
    size = max(math.ceil(len(distinct) / GROUPS), SMALLEST_GROUP)
    for start in range(0, len(distinct) - 1, size):
        yield distinct[start : start + size]


def _evident_prompt(runs: Sequence[Answered], wording: PromptWords) -> Prompt:
    """Where no answer is right, the longest constant wording, so that the feedback is about the answers alone."""
    for prompt in reversed(_candidates(runs, wording)):
        answers = {prompt.removed_from(output, case.input).strip() for case, output in runs}
        if len(answers) > 1 and "" not in answers:
            return prompt if any(map(str.isalpha, prompt.before + prompt.after)) else Prompt()
    return Prompt()


def _candidates(runs: Sequence[Answered], wording: PromptWords) -> list[Prompt]:
    """Shortest first. What all outputs share may reach into the answers, so it is cut back word by word."""
    mirrored = [(case.input[::-1], output[::-1]) for case, output in runs]
    answers = [case.expected or "" for case, _ in runs]
    befores = _openings([(case.input, output) for case, output in runs], shared_start(answers))
    afters = _openings(mirrored, shared_start([answer[::-1] for answer in answers]))
    allowed_before = ["", *filter(wording.may_precede, befores)]
    allowed_after = ["", *filter(wording.may_follow, (after[::-1] for after in afters))]
    prompts = [Prompt(before, after) for before, after in product(allowed_before, allowed_after)]
    return sorted(prompts, key=lambda prompt: len(prompt.before) + len(prompt.after))


def _openings(runs: Sequence[tuple[str, str]], shared_by_answers: str) -> list[str]:
    """The last few ways to cut the start that all outputs share."""
    cuts = SPARE_CUTS + min(len(_WORD_OR_MARK.findall(shared_by_answers)), 4 * SPARE_CUTS)
    longest_input, its_output = max(runs, key=lambda run: len(run[0]))
    # The longest input is the least likely to stand in its output by chance.
    templates = {its_output, its_output.replace(longest_input, ECHO) if longest_input else its_output}
    found = set()
    for template in templates:
        shared = template[: min(_matched(template[:LONGEST_PROMPT], *run) for run in runs)]
        ends = [word.start() for word in _WORD_OR_MARK.finditer(shared)][-cuts:]
        found |= {shared[:end] for end in [*ends, len(shared)] if shared[:end].strip()}
    return sorted(found)


def _matched(template: str, input: str, output: str) -> int:
    """How much of the template the output starts with."""
    length = position = 0
    for part in re.split(f"({ECHO})", template):
        wanted = input if part == ECHO else part
        if not output.startswith(wanted, position):
            return length if part == ECHO else length + len(shared_start([part, output[position:]]))
        length, position = length + len(part), position + len(wanted)
    return length


def shared_start(texts: Sequence[str]) -> str:
    pairs = zip(min(texts), max(texts), strict=False)  # all the others sort between these two
    return "".join(first for first, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
