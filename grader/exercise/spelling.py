"""The hint "did you mean"."""

from collections.abc import Iterable
from difflib import get_close_matches
from unicodedata import normalize

from grader.messages import Message, message


def did_you_mean(word: str, known: Iterable[str]) -> tuple[Message, ...]:
    """One hint, or none where nothing is close."""
    by_plain_form = {_plain(name): name for name in known}
    close = get_close_matches(_plain(word), by_plain_form, n=1)
    return tuple(message("exercise.did-you-mean", name=by_plain_form[match]) for match in close)


def _plain(name: str) -> str:
    return normalize("NFKC", name).casefold().replace("_", "-").replace("+", "p")  # c++ is cpp
