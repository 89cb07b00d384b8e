"""Reasons to think that another candidate is the answer, or a part of it."""

from collections.abc import Iterator, Sequence

from grader.diagnostics import Diagnostic, Span
from grader.judge.answers.scheme.choosing import Contender


def doubts_about_choice(chosen: Contender, contenders: Sequence[Contender]) -> Iterator[Diagnostic]:
    if chosen.is_under_another_label:
        yield chosen.doubt("other-label", label=chosen.clues.label, found=chosen.label)
    for rival in contenders:
        if _corrects(rival, chosen) or _completes(rival, chosen):
            yield rival.doubt("dropped", _start_of(rival))
    if likely := next((each for each in contenders if _may_be_the_answer(each, chosen)), None):
        yield likely.doubt("rival", _start_of(likely))


def _start_of(contender: Contender) -> Span:
    line = contender.read.candidate.stated[0]
    return Span(line, 1, line, 2)


def _may_be_the_answer(rival: Contender, chosen: Contender) -> bool:
    """Whether it is as like the exercise, and either does as well or may have been misread."""
    own, other = chosen.read.candidate, rival.read.candidate
    is_in_the_same_file = rival.file is chosen.file
    if rival is chosen or (is_in_the_same_file and set(other.own) & set(own.own) & rival.read.cut.schemes):
        return False
    # What leaks into a body from a caption or a header makes an answer look less like the exercise than it is.
    has_all_its_marks = other.marks >= own.marks
    if other.is_spare or not rival.is_own_work or not (other.is_whole or has_all_its_marks):
        return False
    is_alike = rival.read.misfit <= chosen.read.misfit + 1 or (has_all_its_marks and not chosen.passes[0])
    if not is_alike or rival.has_the_label < chosen.has_the_label:
        return False
    is_draft = is_in_the_same_file and other.label == own.label and not rival.passes_all
    is_as_good = rival.parses and rival.meets_requirements and rival.passes >= chosen.passes
    return (is_as_good and not is_draft) or _is_misread(rival)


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
