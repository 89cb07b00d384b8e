"""`characters`: the same once all blanks are gone."""

from grader.compare.context import Context
from grader.look_alikes import plain


def same_characters(expected: str, actual: str, context: Context) -> bool:
    twins = str.maketrans(dict(context.twins(expected)))
    return _without_blanks(expected).translate(twins) == _without_blanks(actual).translate(twins)


def _without_blanks(text: str) -> str:
    return "".join(plain(text).split())
