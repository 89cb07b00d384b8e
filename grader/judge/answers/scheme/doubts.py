"""Reasons not to trust a reading. Where there is one, a scheme that fails goes to a person and gets no score.

They rest on the text and on shown inputs alone.
"""

import re
from collections.abc import Iterator, Sequence

from grader.diagnostics import Diagnostic, Span, error
from grader.judge.answers.scheme.choosing import Contender
from grader.judge.running.responses import Outcome
from grader.messages import Argument, message
from grader.notation.actions import Attribute, Binary, Number
from grader.notation.readings.coherence import Kind
from grader.notation.scheme import Scheme
from grader.report.model import DOUBTFUL

MOST_DOUBTS = 5


def doubts_about(chosen: Contender, contenders: Sequence[Contender] = ()) -> tuple[Diagnostic, ...]:
    found = [*_of_the_reading(chosen), *_of_the_choice(chosen, contenders)]
    return tuple(found[:MOST_DOUBTS])


def _doubt(contender: Contender, key: str, span: Span | None = None, **arguments: Argument) -> Diagnostic:
    return error(DOUBTFUL, message(f"doubts.{key}", **arguments), span, file=contender.file.name)


def _of_the_reading(contender: Contender) -> Iterator[Diagnostic]:
    reading, file = contender.read.reading, contender.file
    has_other_schemes = bool(contender.read.cut.schemes - set(contender.read.candidate.own))
    is_cut_out = file.is_document or has_other_schemes or (bool(contender.label) and not file.is_only_a_scheme)
    if reading.scheme is None:
        yield from [_doubt(contender, "unreadable")] if is_cut_out else []
        return
    valid = [outcome for outcome in contender.outcomes if outcome.valid]
    examples = [outcome for outcome in valid if outcome.case in contender.clues.examples]
    rejects_some = any(outcome.response.output is None for outcome in valid)
    # Typed text is as its author meant it, so a loose end in it is more often a mistake.
    is_frail = file.is_rebuilt or reading.is_guessed or (is_cut_out and not any(each.passed for each in valid))
    for end in reading.loose_ends:
        if end.kind is Kind.STRAY_TERMINAL:
            yield _doubt(contender, "stray-terminal", end.span, name=end.name)
        elif end.kind is Kind.FOREIGN_TERMINAL and (rejects_some or file.is_rebuilt):
            yield _doubt(contender, "foreign-terminal", end.span, name=end.name)
        elif end.kind is Kind.FOREIGN_FUNCTION and is_cut_out and _is_explained(end.name, contender):
            yield _doubt(contender, "function-in-prose", end.span, name=end.name)
        elif end.kind is not Kind.FOREIGN_TERMINAL and is_frail:
            yield _doubt(contender, "loose-end", end.span, name=end.name)
    for product in _closed_up_products(reading.scheme) if file.is_rebuilt else ():
        yield _doubt(contender, "lost-power", product.span)
    yield from _dropped(contender, is_at_odds=rejects_some or bool(reading.loose_ends))
    if is_cut_out and examples and all(outcome.response.output is None for outcome in examples):
        yield _doubt(contender, "rejects-examples")
    elif is_cut_out and is_frail and examples and all(map(_gives_nothing, examples)):
        yield _doubt(contender, "no-answers")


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
            yield _doubt(contender, "dropped", found.span)
    for line in read.candidate.dropped if is_at_odds else ():
        yield _doubt(contender, "dropped", Span(line, 1, line, 2))


def _is_explained(name: str, contender: Contender) -> bool:
    """A helper that the file explains in words or in a program is to us only a term."""
    schemes = set(contender.read.candidate.own) | contender.read.cut.schemes
    lines = (line for number, line in enumerate(contender.file.text.split("\n"), 1) if number not in schemes)
    return any(re.search(rf"(?<![A-Za-z]){re.escape(name)}(?![A-Za-z])", line) for line in lines)


def _of_the_choice(chosen: Contender, contenders: Sequence[Contender]) -> Iterator[Diagnostic]:
    """Another candidate, as like the exercise as this one, may be the answer and have been misread."""
    own = chosen.read.candidate
    if chosen.is_under_another_label:
        yield _doubt(chosen, "other-label", label=chosen.clues.label, found=chosen.label)
    for rival in contenders:
        other = rival.read.candidate
        if _corrects(rival, chosen) or _completes(rival, chosen):
            yield _doubt(rival, "dropped", Span(other.stated[0], 1, other.stated[0], 2))
        is_apart = rival.file is not chosen.file or not set(other.own) & set(own.own) & rival.read.cut.schemes
        # What leaks into a body from a caption or a header makes an answer look less like the exercise than it is.
        is_alike = rival.read.misfit <= chosen.read.misfit + 1 or (other.marks >= own.marks and not chosen.passes[0])
        is_alike = is_alike and rival.has_the_label >= chosen.has_the_label
        if (
            not is_apart
            or not is_alike
            or other.is_spare
            or not (other.is_whole or other.marks >= own.marks)
            or not rival.is_own_work
        ):
            continue
        is_draft = rival.file is chosen.file and other.label == own.label
        is_as_good = rival.parses and rival.meets_requirements and rival.passes >= chosen.passes
        is_as_good = is_as_good and (rival.passes_all or not is_draft)
        if is_as_good or _is_misread(rival):
            yield _doubt(rival, "rival", Span(min(other.own), 1, min(other.own), 2))
            return


def _corrects(rival: Contender, chosen: Contender) -> bool:
    """Whether a production is given again below the answer, with other rules."""
    own, other = chosen.read.candidate, rival.read.candidate
    is_below = rival.file is chosen.file and other.label == own.label and other.stated[0] > own.stated[-1]
    if not is_below or other.is_whole or rival.scheme is None or chosen.scheme is None:
        return False
    first = rival.scheme.alternatives[0]
    return first.production in chosen.scheme.grammar.productions and first not in chosen.scheme.alternatives


def _completes(rival: Contender, chosen: Contender) -> bool:
    """Whether a piece was cut off, by a line that only looks like a label, that the answer lacks."""
    if rival is chosen or rival.file is not chosen.file or rival.scheme is None or chosen.scheme is None:
        return False
    own, other = chosen.scheme.grammar, rival.scheme.grammar
    is_piece = own.start in (each.name for each in other.terminals)
    is_piece = is_piece or (own.is_nonterminal(other.start) and not rival.read.candidate.is_whole)
    is_lacking = any(outcome.valid and outcome.response.output is None for outcome in chosen.outcomes)
    is_apart = set(rival.read.candidate.stated).isdisjoint(chosen.read.candidate.own)
    return is_piece and is_lacking and is_apart and rival.is_own_work


def _is_misread(rival: Contender) -> bool:
    ends = rival.read.reading.loose_ends
    return rival.scheme is None or (bool(ends) and (rival.file.is_rebuilt or not rival.parses))
