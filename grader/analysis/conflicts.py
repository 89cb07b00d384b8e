"""Why a grammar is not LL(1) or LALR(1), or is left-recursive: each reason with an input that shows it."""

from collections.abc import Iterator, Sequence

from grader.analysis.stack_layout import MarkerPlan
from grader.analysis.wording import Wording, quoted, shortened
from grader.diagnostics import Diagnostic, note
from grader.grammar.derive import Surroundings, readable_sentence
from grader.grammar.examples import Examples
from grader.grammar.lalr import AUGMENTED, LRConflict, Move, Reduce, Shift, lalr_table
from grader.grammar.ll import left_recursions, ll1_table
from grader.grammar.model import Grammar
from grader.grammar.rejection import shown_terminal
from grader.messages import Message, message
from grader.notation.scheme import Scheme

MOST_SHOWN = 50


def left_recursion_notes(scheme: Scheme) -> Iterator[Diagnostic]:
    productions = scheme.grammar.productions
    for chain in left_recursions(scheme.grammar)[:MOST_SHOWN]:
        first = productions[chain[0]]
        if len(chain) > 1:
            kind = "analysis.indirect-left-recursion"
        else:
            kind = "analysis.left-recursion" if first.body[0] == first.head else "analysis.hidden-left-recursion"
        said = message(kind, name=first.head, productions=_shown(scheme.grammar, chain))
        yield note("left-recursion", said, Wording(scheme, chain[0]).span, message("analysis.remove-left-recursion"))


def ll_conflict_notes(scheme: Scheme) -> Iterator[Diagnostic]:
    grammar = scheme.grammar
    conflicts, examples = ll1_table(grammar).conflicts, Examples(grammar)
    recursive = {grammar.productions[index].head for chain in left_recursions(grammar) for index in chain}
    for conflict in conflicts[:MOST_SHOWN]:
        said = message(
            "analysis.ll-conflict",
            name=conflict.nonterminal,
            lookahead=shown_terminal(conflict.lookahead),
            productions=_shown(grammar, conflict.productions),
        )
        starts = [grammar.productions[index].body[:1] for index in conflict.productions]
        if conflict.nonterminal in recursive:
            cure = "analysis.remove-left-recursion"
        else:
            cure = "analysis.left-factor" if all(starts) else "analysis.first-follow"
        hints = (*_example(grammar, examples.of_ll_conflict(conflict)), message(cure))
        yield note("ll1-conflict", said, Wording(scheme, conflict.productions[0]).span, *hints)
    yield from _and_more("ll1-conflict", len(conflicts))


def lr_conflict_notes(scheme: Scheme) -> Iterator[Diagnostic]:
    conflicts, examples = lalr_table(scheme.grammar).conflicts, Examples(scheme.grammar)
    for conflict in conflicts[:MOST_SHOWN]:
        cure = "analysis.settle-shift" if isinstance(conflict.moves[0], Shift) else "analysis.settle-reduce"
        hints = (*_example(scheme.grammar, examples.of_lr_conflict(conflict)), message(cure))
        span = Wording(scheme, _reductions(conflict)[0]).span
        yield note("lalr1-conflict", _lr_conflict(scheme.grammar, conflict), span, *hints)
    yield from _and_more("lalr1-conflict", len(conflicts))


def marker_conflict_notes(plan: MarkerPlan) -> Iterator[Diagnostic]:
    """One for each marker that takes part in a conflict."""
    markers, examples = {marker.production: marker for marker in plan.markers}, Examples(plan.grammar)
    first_conflicts: dict[int, LRConflict] = {}
    for conflict in lalr_table(plan.grammar).conflicts:
        reductions = _reductions(conflict)
        first_conflicts.setdefault(next(filter(markers.__contains__, reductions), reductions[0]), conflict)
    for index, conflict in list(first_conflicts.items())[:MOST_SHOWN]:
        details = (_lr_conflict(plan.grammar, conflict), *_example(plan.grammar, examples.of_lr_conflict(conflict)))
        if index not in markers:
            yield note(
                "marker-conflict", message("analysis.marked-grammar"), Wording(plan.scheme, index).span, *details
            )
            continue
        marker = markers[index]
        words, marked = Wording(plan.scheme, marker.owner), shortened(str(plan.grammar.productions[marker.owner]))
        if marker.statements:
            said = message("analysis.marker-for-action", rule=words.statement(marker.statements[0]), production=marked)
        else:
            said = message("analysis.marker-for-depth", symbol=words.labels[marker.place + 1], production=marked)
        span = words.span_of(marker.statements[0]) if marker.statements else words.span
        yield note("marker-conflict", said, span, *details, message("analysis.move-marker"))


def _lr_conflict(grammar: Grammar, conflict: LRConflict) -> Message:
    kind = "analysis.shift-reduce" if isinstance(conflict.moves[0], Shift) else "analysis.reduce-reduce"
    moves = tuple(_move(grammar, move) for move in conflict.moves[:10])
    return message(kind, lookahead=shown_terminal(conflict.lookahead), moves=moves)


def _move(grammar: Grammar, move: Move) -> Message:
    if isinstance(move, Reduce):
        return message("analysis.reduce", production=shortened(str(grammar.productions[move.production])))
    if not isinstance(move, Shift):
        return message("analysis.accept")
    index, dot = next(item for item in lalr_table(grammar).states[move.state] if item.production != AUGMENTED)
    production = grammar.productions[index]
    item = " ".join([production.head, "->", *production.body[: dot - 1], "•", *production.body[dot - 1 :]])
    return message("analysis.shift", item=shortened(item))


def _reductions(conflict: LRConflict) -> list[int]:
    return [move.production for move in conflict.moves if isinstance(move, Reduce)]


def _shown(grammar: Grammar, productions: Sequence[int]) -> tuple[str, ...]:
    return quoted(shortened(str(grammar.productions[index])) for index in productions[:10])


def _example(grammar: Grammar, examples: Sequence[Surroundings]) -> tuple[Message, ...]:
    texts = dict.fromkeys(
        f"{readable_sentence(grammar, example.before)} • {readable_sentence(grammar, example.after)}".strip(" ")
        for example in examples[:3]
    )
    return (message("analysis.conflict-input", inputs=quoted(texts)),) if texts else ()


def _and_more(code: str, total: int) -> Iterator[Diagnostic]:
    if total > MOST_SHOWN:
        yield note(code, message("analysis.more", count=total - MOST_SHOWN))
