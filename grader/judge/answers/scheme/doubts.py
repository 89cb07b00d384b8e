"""Reasons not to trust a reading. Where there is one, a scheme that fails goes to a person and gets no score.

They rest on the text and on shown inputs alone.
"""

import re
from collections.abc import Iterator, Sequence

from grader.diagnostics import Diagnostic, Span
from grader.exercise.settings import BY_RULES
from grader.judge.answers.scheme.choosing import Contender
from grader.judge.answers.scheme.rivals import doubts_about_choice
from grader.judge.running.responses import Outcome
from grader.notation.actions import Attribute, Binary, Number
from grader.notation.readings.coherence import Kind, unmatched
from grader.notation.scheme import Scheme
from grader.spelling import PLAUSIBLE, closest

MOST_DOUBTS = 5


def doubts_about(chosen: Contender, contenders: Sequence[Contender] = ()) -> tuple[Diagnostic, ...]:
    found = [*_of_the_reading(chosen), *doubts_about_choice(chosen, contenders)]
    return tuple(found[:MOST_DOUBTS])


def _is_mistyped(name: str, contender: Contender) -> bool:
    """Whether a terminal that the exercise lacks is a keyword misspelt, or one mark typed for another.

    A mark too many may be a notation that we do not know, and another word a course's name for a token. Under credit by
    cases even a slip goes to a person, since it would cost nearly everything.
    """
    scheme, exercise = contender.scheme, contender.exercise
    if not (scheme and contender.file.is_only_a_scheme and name.isascii() and exercise.settings.credit == BY_RULES):
        return False
    if len(name) > 1:
        words = (each.name for each in exercise.reference.terminals if len(each.name) > 1)
        return closest(name, words, PLAUSIBLE, prefixes=False) is not None
    lacking = unmatched(exercise.reference.terminals, scheme.terminals)
    return len(lacking) == 1 and len(lacking[0].name) == 1


def _of_the_reading(contender: Contender) -> Iterator[Diagnostic]:
    reading, file = contender.read.reading, contender.file
    has_other_schemes = bool(contender.read.cut.schemes - set(contender.read.candidate.own))
    is_cut_out = file.is_document or has_other_schemes or (bool(contender.label) and not file.is_only_a_scheme)
    if reading.scheme is None:
        if is_cut_out:
            yield contender.doubt("unreadable")
        return
    if not (is_cut_out or reading.loose_ends or reading.diagnostics or contender.read.candidate.dropped):
        return  # most wrong schemes are plainly read, and need not be run on the clues again
    valid = [outcome for outcome in contender.outcomes if outcome.valid]
    examples = [outcome for outcome in valid if outcome.case in contender.clues.examples]
    rejects_some = any(outcome.response.output is None for outcome in valid)
    # Typed text is as its author meant it, so a loose end in it is more often a mistake.
    is_frail = file.is_rebuilt or reading.is_guessed or (is_cut_out and not any(each.passed for each in valid))
    for end in reading.loose_ends:
        if end.kind is Kind.STRAY_TERMINAL:
            yield contender.doubt("stray-terminal", end.span, name=end.name)
        elif end.kind is Kind.FOREIGN_TERMINAL and (rejects_some or file.is_rebuilt):
            if not _is_mistyped(end.name, contender):
                yield contender.doubt("foreign-terminal", end.span, name=end.name)
        elif end.kind is Kind.FOREIGN_FUNCTION and is_cut_out and _is_explained(end.name, contender):
            yield contender.doubt("function-in-prose", end.span, name=end.name)
        elif end.kind is not Kind.FOREIGN_TERMINAL and is_frail:
            yield contender.doubt("loose-end", end.span, name=end.name)
    for product in _closed_up_products(reading.scheme) if file.is_rebuilt else ():
        yield contender.doubt("lost-power", product.span)
    yield from _dropped(contender, is_at_odds=rejects_some or bool(reading.loose_ends))
    if is_cut_out and examples and all(outcome.response.output is None for outcome in examples):
        yield contender.doubt("rejects-examples")
    elif is_cut_out and is_frail and examples and all(map(_gives_nothing, examples)):
        yield contender.doubt("no-answers")


def _closed_up_products(scheme: Scheme) -> Iterator[Binary]:
    """`2B.pos` is what is left of a power that has lost its height."""
    for node in (node for alternative in scheme.alternatives for node in alternative.inside):
        match node:
            case Binary("*" | "-", Number(span=Span() as number), Attribute(span=Span() as attribute)):
                if attribute.column - number.end_column == (node.operator == "-"):
                    yield node


def _gives_nothing(outcome: Outcome) -> bool:
    return bool(outcome.response.fault) or not outcome.response.output


def _dropped(contender: Contender, *, is_at_odds: bool) -> Iterator[Diagnostic]:
    """A sentence may well quote a rule, so it counts only if something is missing."""
    read = contender.read
    for found in read.reading.diagnostics:
        key = found.message.id.removeprefix("notation.")
        if key == "dropped-rule" or (is_at_odds and key in ("skipped-rule", "skipped-line", "guess-aside")):
            yield contender.doubt("dropped", found.span)
    for line in read.candidate.dropped if is_at_odds else ():
        yield contender.doubt("dropped", Span(line, 1, line, 2))


def _is_explained(name: str, contender: Contender) -> bool:
    """A helper that the file explains in words or in a program is to us only a term."""
    schemes = set(contender.read.candidate.own) | contender.read.cut.schemes
    lines = (line for number, line in enumerate(contender.file.text.split("\n"), 1) if number not in schemes)
    return any(re.search(rf"(?<![A-Za-z]){re.escape(name)}(?![A-Za-z])", line) for line in lines)
