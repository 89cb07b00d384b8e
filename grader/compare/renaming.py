"""`renaming`: `tokens`, up to a one-to-one renaming of the names that the reference generated."""

import re

from grader.compare.context import Context
from grader.compare.tokens import same_pieces
from grader.compare.words import words_in

_SIGIL = re.compile(r"(?<!\w)[$%@#](?=\w)")


def same_up_to_renaming(expected: str, actual: str, context: Context) -> bool:
    if expected == actual:
        return True
    in_input = words_in(context.input)
    generated = frozenset(context.generated_names) - in_input
    # A name that stays as it is cannot also be the new name of another.
    taken = in_input | (words_in(expected) - generated)
    new_names: dict[str, str] = {}
    old_names: dict[str, str] = {}

    def same_word(old: str, new: str) -> bool:
        if old not in generated:
            return old == new
        return new not in taken and new_names.setdefault(old, new) == new and old_names.setdefault(new, old) == old

    return same_pieces(expected, _with_sigils_spelt(actual, expected + context.input), same_word, context)


def _with_sigils_spelt(actual: str, known: str) -> str:
    """Makes one word of `$1` or `%t`, unless the mark has a meaning in the known text."""
    return _SIGIL.sub(lambda mark: mark[0] if mark[0] in known else f"sigil{ord(mark[0])}_", actual)
