"""How a program rejects where it does not say `syntax error`: what sets its runs on bad input apart from the rest."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from grader.judge.running.habits.complaints import COMPLAINT, PLAIN_COMPLAINT, complains, words_of
from grader.judge.running.responses import Printout, Span, lines_of

# What a language prints for a value that is missing or broken.
NO_VALUE = re.compile(r"none|null|nil|nullptr|nan|inf(inity)?|undefined|true|false|object|0?x?[a-f]{2,}", re.IGNORECASE)
RUNS_FOR_A_WORD = 2  # that make a rejection of a word that is no known complaint
WORDS_OF_A_MESSAGE = 2
LONGEST_WORD = 40

Run = tuple[str, Printout]  # an input, and what the program did on it


@dataclass(frozen=True)
class OwnRejection:
    usual: frozenset[str] = frozenset()  # the words that answers have, or that stand beside them
    fixed: frozenset[str] = frozenset()  # the lines that stand beside most answers, such as a farewell
    words: frozenset[str] = frozenset()  # those of its messages. Where it has any, one that is new may be known too
    sample: str = ""  # one of its messages
    usual_status: int | None = None  # where any other but 0 rejects
    exception: str = ""  # the name of one that it throws, where all its own reject

    def __bool__(self) -> bool:
        return bool(self.words or self.exception) or self.usual_status is not None

    def found_in(self, input: str, printout: Printout) -> tuple[Span, ...] | None:
        """Where it says that it rejects, which is nowhere for an exit status. None if it does not reject."""
        if self.exception and printout.own_exception:
            return (printout.uncaught,)
        for span, words, is_last in self.unusual_lines(input, printout) if self.words else ():
            if any(map(COMPLAINT.fullmatch, words)) or (
                is_last and (words & self.words or len(words) >= WORDS_OF_A_MESSAGE)
            ):
                return (span,)
        return () if self.usual_status is not None and printout.status not in (0, self.usual_status) else None

    def unusual_lines(self, input: str, printout: Printout) -> list[tuple[Span, set[str], bool]]:
        """Each line with words of its own, and whether nothing follows it that could be an answer."""
        given, found = set(re.findall(r"[^\W\d_]+", input)), []
        for start, end in printout.streams:
            is_last = True
            for span, line in reversed(list(lines_of(printout.text, start, end))):
                if words := {word for word in words_of(line) - self.usual - given if _is_wording(word, given)}:
                    found.append((span, words, is_last))
                elif re.search(r"\w", line) and line not in self.fixed and line.strip() != input.strip():
                    is_last = False
        return sorted(found, key=lambda each: each[0])


def learn_own_rejection(
    answered: Sequence[Run], unrejected: Sequence[Run], of_answers: frozenset[str], *, rejects_otherwise: bool
) -> OwnRejection:
    """`answered` are valid inputs that it gets right, and `unrejected` those to reject on which it lacks the words."""
    statuses = {printout.status for _, printout in answered}
    status = statuses.pop() if len(statuses) == 1 else None
    by_ending = OwnRejection(
        usual_status=status if any(printout.status not in (0, status) for _, printout in unrejected) else None,
        exception=next((printout.own_exception for _, printout in unrejected if printout.own_exception), ""),
    )
    lines = Counter(line for _, printout in answered for line in set(printout.text.split("\n")))
    # A complaint beside an answer is a rejection too. But one on every run is a banner, if it can reject besides.
    hedges = {line for line in lines if PLAIN_COMPLAINT.match(line)}
    fixed = frozenset(line for line, count in lines.items() if 2 * count > len(answered))
    banners = {line for line in hedges if lines[line] == len(answered)}

    def beside(usual_lines: set[str]) -> OwnRejection:
        hedged = [run for run in answered if not usual_lines.issuperset(run[1].text.split("\n"))]
        usual = of_answers.union(*map(words_of, usual_lines))
        return _with_words(replace(by_ending, usual=usual, fixed=fixed), [*unrejected, *hedged])

    found = beside((set(lines) - hedges) | banners)
    return found if found or rejects_otherwise or not banners else beside(set(lines) - hedges)


def _with_words(rejection: OwnRejection, unrejected: Sequence[Run]) -> OwnRejection:
    messages = [
        (printout.text[slice(*span)].strip(), words)
        for input, printout in unrejected
        for span, words, is_last in rejection.unusual_lines(input, printout)
        if is_last or any(map(COMPLAINT.fullmatch, words))
    ]
    counts = Counter(word for _, words in messages for word in words)
    own = frozenset(word for word, count in counts.items() if count >= RUNS_FOR_A_WORD or COMPLAINT.fullmatch(word))
    samples = [line for line, words in messages if words & own]
    return replace(rejection, words=own, sample=next(filter(complains, samples), samples[0] if samples else ""))


def _is_wording(word: str, given: set[str]) -> bool:
    """Not a broken value, nor names of the input that are run together."""
    if COMPLAINT.fullmatch(word):
        return True
    if len(word) > LONGEST_WORD or NO_VALUE.fullmatch(word) or any(word in name for name in given):
        return False
    ends = {0}
    for end in range(1, len(word) + 1):
        if any(word[start:end] in given for start in ends):
            ends.add(end)
    return len(word) not in ends
