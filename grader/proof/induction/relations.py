"""Proves goals on a paired grammar, with simple guesses first and richer ones only where those fail."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from grader.proof.alignment.model import Pair
from grader.proof.induction.guesses import ROWS, Vocabulary, guesses, sums
from grader.proof.induction.houdini import Claims, Houdini
from grader.proof.induction.samples import Samples
from grader.proof.solver import Solver
from grader.proof.terms import numbers
from grader.proof.terms.logic import IS_POSITIVE, same
from grader.proof.terms.model import FALSE, Term, subterms
from grader.proof.terms.shown import Spacing
from grader.proof.unproved import Work


def proved_by_induction(
    pairs: Sequence[Pair], goals: Sequence[Term], spacing: Spacing, work: Work, *, reference_never_fails: bool
) -> bool:
    samples = Samples(pairs, work)
    houdini = Houdini(pairs, Solver(work), work, reference_never_fails=reference_never_fails)
    if houdini.proves({pair: _namesakes(pair) for pair in pairs}, goals):
        return True
    laws = {pair: Claims([], []) for pair in pairs}
    for vocabulary in _vocabularies(pairs, spacing):
        if vocabulary.bases:  # a counter that goes down the tree and one that comes up
            laws = {pair: Claims([], sums(pair, samples.rows_apart(pair, ROWS))[0]) for pair in pairs}
            houdini.settle(laws)
        claims = {pair: _claims(pair, guesses(pair, samples, vocabulary, work), laws[pair].conclusions) for pair in pairs}
        if houdini.proves(claims, goals):
            return True
    return False


def _namesakes(pair: Pair) -> Claims:
    """That each attribute equals each of the other side that flows the same way. It needs no samples."""
    premises, conclusions = (
        [same(one, other) for one, other in combinations(own, 2) if one.detail[0] != other.detail[0]]
        for own in (pair.inherited, pair.synthesized)
    )
    return Claims([fact for fact in premises if fact is not FALSE], [fact for fact in conclusions if fact is not FALSE])


def _claims(pair: Pair, facts: Sequence[Term], laws: list[Term]) -> Claims:
    """A guess about attributes of both kinds is tried both ways."""
    premises = [fact for fact in facts if any(map(fact.mentions, pair.inherited))]
    return Claims(premises, [fact for fact in facts if any(map(fact.mentions, pair.synthesized))], laws)


def _vocabularies(pairs: Sequence[Pair], spacing: Spacing) -> Iterator[Vocabulary]:
    yield (vocabulary := Vocabulary(spacing))
    terms = {
        term
        for pair in pairs
        for each in pair.productions
        for values in (each.values.values(), *(child.values.values() for child in each.children), *each.failures)
        for whole in values
        for term in subterms(whole)
    }
    operators = {term.operator for term in terms}
    if numbers.POLYNOMIAL in operators:
        bases = sorted({term.detail for term in terms if term.operator is numbers.POWER})
        yield (vocabulary := replace(vocabulary, has_products=True, bases=tuple(bases[:2])))
    if operators & {IS_POSITIVE, numbers.MAXIMUM, numbers.INVERSE}:
        yield replace(vocabulary, has_order=True)
