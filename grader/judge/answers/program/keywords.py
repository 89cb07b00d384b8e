"""Blanks beside keywords, for a program whose lexer wants them otherwise than the suite has them.

A suite of release 0.3 or older has `nottrue`, which a lexer of whole words cannot read. A newer one has `10 km`, even
where the examples show `10km` and so lead a program to skip no blanks.
"""

from collections.abc import Callable, Iterator

from grader.exercise.suites import oracle_for
from grader.grammar.derive import stand_apart
from grader.judge.running.marking import Marking
from grader.suite.model import Case, Pool

Respacing = Callable[[str, Marking], str]


def with_keywords_apart(text: str, marking: Marking) -> str:
    """The same tokens, with a blank wherever a keyword touches another letter."""
    parts = []
    for previous, gap, token in _gaps(text, marking):
        touch = not gap and previous.isalpha() and token.isalpha() and len(previous + token) > 2
        parts += [" " if touch else gap, token]
    return "".join(parts)


def with_keywords_close(text: str, marking: Marking) -> str:
    """The same tokens, with no blank beside a keyword where the reference's lexer needs none."""
    spelling, parts = oracle_for(marking.exercise).spelling, []
    for previous, gap, token in _gaps(text, marking):
        closes = stand_apart(spelling.keywords, previous, token) and spelling.tokens(previous + token) == (
            previous,
            token,
        )
        parts += ["" if closes else gap, token]
    return "".join(parts) if spelling.tokens("".join(parts)) == spelling.tokens(text) else text


def other_spacing(marking: Marking) -> tuple[Respacing | None, list[Case]]:
    """One that agrees with the examples and changes valid probes, with a few of those."""
    if not any(len(word) > 1 and word.isalpha() for word in oracle_for(marking.exercise).spelling.literals):
        return None, []
    valid = [case for case in marking.shown if case.expected is not None]
    for respacing in (with_keywords_apart, with_keywords_close):
        changed = [case for case in valid if respacing(case.input, marking) != case.input]
        if changed and not any(case.pool is Pool.EXAMPLE for case in changed):
            return respacing, changed[:2]
    return None, []


def _gaps(text: str, marking: Marking) -> Iterator[tuple[str, str, str]]:
    """Each token, after the one before it and the blanks between them. An empty one ends the text."""
    previous, position = "", 0
    for token in oracle_for(marking.exercise).spelling.tokens(text):
        start = text.index(token, position)
        yield previous, text[position:start], token
        previous, position = token, start + len(token)
    yield previous, text[position:], ""
