"""Why a method cannot run a scheme. The checks are cheap; reasons and example inputs are sought only on a refusal."""

from collections.abc import Iterable
from dataclasses import replace

from grader.analysis.markers import unknown_depths
from grader.analysis.names import uses_stack
from grader.analysis.placement import placed, placement_faults
from grader.analysis.properties import reasons_against
from grader.diagnostics import Diagnostic, Severity, Unusable, error
from grader.grammar.lalr import lalr_table
from grader.grammar.ll import ll1_table
from grader.grammar.model import Grammar
from grader.messages import Message, message
from grader.notation.scheme import Scheme


def refuse_stack_code(method: str, scheme: Scheme) -> None:
    if uses_stack(scheme):
        raise _refusal(method, message("evaluation.is-stack-code"))


def one_pass_scheme(method: str, scheme: Scheme) -> Scheme:
    """The scheme with every action where one left-to-right pass can run it."""
    refuse_stack_code(method, scheme)
    try:
        scheme = placed(scheme)
    except Unusable as problem:
        raise _refusal(method, message("evaluation.not-l-attributed"), problem.diagnostics) from None
    if faults := list(placement_faults(scheme)):
        raise _refusal(method, message("evaluation.misplaced"), faults)
    return scheme


def require_ll1(method: str, scheme: Scheme) -> None:
    if ll1_table(scheme.grammar).conflicts:
        raise _refusal(method, message("evaluation.not-ll1"), reasons_against("one-pass-ll", scheme))


def require_lalr1(scheme: Scheme, marked: Grammar) -> None:
    if not lalr_table(marked).conflicts:
        return
    if lalr_table(scheme.grammar).conflicts:
        raise _refusal("lr", message("evaluation.not-lalr1"), reasons_against("lalr1", scheme))
    raise _refusal("lr", message("evaluation.markers-conflict"), reasons_against("one-pass-lr", scheme))


def require_known_depths(scheme: Scheme) -> None:
    if gaps := list(unknown_depths(scheme)):
        raise _refusal("lr", message("evaluation.no-known-depth"), gaps)


def _refusal(method: str, why: Message, reasons: Iterable[Diagnostic] = ()) -> Unusable:
    headline = message("evaluation.refused", method=method, why=why)
    return Unusable(
        error("method-refused", headline, None, message("evaluation.hint-tree")),
        *(replace(reason, severity=Severity.ERROR) for reason in reasons),
    )
