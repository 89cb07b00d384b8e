"""Eliminating left recursion from a scheme: Algorithm 4.19 of the Dragon Book, with section 5.4.4 for the actions."""

from collections.abc import Set
from dataclasses import replace

from grader.analysis.access import assigned_in
from grader.analysis.attributes import attributes_of
from grader.analysis.names import unused, words_of
from grader.grammar.lalr import Reduce, lalr_table
from grader.grammar.model import Grammar
from grader.grammar.sets import leading, nullable, propagate, reachable
from grader.messages import message
from grader.notation.actions import HEAD, Assign, Attribute, substituted
from grader.notation.printer import show_statement
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.completion import check_always_set, with_scratch_as_locals
from grader.transform.inlining import FIRST, inlined
from grader.transform.precedence import ambiguity_refusal, operator_heads, stratified
from grader.transform.refusal import refusal
from grader.transform.rewriting import (
    Step,
    Variable,
    assign,
    by_head,
    copies,
    has_effect,
    moved,
    split_at_first_symbol,
    steps_of,
    variables_in,
    with_alternatives,
    with_productions_of,
    with_steps,
)

ROUNDS = 4  # one is enough unless the recursion hides behind an empty body
MOST_NEW_PRODUCTIONS = 120  # substitution can grow a grammar exponentially


def left_corners(grammar: Grammar) -> dict[str, set[str]]:
    """For each nonterminal, the nonterminals that can stand first in what it derives."""
    corners: dict[str, set[str]] = {head: set() for head in grammar.alternatives}
    feeds: dict[str, list[str]] = {}
    for production in grammar.productions:
        for symbol in filter(grammar.is_nonterminal, leading(production.body, nullable(grammar))):
            corners[production.head].add(symbol)
            feeds.setdefault(symbol, []).append(production.head)
    propagate(corners, feeds)
    return corners


def left_recursive(grammar: Grammar) -> list[str]:
    return [head for head, corners in left_corners(grammar).items() if head in corners]


def without_left_recursion(scheme: Scheme) -> Scheme:
    """Takes a completed scheme. A synthesized attribute is handed down the new tail, and back up."""
    original, recursive = scheme, left_recursive(scheme.grammar)
    if not recursive:
        return scheme
    scheme = with_scratch_as_locals(scheme, recursive)
    for head in recursive:
        own = attributes_of(scheme)[head]
        check_always_set(scheme, head, own.inherited + own.synthesized)
    for head in operator_heads(scheme.grammar):
        scheme = stratified(scheme, head)
    _check_unambiguous(scheme)
    limit = len(scheme.alternatives) + 2 * len(recursive) + MOST_NEW_PRODUCTIONS
    for _ in range(ROUNDS):
        # The first head is taken last, so that a cycle collapses into the nonterminal by which it is entered.
        pending = left_recursive(scheme.grammar)
        while pending:
            head = pending.pop()
            scheme = _without_immediate(_substituted_into(scheme, head, {head, *pending}, limit), head)
        if not left_recursive(scheme.grammar):
            return _tidied(scheme, original)
    raise refusal(message("transform.recursion-remains", symbols=tuple(recursive)))


def _check_unambiguous(scheme: Scheme) -> None:
    """Where a conflict touches a production that is to be rewritten, the new grammar could choose another tree."""
    grammar, recursive = scheme.grammar, left_recursive(scheme.grammar)
    ranked = {terminal for line in grammar.precedences for terminal in line.terminals}
    rewritten = {symbol for each in grammar.productions if each.head in recursive for symbol in each.body}
    for conflict in lalr_table(replace(grammar, precedences=())).conflicts:
        for index in (move.production for move in conflict.moves if isinstance(move, Reduce)):
            production = grammar.productions[index]
            if production.head in recursive or conflict.lookahead in ranked & rewritten:
                raise ambiguity_refusal(scheme, index, conflict.lookahead)


def _substituted_into(scheme: Scheme, head: str, pending: Set[str], limit: int) -> Scheme:
    """Substitutes for first symbols that are done with, until the recursion of `head` through them is immediate."""
    while len(scheme.alternatives) <= limit:
        grammar, corners = scheme.grammar, left_corners(scheme.grammar)
        for index in grammar.alternatives[head]:
            front = leading(grammar.productions[index].body, nullable(grammar))
            leads_back = any(head == symbol or head in corners.get(symbol, ()) for symbol in front)
            if leads_back and front[0] not in pending:
                scheme = inlined(scheme, index)
                break
        else:
            return scheme
        limit -= 1  # a substitution that adds no production must not go on for ever either
    raise refusal(message("transform.too-many-productions", symbol=head), by_head(scheme)[head][0])


