"""The proof that a scheme answers as the reference does, on every input on which the reference does not fail."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import product

from grader.notation.actions import Name, Text, walk
from grader.proof.alignment.model import ANSWER, REFERENCE
from grader.proof.alignment.pairs import paired_grammars
from grader.proof.alignment.tails import side_of
from grader.proof.equations.model import PRINTED, REJECTIONS, RESULT, System
from grader.proof.equations.slicing import sliced, terms_of
from grader.proof.equations.words import keeps_words_apart, with_blanks_round_words, with_numerals_by_value
from grader.proof.induction.houdini import Houdini
from grader.proof.induction.relations import proved_by_induction
from grader.proof.terms import sorts
from grader.proof.terms.logic import same
from grader.proof.terms.model import CONSTANT
from grader.proof.terms.shown import SHOW, SPACINGS, Spacing
from grader.proof.tokens import terminals_paired
from grader.proof.translation import GIVING_UP, Translation, equations_of, is_lalr
from grader.proof.unproved import Unproved, Work

STEPS = 300_000
MOST_WORDS = 100


def is_proved(reference: Translation, answer: Translation, compare: str, rejects: Callable[[str], bool]) -> bool:
    """`rejects` tells the texts that count as a rejection where they are printed."""
    with suppress(*GIVING_UP):
        prove(reference, answer, compare, rejects)
        return True
    return False


def prove(reference: Translation, answer: Translation, compare: str, rejects: Callable[[str], bool]) -> None:
    """Raises one of GIVING_UP, with the reason."""
    renamed, spacing = terminals_paired(reference.scheme.grammar, answer.scheme.grammar), SPACINGS[compare]
    in_any_order = compare == "unordered" and reference.result is None and answer.result is None
    grammars, systems = zip(
        *(equations_of(each, compare, in_any_order=in_any_order) for each in (reference, answer)), strict=True
    )
    # The proof pairs each tree of one side with some tree of the other. That is the parser's if one side has no other.
    if not any(map(is_lalr, grammars)):
        raise Unproved("both grammars may be ambiguous")
    _check_rejection_words(answer, systems[ANSWER], spacing, rejects)
    bare = [
        with_numerals_by_value(sliced(system, spacing, [RESULT, REJECTIONS]), grammar.terminals, spacing)
        for grammar, system in zip(grammars, systems, strict=True)
    ]
    blank = " " if spacing.blank and not spacing.keeps_lines and all(map(keeps_words_apart, bare)) else ""
    sides = [side_of(with_blanks_round_words(each, spacing) if blank else each, spacing) for each in bare]
    work = Work(STEPS)
    for pairs in paired_grammars(sides, reference.scheme.terminals, renamed, work):
        root = {(each.detail[0], each.detail[2]): each for each in pairs[0].synthesized}
        goals = [same(root[REFERENCE, name], root[ANSWER, name]) for name in (RESULT, REJECTIONS)]
        # An input is left out where the reference fails on it, unless a rejection comes first.
        houdini = Houdini(pairs, work, reference_never_fails=not systems[REFERENCE].may_reject)
        if proved_by_induction(houdini, goals, spacing, blank):
            return
    raise Unproved("no proof was found")


def _check_rejection_words(
    answer: Translation, system: System, spacing: Spacing, rejects: Callable[[str], bool]
) -> None:
    """Printing them rejects the input, even where the answer is an attribute."""
    if answer.result is not None:  # nothing compares what it prints, so that must be too little to spell them
        for term in terms_of(sliced(system, spacing, [PRINTED])):
            is_unknown = term.operator is SHOW and not sorts.within(term.arguments[0].sort, sorts.NUMBER)
            if is_unknown or (term.operator is CONSTANT and term.sort == sorts.SHOWN and re.search(r"\w", term.detail)):
                raise Unproved("it prints words beside its answer")
    # Two outputs that compare as equal may differ in their blanks, which count here.
    parts = (part for each in (*answer.scheme.alternatives, *answer.scheme.functions) for part in walk(each))
    words = {part.value if isinstance(part, Text) else part.word for part in parts if isinstance(part, Text | Name)}
    if len(words) > MOST_WORDS or any(rejects(gap.join(two)) for two in product(words, repeat=2) for gap in ("", " ")):
        raise Unproved("it may print the words of rejection")
