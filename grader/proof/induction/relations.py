"""Proves goals on a paired grammar, with simple guesses first and richer ones only where those fail."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from grader.proof.alignment.model import Pair
from grader.proof.guessing.concatenations import concatenations
from grader.proof.guessing.equalities import across, equalities, steps_ahead, steps_among
from grader.proof.guessing.polynomials import orders, products, sums
from grader.proof.guessing.samples import Samples
from grader.proof.guessing.table import ROWS, Table
from grader.proof.induction.houdini import Claims, Houdini
from grader.proof.terms import numbers, sorts
from grader.proof.terms.logic import IS_POSITIVE
from grader.proof.terms.model import TRUE, Term, subterms, variables_of
from grader.proof.terms.shown import Spacing
from grader.proof.unproved import Unproved

MOST_BASES = 2


def proved_by_induction(houdini: Houdini, spacing: Spacing, blank: str) -> bool:
    pairs, work, goals = houdini.pairs, houdini.work, houdini.theorem.goals
    if houdini.proves({pair: Claims(across(pair.inherited), across(pair.synthesized)) for pair in pairs}):
        return True
    samples = Samples(pairs, houdini.theorem.unless, work)
    whole_trees = Table(pairs[0], samples.rows(pairs[0], 1), work)
    if not all(whole_trees.fits(goal, TRUE) for goal in goals):
        raise Unproved("they differ on a sample")
    tables = [Table(pair, samples.rows(pair, ROWS), work) for pair in pairs]
    terms = _terms(pairs)
    bases = sorted({term.detail for term in terms if term.operator is numbers.POWER})[:MOST_BASES]
    laws = {pair: Claims([], []) for pair in pairs}
    if bases:  # there is a counter, which one side may send down the tree and the other up
        laws = {pair: Claims([], sums(Table(pair, samples.rows_apart(pair, ROWS), work))[0]) for pair in pairs}
        houdini.settle(laws)
    guessed: dict[Pair, dict[Term, None]] = {pair: {} for pair in pairs}
    for guesses in _rounds(tables, samples, terms, bases, spacing, blank):
        before = sum(map(len, guessed.values()))
        for pair, facts in zip(pairs, guesses, strict=True):
            # The short ones come first and are used first: a long one is more often true by chance.
            guessed[pair] = dict.fromkeys(sorted([*guessed[pair], *facts], key=_length))
        if sum(map(len, guessed.values())) > before and houdini.proves(_claims(guessed, laws)):
            return True
    return False


def _rounds(
    tables: Sequence[Table],
    samples: Samples,
    terms: set[Term],
    bases: Sequence[numbers.Rational],
    spacing: Spacing,
    blank: str,
) -> Iterator[list[Iterable[Term]]]:
    """Further guesses for each pair, of the kinds that the rules give reason for."""
    yield [[*equalities(each, spacing), *sums(each)[0], *concatenations(each, spacing, blank)] for each in tables]
    operators = {term.operator for term in terms}
    if numbers.POLYNOMIAL in operators:
        yield [products(each, samples, bases) for each in tables]
    if operators & {IS_POSITIVE, numbers.MAXIMUM, numbers.INVERSE}:
        yield list(map(orders, tables))
    steps = steps_among(terms)
    yield [steps_ahead(each, steps, spacing) for each in tables]


def _length(fact: Term) -> int:
    return sum(len(numbers.polynomial_of(each)) for each in fact.arguments)


def _claims(guessed: Mapping[Pair, Iterable[Term]], laws: Mapping[Pair, Claims]) -> dict[Pair, Claims]:
    """A guess about attributes of both kinds is tried both ways. So is one on a flag, which a parent may test."""
    return {
        pair: Claims(
            [fact for fact in facts if any(map(fact.mentions, pair.inherited)) or _is_on_a_flag(fact)],
            [fact for fact in facts if any(map(fact.mentions, pair.synthesized))],
            laws[pair].conclusions,
        )
        for pair, facts in guessed.items()
    }


def _is_on_a_flag(fact: Term) -> bool:
    return all(each.sort == sorts.BOOLEAN for each in variables_of(fact))


def _terms(pairs: Sequence[Pair]) -> set[Term]:
    return {
        term
        for pair in pairs
        for each in pair.productions
        for values in (
            each.values.values(),
            *(child.values.values() for child in each.children),
            [t for _, t in each.stops],
        )
        for whole in values
        for term in subterms(whole)
    }
