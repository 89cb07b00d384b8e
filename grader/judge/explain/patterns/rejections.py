"""Patterns in which inputs a submission rejects."""

from collections.abc import Iterator, Sequence

from grader.compare.words import words_in
from grader.grammar.model import Grammar
from grader.grammar.parser import Rejected, parser_for
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Outcome
from grader.messages import Message, message
from grader.report.model import Verdict

ENOUGH = 3
LONGEST_QUOTE = 60


def rejection_patterns(outcomes: Sequence[Outcome], marking: Marking) -> Iterator[Message]:
    grammar = marking.exercise.reference.grammar
    invalid = [outcome for outcome in outcomes if not outcome.valid]
    let_through = [outcome for outcome in invalid if _is_let_through(outcome)]
    crashed = [outcome for outcome in invalid if outcome.verdict is Verdict.RUNTIME_ERROR]
    if all(outcome.verdict is Verdict.RUNTIME_ERROR for outcome in outcomes):
        return  # it crashes on valid inputs too, so rejecting is not its trouble
    if words := _own_words(let_through, outcomes):
        yield message("patterns.rejects-in-other-words", text=words)
        return
    if len(invalid) >= ENOUGH and len(let_through) == len(invalid):
        yield message("patterns.never-rejects")
        return
    if len(invalid) >= ENOUGH and len(crashed) == len(invalid):
        yield message("patterns.crashes-on-invalid")
        return
    yield from _on_empty_input(outcomes)
    texts = [outcome.case.input for outcome in let_through if outcome.case.input]
    if texts and all(stops_short(grammar, text) for text in texts):
        yield message("patterns.accepts-cut-short")
    elif texts and _ignores_the_rest(invalid, grammar):
        yield message("patterns.accepts-trailing-garbage")
    texts = [outcome.case.input for outcome in crashed if outcome.case.input]
    if texts and all(stops_short(grammar, text) for text in texts):
        yield message("patterns.crashes-when-cut-short")


def _is_let_through(outcome: Outcome) -> bool:
    """Of an input to reject. A rejection with the wrong text is another mistake."""
    return outcome.verdict is Verdict.WRONG_ANSWER and not outcome.rejected


def stops_short(grammar: Grammar, text: str) -> bool:
    """Whether the text is no sentence, but the start of one."""
    offset = _error_offset(grammar, text)
    return offset is not None and not text[offset:].strip()


def _error_offset(grammar: Grammar, text: str) -> int | None:
    try:
        parser_for(grammar).parse(text)
    except Rejected as rejected:
        return rejected.offset
    return None


def _ignores_the_rest(invalid: Sequence[Outcome], grammar: Grammar) -> bool:
    """It lets through most inputs that are a sentence and then something else, and hardly any others."""

    def has_trailing_garbage(text: str) -> bool:
        offset = _error_offset(grammar, text)
        return offset is not None and _error_offset(grammar, text[:offset]) is None

    garbage = [outcome for outcome in invalid if has_trailing_garbage(outcome.case.input)]
    answered = sum(map(_is_let_through, garbage))
    in_all = sum(map(_is_let_through, invalid))
    return 2 * answered > len(garbage) and 2 * answered > in_all


def _own_words(let_through: Sequence[Outcome], outcomes: Sequence[Outcome]) -> str:
    """Its own way of saying no: a word that it prints on all these inputs, and on no valid one that it passes."""
    if len(let_through) < ENOUGH or 2 * len(let_through) < sum(not outcome.valid for outcome in outcomes):
        return ""
    usual = {word for outcome in outcomes if outcome.passed for word in words_in(outcome.response.output or "")}
    said = [outcome.response.output or "" for outcome in let_through]
    shared = frozenset.intersection(*map(words_in, said)) - usual
    if not shared or not any(outcome.passed for outcome in outcomes):
        return ""
    return next(line.strip() for line in said[0].split("\n") if words_in(line) & shared)[:LONGEST_QUOTE]


def _on_empty_input(outcomes: Sequence[Outcome]) -> Iterator[Message]:
    for outcome in outcomes:
        if not outcome.case.input:
            if outcome.verdict is Verdict.RUNTIME_ERROR:
                yield message("patterns.crashes-on-empty")
            elif outcome.verdict is Verdict.WRONG_ANSWER and outcome.rejected and outcome.valid:
                yield message("patterns.rejects-empty")
            elif _is_let_through(outcome) and not outcome.valid:
                yield message("patterns.accepts-empty")
