"""Phrases that have the words of rejection and reject nothing: in a prompt, or in "No syntax errors found"."""

import re
from collections import Counter
from collections.abc import Sequence

from grader.compare.rejection import RejectionWords
from grader.judge.running.habits.complaints import DENIAL, words_of

LONGEST_CONTEXT = 60  # characters on each side
MOST_MENTIONS = 4


def without(mentions: Sequence[str], text: str) -> str:
    """With blanks in their place, so that all else stays where it is."""
    for mention in mentions:
        text = re.sub(rf"(?<![0-9]){re.escape(mention)}", " " * len(mention), text)
    return text


def denials_in(on_valid: Sequence[str]) -> tuple[str, ...]:
    """Each text is all that one run printed."""
    counts = Counter(phrase for text in on_valid for phrase in dict.fromkeys(DENIAL.findall(text)))
    return tuple(phrase for phrase, _ in counts.most_common(MOST_MENTIONS))


def banners_in(texts: Sequence[str], rejection: RejectionWords) -> tuple[str, ...]:
    """The phrases round the words that every run has. The bare words are never one."""
    found: list[str] = []
    shortest = min(texts, key=len, default="")

    def is_everywhere(phrase: str) -> bool:
        return "\n" not in phrase and all(phrase in text for text in texts)

    for words in rejection.matches_in(shortest)[:MOST_MENTIONS]:
        start, end = words.span()
        while start > max(words.start() - LONGEST_CONTEXT, 0) and is_everywhere(shortest[start - 1 : end]):
            start -= 1
        while end < min(words.end() + LONGEST_CONTEXT, len(shortest)) and is_everywhere(shortest[start : end + 1]):
            end += 1
        context = words_of(f"{shortest[start : words.start()]} {shortest[words.end() : end]}")
        if {word.lower() for word in context} - {"error"}:
            found.append(shortest[start:end].strip())
    return tuple(dict.fromkeys(found))
