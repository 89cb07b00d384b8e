"""The proof that a scheme answers as the reference does, on every input on which the reference does not fail."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from grader.notation.actions import Name, Text
from grader.proof.alignment.model import ANSWER, REFERENCE, Pair
from grader.proof.alignment.pairs import paired_grammars
from grader.proof.alignment.tails import side_of
from grader.proof.equations.model import PRINTED, RESULT, Stop, System
from grader.proof.equations.slicing import sliced, terms_of
from grader.proof.equations.words import keeps_words_apart, with_blanks_round_words, with_numerals_by_value
from grader.proof.induction.houdini import Houdini, Theorem
from grader.proof.induction.relations import proved_by_induction
from grader.proof.terms import sorts
from grader.proof.terms.logic import same
from grader.proof.terms.model import CONSTANT
from grader.proof.terms.shown import ROW, SHOW, SPACINGS, Spacing
from grader.proof.tokens import terminals_paired
from grader.proof.translation import GIVING_UP, Translation, equations_of, is_lalr
from grader.proof.unproved import Unproved, Work
from grader.suite.reference.constants import everything_in

STEPS = 300_000
MOST_WORDS = 100


@dataclass(frozen=True)
class Rejection:
    """The words that reject an input where a scheme prints them."""

    occurs_in: Callable[[str], bool]
    without_letters: bool = False  # one of them has none, as `-1` has not


def is_proved(reference: Translation, answer: Translation, compare: str, rejects: Rejection) -> bool:
    with suppress(*GIVING_UP):
        prove(reference, answer, compare, rejects)
        return True
    return False


def prove(reference: Translation, answer: Translation, compare: str, rejects: Rejection) -> None:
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
        with_numerals_by_value(sliced(system, spacing, [RESULT]), grammar.terminals, spacing)
        for grammar, system in zip(grammars, systems, strict=True)
    ]
    blank = " " if spacing.blank and not spacing.keeps_lines and all(map(keeps_words_apart, bare)) else ""
    sides = [side_of(with_blanks_round_words(each, spacing) if blank else each, spacing) for each in bare]
    work = Work(STEPS)
    for pairs in paired_grammars(sides, reference.scheme.terminals, renamed, work):
        if all(proved_by_induction(Houdini(pairs, each, work), spacing, blank) for each in _theorems(pairs)):
            return
    raise Unproved("no proof was found")


def _theorems(pairs: Sequence[Pair]) -> Iterator[Theorem]:
    fails, rejects = (REFERENCE, Stop.FAILURE), (REFERENCE, Stop.REJECTION)
    answer_fails, answer_rejects = (ANSWER, Stop.FAILURE), (ANSWER, Stop.REJECTION)
    yield Theorem(unless=(fails, rejects), never=(answer_fails, answer_rejects), goals=(same(*pairs[0].synthesized),))
    if any(production.tests_for([rejects]) for pair in pairs for production in pair.productions):
        # Where the reference rejects, the answer does too, and no failure can come before that.
        yield Theorem(unless=(answer_rejects,), never=(rejects,))
        yield Theorem(unless=(), never=(answer_fails,))


def _check_rejection_words(answer: Translation, system: System, spacing: Spacing, rejects: Rejection) -> None:
    """Printing them rejects the input, even where the answer is an attribute."""
    if answer.result is not None:  # nothing compares what it prints, so that must be too little to spell them
        for term in terms_of(sliced(system, spacing, [PRINTED])):
            if term.operator in (SHOW, ROW) and rejects.without_letters:
                raise Unproved("a number that it prints may be a rejection")
            is_unknown = term.operator is SHOW and not sorts.within(term.arguments[0].sort, sorts.NUMBER)
            if is_unknown or (term.operator is CONSTANT and term.sort == sorts.SHOWN and re.search(r"\w", term.detail)):
                raise Unproved("it prints words beside its answer")
    # Two outputs that compare as equal may differ in their blanks, which count here.
    parts = everything_in(answer.scheme)
    words = {part.value if isinstance(part, Text) else part.word for part in parts if isinstance(part, Text | Name)}
    if len(words) > MOST_WORDS or any(
        rejects.occurs_in(gap.join(two)) for two in product(words, repeat=2) for gap in ("", " ")
    ):
        raise Unproved("it may print the words of rejection")
