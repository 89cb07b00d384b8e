"""Blanks between keywords, for a program whose lexer reads whole words.

In a language with no names `not true` needs no blank, so the suite has `nottrue`. Reading either is right.
"""

from grader.exercise.suites import oracle_for
from grader.judge.running.marking import Marking
from grader.suite.model import Case, Pool


def with_keywords_apart(text: str, marking: Marking) -> str:
    """The same tokens, with a blank wherever a keyword touches another letter."""
    parts, previous, position = [], "", 0
    for token in oracle_for(marking.exercise).spelling.tokens(text):
        start = text.index(token, position)
        touch = start == position and previous.isalpha() and token.isalpha() and len(previous + token) > 2
        parts += [" " if touch else text[position:start], token]
        previous, position = token, start + len(token)
    return "".join(parts) + text[position:]


def where_keywords_touch(marking: Marking) -> list[Case]:
    """A few valid probes; none where the exercise's own examples show that keywords may touch."""
    if not any(len(word) > 1 and word.isalpha() for word in oracle_for(marking.exercise).spelling.literals):
        return []
    valid = (case for case in marking.shown if case.expected is not None)
    touching = [case for case in valid if with_keywords_apart(case.input, marking) != case.input]
    return [] if any(case.pool is Pool.EXAMPLE for case in touching) else touching[:2]
