"""What a program's outputs have in common, and so the places in them where an answer could stand."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import TypeVar

from grader.judge.running.habits.places import (
    BLANK_LINE,
    COUNTER,
    AnswerPlace,
    OutputLine,
    Pick,
    Start,
    pattern_of,
    start_of,
    unprompted,
)
from grader.judge.running.prompt_words import ECHO, PromptWords
from grader.judge.running.prompts import Answered, shared_start

Item = TypeVar("Item")

COMMON = 0.5  # the share of the runs that must have a label or a heading: a faulty program lacks it on some
ALWAYS = 0.95
TRACED = 0.1  # likewise for a line of a trace, which may be of one kind of statement alone
MOST_LABELS, MOST_HEADINGS, MOST_STARTS = 24, 8, 3
LONGEST_LABEL = 14  # words and marks
LINES_READ = 200  # at each end of an output
_WORD_OR_MARK = re.compile(rf"[A-Za-z]+|{COUNTER}|\S")
_NUMBER = re.compile(r"[0-9]+")
_MID_LINE = re.compile(r"(?:[A-Za-z]{2,} ?|[\u3400-\u9fff]{2})?(?:[-=]+>|[:：=])")
_COUNTING = re.compile(rf"[(\[#]?{COUNTER} ?[):\]>]+")
_PROMPT_END = re.compile(r"[:：>?？$#][ \t]*")


def places_in(runs: Sequence[Answered], wording: PromptWords, of_answers: frozenset[Start]) -> Iterator[AnswerPlace]:
    """Those that would ignore least of an output that is unlike these come first."""
    for prompt in _prompts([output for _, output in runs], wording):
        yield from _Landmarks(runs, prompt, wording).places(of_answers)


def _prompts(outputs: Sequence[str], wording: PromptWords) -> list[str]:
    """What is printed before the input is read shares its line with the first line of the rest."""
    line = shared_start(outputs).rpartition("\n")[2]
    prompts = [line[: end.end()] for end in _PROMPT_END.finditer(line)]
    return ["", *[prompt for prompt in prompts if wording.may_precede(prompt)][-3:]]


class _Landmarks:
    def __init__(self, runs: Sequence[Answered], prompt: str, wording: PromptWords) -> None:
        self._wording = wording
        self._outputs = [(case.input, _ends(unprompted(output, prompt))) for case, output in runs]
        texts = [[line.text.strip() for line in lines] for _, lines in self._outputs]
        whole = self._common(texts)
        fixed = [line for line in whole if line and wording.may_precede(f"{line}\n")]
        self._whole = AnswerPlace(prompt, fixed=frozenset(fixed))
        self._always = frozenset(fixed).intersection(self._common(texts, ALWAYS))
        starts = self._common(
            [label for line in lines for label in _labels_of(line.text, input)] for input, lines in self._outputs
        )
        self._labels = self._likeliest([label for label in starts if self._is_label(label)])
        # A heading is a line of its own, or a label that no run has twice.
        single = [label for label in self._labels if self._is_single(label)]
        headings = [*fixed, *(label for label in single if not any(line.startswith(label) for line in fixed))]
        self._headings = sorted(headings, key=lambda heading: not heading.endswith((":", "：")))[: 2 * MOST_HEADINGS]

    def places(self, of_answers: frozenset[Start]) -> Iterator[AnswerPlace]:
        """A line that only most runs have may be a part of their answers, so it is kept at first."""
        for fixed in dict.fromkeys((self._always, self._whole.fixed)):
            yield from self._places(replace(self._whole, fixed=fixed), of_answers)

    def _places(self, whole: AnswerPlace, of_answers: frozenset[Start]) -> Iterator[AnswerPlace]:
        labelled = [self._labelled(whole, label) for label in self._labels]
        mid_line = self._common(
            [label for line in lines for label in _MID_LINE.findall(line.text)] for _, lines in self._outputs
        )
        labelled += [replace(self._labelled(whole, label), mid_line=True) for label in mid_line[:MOST_HEADINGS]]
        starts = self._common(([start_of(line.text, text) for line in lines] for text, lines in self._outputs), TRACED)
        foreign = [start for start in starts if start and start not in of_answers][:MOST_STARTS]
        # Of several kinds of line in a trace, a rare one may be on no shown run.
        sifted = [replace(whole, dropped=start) for start in foreign] + [replace(whole, kept=of_answers)]
        ends = [replace(whole, pick=pick) for pick in (Pick.LAST, Pick.FIRST)]
        headings = ["", *self._headings, BLANK_LINE]
        sections = [replace(whole, after=after, before=before) for after, before in product(headings, headings)]
        yield from (*labelled, *sections, *ends, *sifted)
        yield from (replace(place, pick=end.pick) for end in ends for place in labelled)
        for heading in headings[1:]:
            for place in (*ends, *sifted, *labelled):
                yield from (replace(place, after=heading), replace(place, before=heading))

    def _common(self, of_each_run: Iterable[Iterable[Item]], share: float = COMMON) -> list[Item]:
        counts = Counter(item for items in of_each_run for item in dict.fromkeys(items))
        return [item for item, count in counts.most_common() if count >= max(share * len(self._outputs), 2)]

    def _is_label(self, label: str) -> bool:
        if _COUNTING.fullmatch(label):
            return True
        return not label.endswith(COUNTER) and (
            label in ("=", "=>", "->") or self._wording.may_precede(f"{label.replace(COUNTER, '1')} ")
        )

    def _likeliest(self, labels: Sequence[str]) -> list[str]:
        """Not the first words of one that goes on to a colon, nor the parts of a line that is fixed as a whole."""
        closed = [label for label in labels if label.endswith((":", "：", "=", ">"))]
        parts = [*closed, *self._whole.fixed]
        unclosed = [label for label in labels if not any(other.startswith(label) for other in parts)]
        return [*closed, *unclosed][:MOST_LABELS]

    def _is_single(self, label: str) -> bool:
        return all(
            sum(bool(pattern_of(label, input).match(line.text)) for line in lines) <= 1
            for input, lines in self._outputs
        )

    def _labelled(self, whole: AnswerPlace, label: str) -> AnswerPlace:
        """With the wording that ends each such line, such as a full stop."""
        ends = [
            line.text[found.end() :][::-1]
            for input, lines in self._outputs
            for line in lines
            if (found := pattern_of(label, input).search(line.text))
        ]
        unit = shared_start(ends)[::-1] if len(set(ends)) > 1 else ""
        is_wording = unit.strip() and self._wording.may_follow(unit)
        return replace(whole, label=label, unit=unit if is_wording else "")


def _ends(lines: list[OutputLine]) -> list[OutputLine]:
    return lines if len(lines) <= 2 * LINES_READ else lines[:LINES_READ] + lines[-LINES_READ:]


def _labels_of(line: str, input: str) -> Iterator[str]:
    """Each start of the line, with its numbers and its echo of the input left open."""
    given = input.strip()
    for text in dict.fromkeys((line, line.replace(given, ECHO, 1) if given else line)):
        general = _NUMBER.sub(COUNTER, text).strip()
        yield from (general[: word.end()] for word in islice(_WORD_OR_MARK.finditer(general), LONGEST_LABEL))
