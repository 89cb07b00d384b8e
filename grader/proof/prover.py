"""The proof that a scheme answers as the reference does, on every input on which the reference does not fail."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

from grader.analysis.names import uses_stack
from grader.diagnostics import Unusable
from grader.evaluation.translator import inherited_value
from grader.grammar.lalr import lalr_table
from grader.notation.actions import Name, Text, walk
from grader.notation.scheme import Scheme
from grader.proof.alignment.automaton import Automaton
from grader.proof.alignment.languages import labels_of
from grader.proof.alignment.pairs import paired_grammar
from grader.proof.alignment.tails import side_of
from grader.proof.equations.actions import Printing
from grader.proof.equations.model import PRINTED, REJECTIONS, RESULT, System
from grader.proof.equations.numerals import with_numerals_by_value
from grader.proof.equations.slicing import sliced, terms_of
from grader.proof.equations.system import system_of
from grader.proof.induction.relations import proved_by_induction
from grader.proof.terms import sorts
from grader.proof.terms.logic import same
from grader.proof.terms.model import CONSTANT, constant
from grader.proof.terms.shown import SHOW, SPACINGS
from grader.proof.tokens import terminals_paired
from grader.proof.unproved import Unproved, Work
from grader.transform.precedence import operator_heads, stratified
from grader.values.limits import Fault, Limits

STEPS = 250_000
MOST_PRODUCTIONS, MOST_WORDS = 150, 100


@dataclass(frozen=True)
class Translation:
    """A scheme, as an exercise runs it."""

    scheme: Scheme
    result: str | None  # the root's attribute that holds the answer; None where that is printed
    inherit: tuple[tuple[str, str], ...] = ()


def is_proved(reference: Translation, answer: Translation, compare: str, rejects: Callable[[str], bool]) -> bool:
    """`rejects` tells the words that count as a rejection where they are printed."""
    with suppress(Unproved, Unusable, Fault, RecursionError):
        prove(reference, answer, compare, rejects)
        return True
    return False


def prove(reference: Translation, answer: Translation, compare: str, rejects: Callable[[str], bool]) -> None:
    """Raises Unproved, with the reason."""
    terminals = terminals_paired(reference.scheme.grammar, answer.scheme.grammar)
    is_printed = reference.result is None and answer.result is None
    printing = Printing(SPACINGS[compare], in_any_order=compare == "unordered" and is_printed)
    (theirs, theirs_is_lalr), (ours, ours_is_lalr) = _system(reference, printing), _system(answer, printing)
    # The proof pairs each tree of one side with some tree of the other. That is the parser's if one side has no other.
    if not (theirs_is_lalr or ours_is_lalr):
        raise Unproved("both grammars may be ambiguous")
    _check_rejection_words(answer, ours, printing, rejects)
    sides = [side_of(_bare(each, own, printing), printing.spacing) for each, own in ((theirs, reference), (ours, answer))]
    labels = [labels_of(sides[0], {name: name for name in terminals.values()}), labels_of(sides[1], terminals)]
    patterns = {terminal.name: terminal.pattern for terminal in reference.scheme.terminals if terminal.pattern}
    work = Work(STEPS)
    for inlines_finite in (False, True) if labels[0].finite or labels[1].finite else (False,):
        with suppress(Unproved):
            pairs = paired_grammar(Automaton(sides, labels, work, inlines_finite=inlines_finite), sides, patterns, work)
            root = {(each.detail[0], each.detail[2]): each for each in pairs[0].synthesized}
            goals = [same(root[0, name], root[1, name]) for name in (RESULT, REJECTIONS)]
            # An input is left out where the reference fails on it, unless a rejection comes first.
            if proved_by_induction(pairs, goals, printing.spacing, work, reference_never_fails=not theirs.may_reject):
                return
    raise Unproved("no proof was found")


@lru_cache(maxsize=32)  # a class shares its reference
def _system(translation: Translation, printing: Printing) -> tuple[System, bool]:
    """With whether its grammar is LALR(1), and so unambiguous."""
    written = scheme = translation.scheme
    if len(scheme.alternatives) > MOST_PRODUCTIONS:
        raise Unproved("too many productions")
    for head in operator_heads(scheme.grammar) if not _is_lalr(scheme) and not uses_stack(scheme) else ():
        scheme = replace(stratified(scheme, head), form=written.form)
    if not _is_lalr(scheme) and (scheme is not written or scheme.precedences):
        raise Unproved("precedences that no levels stand for")
    given = {name: constant(inherited_value(text, Limits())) for name, text in translation.inherit}
    return system_of(scheme, translation.result, given, printing), _is_lalr(scheme)


def _is_lalr(scheme: Scheme) -> bool:
    return not lalr_table(replace(scheme.grammar, precedences=())).conflicts


def _bare(system: System, translation: Translation, printing: Printing) -> System:
    return with_numerals_by_value(
        sliced(system, printing.spacing, [RESULT, REJECTIONS]), translation.scheme.terminals, printing.spacing
    )


def _check_rejection_words(
    answer: Translation, system: System, printing: Printing, rejects: Callable[[str], bool]
) -> None:
    """Printing them rejects the input, even where the answer is an attribute."""
    if answer.result is not None:  # nothing compares what it prints, so that must be too little to spell them
        for term in terms_of(sliced(system, printing.spacing, [PRINTED])):
            is_unknown = term.operator is SHOW and not sorts.within(term.arguments[0].sort, sorts.NUMBER)
            if is_unknown or (term.operator is CONSTANT and term.sort == sorts.SHOWN and re.search(r"\w", term.detail)):
                raise Unproved("it prints words beside its answer")
    # Two outputs that compare as equal may differ in their blanks, which count here.
    parts = (part for each in (*answer.scheme.alternatives, *answer.scheme.functions) for part in walk(each))
    words = {part.value if isinstance(part, Text) else part.word for part in parts if isinstance(part, Text | Name)}
    if len(words) > MOST_WORDS or any(rejects(gap.join(two)) for two in product(words, repeat=2) for gap in ("", " ")):
        raise Unproved("it may print the words of rejection")
