"""Finds a word of the answer that a program misspells, from runs that may be shown."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from grader.diagnostics import Diagnostic, error
from grader.exercise.model import REFERENCE_FILE
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome, Response
from grader.look_alikes import plain
from grader.messages import message
from grader.report.model import Verdict
from grader.sandbox.building.source import span_at
from grader.spelling import closest

MOST_WORDS = 2
SLIPS_TRIED = 4
ANSWERS_FOR_A_WORD = 3  # that make it a word of the exercise, where the reference's text does not spell it
LONGEST_READ = 4000  # characters of an output
MARKS = "!?."
# A word takes in the marks that end it, so that `refused` for `Refused!` is one slip.
_ENDING = rf"(?!\w)((?: ?[{MARKS}](?![\w=]))*)"
_WORD = re.compile(rf"(?<!\w)([^\W\d]{{2,}}){_ENDING}")
_NEGATING = ("un", "in", "im", "ir", "il", "no", "non", "not", "dis", "mis")


@dataclass(frozen=True)
class Misspelling:
    slips: Mapping[str, str]  # each word as it is printed, to the answer's

    @property
    def words(self) -> int:
        return len(set(map(_stem, self.slips.values())))

    def occurs_in(self, text: str) -> bool:
        return not _stems(text).isdisjoint(map(_stem, self.slips))

    def corrected(self, response: Response, marking: Marking) -> Response:
        """What the run would have come to with the right spelling."""
        if response.answer is None:
            return response
        stems = "|".join(re.escape(_stem(wrong)) for wrong in self.slips)
        text = response.answer if marking.exercise.settings.compare == "exact" else plain(response.answer)
        output = re.sub(rf"(?<!\w)({stems}){_ENDING}", lambda found: self.slips.get(_spelt(found), found[0]), text)
        return replace(response, output=None if marking.rejection.occur_in(output) else output)

    def remarks(self, sources: Mapping[str, str]) -> Iterator[Diagnostic]:
        """Each at the first literal that holds the word, if one does."""
        for wrong, right in self.slips.items():
            what = message("judge.misspelt-word", wrong=wrong, right=right)
            literal = re.compile(rf"""["'](?:[^"'\n]{{0,200}}?(?:[^\w"'\n]|\\n))?({re.escape(_stem(wrong))})(?!\w)""")
            places = (
                error("misspelt-word", what, span_at(text, found.start(1), len(found[1])), file=name)
                for name, text in sources.items()
                if (found := literal.search(text))
            )
            yield next(places, error("misspelt-word", what))


def learn_misspelling(shown: Sequence[Outcome], marking: Marking) -> Misspelling | None:
    """The fewest slips that account for every failure among these runs."""
    failed = [outcome for outcome in shown if not outcome.passed]
    if not failed or any(outcome.verdict is not Verdict.WRONG_ANSWER or outcome.rejected for outcome in failed):
        return None
    vocabulary = _Vocabulary(marking)
    votes: Counter[tuple[str, str]] = Counter()
    for outcome in failed:
        slips = list(vocabulary.slips_in(outcome))
        if not slips:
            return None
        votes.update(slips)
    likeliest = [slip for slip, _ in votes.most_common(SLIPS_TRIED)]
    for count in range(1, len(likeliest) + 1):
        for chosen in combinations(likeliest, count):
            found = Misspelling(dict(chosen))
            if found.words <= MOST_WORDS:
                _, outcomes = marking.mark_shown(
                    [(each.case, found.corrected(each.response, marking)) for each in shown]
                )
                if all(outcome.passed for outcome in outcomes):
                    return found
    return None


class _Vocabulary:
    """The exercise's own words, as against the names that an input brings or the reference makes up."""

    def __init__(self, marking: Marking) -> None:
        exercise = marking.exercise
        self._keywords = {terminal.spelling for terminal in exercise.reference.terminals}
        self._rejection = _words(" ".join(["syntax error", *exercise.settings.reject]))
        answers: Counter[str] = Counter()
        for case in marking.shown:
            names = (_stems(case.input) - self._keywords) | set(case.generated_names)
            answers.update(_stems(case.expected or "") - names)
        spelt = _stems(exercise.texts[REFERENCE_FILE])
        self._own = {stem for stem, count in answers.items() if stem in spelt or count >= ANSWERS_FOR_A_WORD}

    def slips_in(self, outcome: Outcome) -> Iterator[tuple[str, str]]:
        """Each word that the output has too seldom, with a word of the output that may stand for it."""
        case, output = outcome.case, plain((outcome.response.output or "")[:LONGEST_READ])
        printed = _words(output)
        wanted = self._rejection if case.expected is None else _words(case.expected)
        taken = self._own | self._keywords | _stems(case.input)
        for right in wanted - printed:
            if outcome.valid and _stem(right) not in self._own:
                continue
            for wrong in [*(printed - wanted), *_split_forms(right, output)]:
                if _stem(wrong) == _stem(right) or (_stem(wrong) not in taken and _is_a_slip(wrong, right)):
                    yield wrong, right


def _is_a_slip(wrong: str, right: str) -> bool:
    """`invalid` is close to `valid`, and no slip for it."""
    shorter, longer = sorted((_stem(word).casefold() for word in (wrong, right)), key=len)
    if longer.endswith(shorter) and longer.removesuffix(shorter).rstrip("_") in _NEGATING:
        return False
    return closest(_stem(wrong), [_stem(right)], prefixes=False) is not None


def _split_forms(word: str, output: str) -> list[str]:
    """`type error` for `type_error`."""
    parts = _stem(word).split("_")
    pattern = rf"(?<!\w)({'[ -]'.join(parts)}){_ENDING}"
    return [_spelt(found) for found in re.finditer(pattern, output, re.IGNORECASE)][:1] if len(parts) > 1 else []


def _words(text: str) -> Counter[str]:
    return Counter(map(_spelt, _WORD.finditer(plain(text))))


def _stems(text: str) -> set[str]:
    return set(map(_stem, _words(text)))


def _spelt(found: re.Match[str]) -> str:
    return found[1] + found[2].replace(" ", "")


def _stem(word: str) -> str:
    return word.rstrip(MARKS)
