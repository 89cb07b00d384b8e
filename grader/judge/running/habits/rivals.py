"""Tells a trace or a table beside the answer from a second candidate for it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from string import digits

from grader.compare.words import Sort, pieces
from grader.judge.running.habits.places import AnswerPlace, OutputLine, names_in, unprompted
from grader.judge.running.prompt_words import ANY_NAME, ANY_NUMBER, PromptWords
from grader.judge.running.prompts import Answered, IsRight
from grader.suite.model import Case

MOSTLY = 0.8
OFTEN = 0.15  # the share of the runs on which two numbers must agree, for that to be no chance
RUNS_CHECKED = 4  # to see whether a second text is as right as the first
MOST_CANDIDATES = 12
LONGEST_LINE = 300  # characters that are looked at
_NUMBER = re.compile(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?")
_LABEL = re.compile(r"[^:：=>]*(?:[:：=]|[-=]*>)+|\W*(?:[^\W\d]+\W+?)+(?=-?\.?\d)")

Look = tuple[str, ...]
Key = tuple[str, str]  # the heading above a line, and its label
Pair = tuple[Case, str, str]  # an input, the answer that is taken, and another text


def look_of(line: str, case: Case) -> Look:
    """Its words and marks in any order, with names and numbers left open."""
    names = names_in(case.input)
    return tuple(
        sorted(
            ANY_NUMBER if sort is Sort.NUMBER else ANY_NAME if text in names or text[-1] in digits else text
            for sort, text in pieces(line[:LONGEST_LINE])
            if sort is not Sort.SIGN
        )
    )


def has_rival(place: AnswerPlace, runs: Sequence[Answered], is_right: IsRight, wording: PromptWords) -> bool:
    """Whether what the place leaves out has something that could as well be the answer."""
    answers = [(run, place.answer_in(run[1], run[0].input)) for run in runs]
    answered = [run for run, answer in answers if answer]
    # A place that misses on many runs would hide the rivals on those that earn credit.
    right = [run for run, answer in answers if answer and is_right(run[0], answer)]
    return any(
        _has_rival(place, among, is_right, wording) or _has_tied_number(place, among)
        for among in ([answered] if right == answered else [answered, right])
    )


def _has_rival(place: AnswerPlace, runs: Sequence[Answered], is_right: IsRight, wording: PromptWords) -> bool:
    taken = [place.lines_in(output, case.input) for case, output in runs]
    looks = {look_of(line, case) for case, _ in runs for line in (case.expected or "").split("\n")}
    looks |= {look_of(line.text, case) for (case, _), lines in zip(runs, taken, strict=True) for line in lines}
    looks.discard(())
    by_key: dict[Key, list[tuple[Case, list[str], list[str]]]] = defaultdict(list)
    for (case, output), lines in zip(runs, taken, strict=True):
        own, others = _sorted_out(place, case, output, lines, looks)
        for key, values in others.items():
            like = [value for value in values if look_of(value, case) in looks]
            if _squeezed("".join(values)) == _squeezed(case.input):
                continue  # an echo, or a row of tokens
            if like and key in own and not _is_within(like, case.input, lines):
                return True  # nothing but its position sets the answer apart
            by_key[key].append((case, [line.text for line in lines], values))
    return any(
        _competes(pairs, is_right, is_labelled=any(key))
        for key, found in by_key.items()
        for pairs in _alike(found, looks)
        if 2 * len(pairs) >= len(runs)
    ) or any(_is_glued_on(place, *run, lines, wording) for run, lines in zip(runs, taken, strict=True))


def _alike(found: Sequence[tuple[Case, list[str], list[str]]], looks: set[Look]) -> Iterator[list[Pair]]:
    """The values under one key, where they look like the answer and are as long, or a fixed number of times as long."""

    def are_alike(values: Sequence[str], case: Case) -> bool:
        return sum(look_of(value, case) in looks for value in values) >= MOSTLY * len(values)

    times = [len(values) / len(taken) if are_alike(values, case) else 0 for case, taken, values in found]
    usual, count = Counter(times).most_common(1)[0]
    if count >= MOSTLY * len(found) and usual == int(usual):
        fitting = [each for each, its in zip(found, times, strict=True) if its == usual]
        for first in range(min(int(usual), MOST_CANDIDATES)):
            yield [(case, "\n".join(taken), "\n".join(values[first :: int(usual)])) for case, taken, values in fitting]


def _sorted_out(
    place: AnswerPlace, case: Case, output: str, taken: Sequence[OutputLine], looks: set[Look]
) -> tuple[set[Key], dict[Key, list[str]]]:
    """The keys of the lines that are taken, and the values of the others under theirs."""
    own, others, heading = set(), defaultdict(list), ""
    lines = list(_beside(place, output, taken))
    leads = {_general(line.text[: answer.start - line.start]) for line, answer in lines if answer}
    for line, answer in lines:
        text = line.text.strip()
        if answer:
            lead = line.text[: answer.start - line.start]
            own.add((heading, _general(lead)))
            if _squeezed(case.input) not in _squeezed(lead) or len(case.input) < 3:
                for index, value in enumerate(_values_in(lead, case, looks)):
                    others[("on its line", str(index))].append(value)
        elif text:
            label = None if look_of(text, case) in looks else _LABEL.match(text)
            cut = label.end() if label else 0
            lead, value = _general(text[:cut]), text[cut:].strip().removesuffix(place.unit)
            # A guess that is the same on every run is no heading.
            if text in place.fixed and not (lead and lead in leads and look_of(value, case) in looks):
                heading = text
            else:
                others[(heading, lead)].append(value)
    return own, others


def _beside(
    place: AnswerPlace, output: str, taken: Sequence[OutputLine]
) -> Iterator[tuple[OutputLine, OutputLine | None]]:
    """Each line, with the part of it that is taken."""
    rest = list(reversed(taken))
    for line in unprompted(output, place.prompt):
        yield line, rest.pop() if rest and rest[-1].start <= line.span[1] else None


def _values_in(lead: str, case: Case, looks: set[Look]) -> list[str]:
    """What stands before the answer on its line, cut at each label."""
    parts = re.split(r"[A-Za-z\u3400-\u9fff ]*[:：=>]+|[,;|]|\bor\b", lead)
    return [part.strip() for part in parts if look_of(part, case) in looks] or re.findall(r"-?[0-9.]*[0-9]", lead)


def _is_within(values: Sequence[str], input: str, answer: Sequence[OutputLine]) -> bool:
    """Whether they are only an echo of lines of the input, or the answer once more."""
    known = {_squeezed(line) for line in input.split("\n")}
    return all(_squeezed(value) in known for value in values) or list(values) == [line.text.strip() for line in answer]


def _is_glued_on(
    place: AnswerPlace, case: Case, output: str, taken: Sequence[OutputLine], wording: PromptWords
) -> bool:
    """Whether a sign or a `not` stands before the answer, alone on a line."""
    lines = list(_beside(place, output, taken))
    above = next((line.text.strip() for (line, _), (_, answer) in pairwise(lines) if answer), "")
    return wording.negates(above) and above not in (case.expected or "") and above not in case.input


def _competes(pairs: Sequence[Pair], is_right: IsRight, *, is_labelled: bool) -> bool:
    """A number under a label of its own may be a count of tokens or the like, unless it keeps close to the answer."""
    differing = [(case, taken, other) for case, taken, other in pairs if _squeezed(taken) != _squeezed(other)]
    if all(is_right(case, taken) and is_right(case, other) for case, taken, other in differing[:RUNS_CHECKED]):
        return False
    try:
        numbers = [
            (Fraction(one), Fraction(two))
            for _, taken, other in pairs
            for one, two in zip(_numbers(taken), _numbers(other), strict=False)
        ]
    except ValueError:
        return True
    equal = [one for one, two in numbers if one == two]
    return not is_labelled or _are_tied(numbers) or (len(set(equal)) > 1 and len(equal) >= OFTEN * len(numbers))


def _has_tied_number(place: AnswerPlace, runs: Sequence[Answered]) -> bool:
    """Whether a line of any wording has a number that follows the answer, and is no count of things in the input."""
    by_slot: dict[tuple[str, int], list[tuple[Case, Fraction, Fraction]]] = defaultdict(list)
    repeated: set[str] = set()  # as the lines of a trace are
    for case, output in runs:
        taken = place.lines_in(output, case.input)
        if len(taken) == 1 and _NUMBER.fullmatch(answer := taken[0].text.strip()):
            others = [line.text for line, own in _beside(place, output, taken) if not own]
            rest = {_NUMBER.sub("", line): line for line in others}
            repeated |= {each for each, count in Counter(_NUMBER.sub("", line) for line in others).items() if count > 1}
            for wording, line in rest.items():
                for index, other in enumerate(_NUMBER.findall(line[:LONGEST_LINE])):
                    by_slot[wording, index].append((case, Fraction(answer), Fraction(other)))
    return any(
        (_keeps_its_distance(found, len(runs)) or (wording not in repeated and _is_another_guess(found, len(runs))))
        and not all(0 <= other <= len(case.input) + 1 for case, _, other in found)
        for (wording, _), found in by_slot.items()
    )


def _keeps_its_distance(found: Sequence[tuple[Case, Fraction, Fraction]], runs: int) -> bool:
    apart = sum(abs(answer) != abs(other) for _, answer, other in found)
    return apart >= MOSTLY * runs and _are_tied([(answer, other) for _, answer, other in found])


def _is_another_guess(found: Sequence[tuple[Case, Fraction, Fraction]], runs: int) -> bool:
    """It is on nearly every run, is often the answer and often not, and is no number of the input."""
    computed = [
        (answer, other) for case, answer, other in found if str(abs(other)) not in re.findall("[0-9.]+", case.input)
    ]
    equal = sum(answer == other for answer, other in computed)
    return len(found) >= MOSTLY * runs and min(equal, len(computed) - equal) >= max(OFTEN * len(computed), 3)


def _are_tied(numbers: Sequence[tuple[Fraction, Fraction]]) -> bool:
    """By a constant difference, sum or ratio."""
    distinct = set(numbers)
    relations = (
        [two - one for one, two in distinct],
        [two + one for one, two in distinct],
        [two / one for one, two in distinct if one],
    )
    return len(distinct) > 2 and any(max(Counter(each).values()) >= MOSTLY * len(each) for each in relations if each)


def _numbers(text: str) -> list[str]:
    found = text.split("\n")
    if not all(re.fullmatch(r"\s*[-+]?[0-9.]{1,40}\s*", each) for each in found if each):
        raise ValueError(text)
    return list(filter(None, found))


def _general(label: str) -> str:
    return re.sub(r"[0-9]+|\s", "", label)


def _squeezed(text: str) -> str:
    return "".join(text.split())
