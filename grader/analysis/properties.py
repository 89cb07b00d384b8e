"""The properties of a scheme. Each is defined by the reasons against it, so a verdict always has its explanation."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from grader.analysis.circularity import circularity, describe_cycle
from grader.analysis.conflicts import left_recursion_notes, ll_conflict_notes, lr_conflict_notes, marker_conflict_notes
from grader.analysis.dependencies import l_attribution_breaches, s_attribution_breaches
from grader.analysis.markers import plan_markers, unknown_depths
from grader.analysis.names import uses_stack
from grader.analysis.placement import placed, placement_faults
from grader.analysis.rules import Rule, rules_of
from grader.analysis.size_limits import too_complex
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, Severity, Unusable, note
from grader.grammar.lalr import lalr_table
from grader.grammar.ll import left_recursions, ll1_table
from grader.messages import message
from grader.notation.scheme import Scheme

OF_THE_GRAMMAR = ("ll1", "lalr1", "no-left-recursion")
PROPERTIES = ("s-attributed", "l-attributed", "noncircular", *OF_THE_GRAMMAR, "postfix", "one-pass-ll", "one-pass-lr")

# Spelling out a conflict takes a search for its input, which a verdict can do without.
_QUICK_TESTS: dict[str, Callable[[Scheme], bool]] = {
    "noncircular": lambda scheme: circularity(scheme).noncircular,
    "ll1": lambda scheme: not ll1_table(scheme.grammar).conflicts,
    "lalr1": lambda scheme: not lalr_table(scheme.grammar).conflicts,
    "no-left-recursion": lambda scheme: not left_recursions(scheme.grammar),
    "one-pass-ll": lambda scheme: not ll1_table(scheme.grammar).conflicts and not any(_against_ll_actions(scheme)),
    "one-pass-lr": lambda scheme: (
        not any(_against_lr_actions(scheme)) and not lalr_table(plan_markers(scheme).grammar).conflicts
    ),
}


def holds(name: str, scheme: Scheme, given: Collection[str] = ()) -> bool:
    """A property that is too costly to decide does not hold."""
    try:
        _check_limits(name, scheme)
        return _QUICK_TESTS[name](scheme) if name in _QUICK_TESTS else not any(_against(name, scheme, given))
    except Unusable:
        return False


def reasons_against(name: str, scheme: Scheme, given: Collection[str] = ()) -> tuple[Diagnostic, ...]:
    """Notes, at least one exactly where the property does not hold."""
    try:
        _check_limits(name, scheme)
        reasons = tuple(_against(name, scheme, given))
    except Unusable as unusable:
        reasons = unusable.diagnostics
    return tuple(replace(reason, severity=Severity.NOTE) for reason in reasons)


def inner_rules(scheme: Scheme) -> Iterator[tuple[Rule, Wording]]:
    """The rules that stand before the end of their bodies."""
    for index, rules in enumerate(rules_of(scheme)):
        end = len(scheme.grammar.productions[index].body)
        yield from ((rule, Wording(scheme, index)) for rule in rules if rule.place < end)


def _check_limits(name: str, scheme: Scheme) -> None:
    if name not in OF_THE_GRAMMAR and (refusal := too_complex(scheme)):
        raise Unusable(refusal)


def _against(name: str, scheme: Scheme, given: Collection[str]) -> Iterator[Diagnostic]:
    if name == "s-attributed":
        return s_attribution_breaches(scheme, given)
    return {
        "l-attributed": l_attribution_breaches,
        "noncircular": _against_noncircular,
        "ll1": ll_conflict_notes,
        "lalr1": lr_conflict_notes,
        "no-left-recursion": left_recursion_notes,
        "postfix": _against_postfix,
        "one-pass-ll": _against_one_pass_ll,
        "one-pass-lr": _against_one_pass_lr,
    }[name](scheme)


def _against_noncircular(scheme: Scheme) -> Iterator[Diagnostic]:
    found = circularity(scheme)
    yield from (describe_cycle(cycle, scheme) for cycle in found.cycles)
    if not found.decided:
        yield note("too-complex", message("analysis.circularity-undecided"))


def _against_postfix(scheme: Scheme) -> Iterator[Diagnostic]:
    seen = set()
    for rule, words in inner_rules(scheme):
        if (words.index, rule.place) not in seen:
            seen.add((words.index, rule.place))
            said = message("analysis.inner-action", rule=words.statement(rule.statement), production=words.production)
            yield note("inner-action", said, words.span_of(rule.statement))


def _against_one_pass(scheme: Scheme) -> Iterator[Diagnostic]:
    """A definition's rules have no places of their own, so it is judged with each where it belongs."""
    yield from placement_faults(placed(scheme))


def _against_ll_actions(scheme: Scheme) -> Iterator[Diagnostic]:
    if uses_stack(scheme):
        yield note("stack-code", message("analysis.stack-needs-lr"), Wording(scheme, 0).span)
    yield from _against_one_pass(scheme)


def _against_lr_actions(scheme: Scheme) -> Iterator[Diagnostic]:
    yield from _against_one_pass(scheme)
    if not uses_stack(scheme):
        yield from unknown_depths(scheme)


def _against_one_pass_ll(scheme: Scheme) -> Iterator[Diagnostic]:
    """A marker derives only ε, so it never changes whether a grammar is LL(1)."""
    yield from _against_ll_actions(scheme)
    if ll1_table(scheme.grammar).conflicts:
        yield from list(left_recursion_notes(scheme)) or ll_conflict_notes(scheme)


def _against_one_pass_lr(scheme: Scheme) -> Iterator[Diagnostic]:
    if misplaced := list(_against_lr_actions(scheme)):
        yield from misplaced
    elif lalr_table(plan_markers(scheme).grammar).conflicts:
        yield from list(lr_conflict_notes(scheme)) or marker_conflict_notes(plan_markers(scheme))
