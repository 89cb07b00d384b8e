"""A scheme as an exercise runs it, and its equations."""

from dataclasses import dataclass, replace
from functools import lru_cache

from grader.analysis.names import uses_stack
from grader.diagnostics import Unusable
from grader.evaluation.translator import inherited_value
from grader.grammar.lalr import lalr_table
from grader.grammar.model import Grammar
from grader.grammar.patterns import BadPattern
from grader.notation.scheme import Scheme
from grader.proof.equations.actions import Printing
from grader.proof.equations.model import System
from grader.proof.equations.system import system_of
from grader.proof.terms.model import constant
from grader.proof.terms.shown import SPACINGS
from grader.proof.unproved import Unproved
from grader.transform.precedence import operator_heads, stratified
from grader.values.limits import Fault, Limits

GIVING_UP = (Unproved, Unusable, Fault, BadPattern, RecursionError)
MOST_PRODUCTIONS = 150


@dataclass(frozen=True)
class Translation:
    scheme: Scheme
    result: str | None  # the root's attribute that holds the answer; None where that is printed
    inherit: tuple[tuple[str, str], ...] = ()


@lru_cache(maxsize=32)  # a class shares its reference
def equations_of(translation: Translation, compare: str, *, in_any_order: bool) -> tuple[Grammar, System]:
    """With the grammar that they are on, which has a nonterminal for each level of precedence."""
    written = scheme = translation.scheme
    if len(scheme.alternatives) > MOST_PRODUCTIONS:
        raise Unproved("too many productions")
    for head in () if is_lalr(scheme.grammar) or uses_stack(scheme) else operator_heads(scheme.grammar):
        scheme = replace(stratified(scheme, head), form=written.form)
    if not is_lalr(scheme.grammar) and (scheme is not written or scheme.precedences):
        raise Unproved("precedences that no levels stand for")
    given = {name: constant(inherited_value(text, Limits())) for name, text in translation.inherit}
    return scheme.grammar, system_of(scheme, translation.result, given, Printing(SPACINGS[compare], in_any_order))


def is_lalr(grammar: Grammar) -> bool:
    """With no help from precedences, and so unambiguous."""
    return not lalr_table(replace(grammar, precedences=())).conflicts