def _without_immediate(scheme: Scheme, head: str) -> Scheme:
    """A -> A α | β becomes A -> β A' and A' -> α A' | ε."""
    alternatives, own = by_head(scheme)[head], attributes_of(scheme)[head]
    recursive = [each for each in alternatives if each.production.body[:1] == (head,)]
    if not recursive:
        return scheme
    if len(recursive) == len(alternatives):
        raise refusal(message("transform.no-base", symbol=head), recursive[0])
    rests = [_after_recursion(scheme, each) for each in recursive]
    used = {v.name for rest in rests for v in variables_in(rest) if isinstance(v, Attribute) and v.position <= FIRST}
    inherited = [name for name in own.inherited + own.unassigned if name in used]
    down, up = _accumulators(own.synthesized, {*own.inherited, *own.unassigned, *own.synthesized})
    tail = unused(head, words_of(scheme), mark="'")

    def followed_by_tail(alternative: Alternative, steps: list[Step], in_tail: bool) -> Alternative:
        last = sum(isinstance(step, Symbol) for step in steps) + 1

        def renamed(variable: Variable) -> Variable:
            match variable:
                case Attribute(0, name) if name in down:
                    return Attribute(last, down[name])
                case Attribute(1, name) if in_tail:
                    return Attribute(HEAD, down.get(name, name))
            return moved(variable, -1) if in_tail else variable

        body = [*(substituted(step, renamed) for step in steps), *copies(last, HEAD, inherited), Symbol(tail)]
        results = [assign(Attribute(HEAD, up[name] if in_tail else name), Attribute(last, up[name])) for name in up]
        return with_steps(alternative, [*body, *results], tail if in_tail else head)

    bases = [followed_by_tail(each, steps_of(each), False) for each in alternatives if each not in recursive]
    tails = [followed_by_tail(each, rest, True) for each, rest in zip(recursive, rests, strict=True)]
    turn = [assign(Attribute(HEAD, up[name]), Attribute(HEAD, down[name])) for name in up]
    return with_productions_of(scheme, head, [*bases, *tails, with_steps(Alternative(Symbol(tail), ()), turn)])


def _accumulators(synthesized: tuple[str, ...], taken: set[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The tail's names for each attribute: on the way down, and on the way back up."""
    if len(synthesized) == 1 and not taken & {"inh", "syn"}:
        return {synthesized[0]: "inh"}, {synthesized[0]: "syn"}
    down = {}
    for name in synthesized:
        down[name] = unused(f"in_{name}", taken)
        taken.add(down[name])
    return down, {name: name for name in synthesized}


def _after_recursion(scheme: Scheme, alternative: Alternative) -> list[Step]:
    """The α of A -> A α. What stands before the inner A must be a plain copy, or able to wait."""
    before, _, after = split_at_first_symbol(steps_of(alternative))
    waiting: list[Step] = []
    for step in before:
        match step:
            case Assign((Attribute(1, name),), Attribute(0, source)) if name == source:
                continue
        rule = show_statement(step, alternative, scheme)
        if any(isinstance(target, Attribute) and target.position == FIRST for target in assigned_in([step])):
            raise refusal(message("transform.inherited-changes", rule=rule), step, message("transform.hint-synthesize"))
        if has_effect(step, scheme):
            raise refusal(message("transform.effect-first", rule=rule), step, message("transform.hint-return-text"))
        waiting.append(step)
    return [*waiting, *after]


def _tidied(scheme: Scheme, original: Scheme) -> Scheme:
    """Drops the nonterminals that substitution left unused, and precedences that no longer settle anything."""
    grammar = scheme.grammar
    strays = set(original.grammar.alternatives) - reachable(original.grammar)
    if not strays:
        used = reachable(grammar)
        scheme = with_alternatives(scheme, (each for each in scheme.alternatives if each.head.name in used))
    if not scheme.precedences or lalr_table(replace(scheme.grammar, precedences=())).conflicts:
        return scheme
    return replace(scheme, precedences=(), alternatives=tuple(replace(a, precedence=None) for a in scheme.alternatives))
