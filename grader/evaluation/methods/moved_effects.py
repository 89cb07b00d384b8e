"""The one way in which methods differ: to run a definition in one pass, an effect may have to leave its postorder."""

from collections.abc import Iterator

from grader.analysis.names import uses_stack
from grader.analysis.placement import placed
from grader.analysis.rules import SharedState, rules_of
from grader.diagnostics import Diagnostic, warning
from grader.messages import message
from grader.notation.printer import show_statement
from grader.notation.scheme import Form, Scheme


def moved_effects(definition: Scheme, method: str) -> Iterator[Diagnostic]:
    """The first effect of each production that now runs before a symbol whose own effects can tell."""
    if definition.form is Form.SCHEME or uses_stack(definition):
        return
    scheme = placed(definition)
    below = _effects_below(scheme)
    for alternative, rules in zip(scheme.alternatives, rules_of(scheme), strict=True):
        overtaken = (
            (rule, symbol)
            for rule in rules
            for symbol in alternative.symbols[rule.place + 1 :]
            if rule.state.interferes_with(below.get(symbol.name, SharedState()))
        )
        if found := next(overtaken, None):
            rule, symbol = found
            shown = show_statement(rule.statement, alternative, scheme)
            said = message("evaluation.moved-effect", method=method, rule=shown, symbol=symbol.name)
            yield warning("effect-order", said, rule.statement.span)


def _effects_below(scheme: Scheme) -> dict[str, SharedState]:
    """What the rules anywhere in each nonterminal's subtrees use."""
    below = dict.fromkeys(scheme.grammar.alternatives, SharedState())
    for alternative, rules in zip(scheme.alternatives, rules_of(scheme), strict=True):
        for rule in rules:
            below[alternative.head.name] |= rule.state
    before: dict[str, SharedState] = {}
    while below != before:
        before = dict(below)
        for production in reversed(scheme.grammar.productions):
            for symbol in filter(scheme.grammar.is_nonterminal, production.body):
                below[production.head] |= below[symbol]
    return below
