"""Which known name a word is a slip for, and the hint "did you mean"."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from unicodedata import normalize

from grader.messages import Message, message

# How alike two words must be, from 0 to 1.
POSSIBLE = 0.6  # enough where the word has to be one of a few choices
PLAUSIBLE = 0.75  # enough for a hint, where something is known to be wrong
LIKELY = 0.8  # enough for a warning, where the likeness is the only evidence

MOST_CANDIDATES = 100
MOST_LETTERS = 30
MOST_EXTRA_LETTERS = 4  # a word that is longer by more than this is at best a possible slip


def closest(word: str, known: Iterable[str], least: float = PLAUSIBLE, *, prefixes: bool = True) -> str | None:
    """The known name that the word is most likely a slip for. With `prefixes`, `v` is a plausible one for `val`."""
    candidates = sorted(
        {
            name
            for name in known
            if name != word and (least <= POSSIBLE or abs(len(name) - len(word)) <= MOST_EXTRA_LETTERS)
        }
    )
    likeness = {name: _likeness(word, name, least, prefixes) for name in candidates[:MOST_CANDIDATES]}
    best = max(likeness, key=likeness.__getitem__, default=None)
    return best if best is not None and likeness[best] >= least else None


def did_you_mean(word: str, known: Iterable[str], least: float = PLAUSIBLE) -> tuple[Message, ...]:
    """One hint, or none where nothing is close."""
    return suggest(closest(word, known, least))


def suggest(name: str | None) -> tuple[Message, ...]:
    """The same hint, for a caller that has found the name itself."""
    return (message("spelling.did-you-mean", name=name),) if name else ()


def _likeness(first: str, second: str, least: float, prefixes: bool) -> float:
    shorter, longer = sorted((_plain(first), _plain(second)), key=len)
    matcher = SequenceMatcher(None, shorter, longer)
    likeness = matcher.ratio() if matcher.quick_ratio() >= least else 0
    if sorted(shorter) == sorted(longer):
        return max(likeness, LIKELY if len(shorter) > 3 else PLAUSIBLE)
    return max(likeness, PLAUSIBLE if prefixes and shorter and longer.startswith(shorter) else 0)


def _plain(name: str) -> str:
    return normalize("NFKC", name[:MOST_LETTERS]).casefold().replace("_", "-").replace("++", "pp")  # c++ is cpp
