"""An attribute equals another, a constant, or one step of a rule applied to others."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, product

from grader.proof.alignment.model import Pair
from grader.proof.guessing.polynomials import sums
from grader.proof.guessing.table import Table
from grader.proof.terms import sorts
from grader.proof.terms.logic import CHOICE, same
from grader.proof.terms.model import FALSE, Term, constant, ranked, replaced, variable, variables_of
from grader.proof.terms.shown import TALLY, Spacing, letters, shown
from grader.proof.terms.structures import EMPTY_MAP, list_of

MOST_STEPS, MOST_FILLINGS = 6, 30


def across(attributes: Iterable[Term]) -> list[Term]:
    """That each equals its namesake on the other side, or else any there that has none. Most proofs need no more."""
    pairs = [(one, other) for one, other in combinations(attributes, 2) if one.detail[0] != other.detail[0]]
    named = {each for pair in pairs if pair[0].detail[1:] == pair[1].detail[1:] for each in pair}
    facts = (
        same(one, other) for one, other in pairs if one.detail[1:] == other.detail[1:] or named.isdisjoint((one, other))
    )
    return [fact for fact in facts if fact is not FALSE]


def equalities(table: Table, spacing: Spacing) -> Iterator[Term]:
    """Between every two, since some hold on the samples by chance."""
    columns = {each: table.column(each) for each in table.pair.attributes}
    yield from (same(one, other) for one, other in combinations(columns, 2) if columns[one] == columns[other])
    for each in (each for each, column in columns.items() if len(set(column)) == 1):
        if isinstance(value := table.values(each)[0], str | bool):
            yield same(each, letters(spacing, str(value)) if each.sort == sorts.SHOWN else constant(value))
        yield from (same(each, empty) for empty in (EMPTY_MAP, list_of()) if table.column(empty) == columns[each])


def steps_among(terms: Iterable[Term]) -> list[Term]:
    """The printed lines, and the choices on one or two operands, with a hole for each value that goes into them."""
    found = set()
    for term in terms:
        if term.operator is TALLY:
            parts = [part for part in term.arguments[0].arguments if part.variables]
        elif term.operator is CHOICE and len(term.variables) <= 2 and not term.sort & sorts.BOOLEAN:
            parts = variables_of(term)
        else:
            continue
        found.add(replaced(term, {part: variable(("hole", number), part.sort) for number, part in enumerate(parts)}))
    return sorted(ranked(found), key=lambda step: -step.size)[:MOST_STEPS]


def steps_ahead(table: Table, steps: Iterable[Term], spacing: Spacing) -> Iterator[Term]:
    """One side has taken a step that the other has yet to take."""
    taken = [term for step in steps for term in _fillings(step, table.pair, spacing)]
    if lines := [term for term in taken if term.operator is TALLY]:
        yield from sums(table, lines)[0]
    for term in (term for term in taken if term.operator is not TALLY):
        for each in table.pair.synthesized:
            if each.sort & term.sort and not term.mentions(each) and table.fits(each, term):
                yield same(each, term)


def _fillings(step: Term, pair: Pair, spacing: Spacing) -> Iterator[Term]:
    holes = variables_of(step)
    texts = [shown(spacing, each) for each in pair.attributes if each.sort & (sorts.SHOWN | sorts.TEXT)]
    fitting = [texts if h.sort == sorts.SHOWN else [a for a in pair.attributes if a.sort & h.sort] for h in holes]
    for chosen in islice(product(*fitting), MOST_FILLINGS):
        if len(set(chosen)) == len(chosen):
            yield replaced(step, dict(zip(holes, chosen, strict=True)))
