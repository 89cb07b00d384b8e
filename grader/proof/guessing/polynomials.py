"""Sums, products, powers and extremes of the attributes that are numbers."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from grader.proof.guessing.linear import PRIME, Columns
from grader.proof.guessing.samples import Samples
from grader.proof.guessing.table import ROWS, Table
from grader.proof.terms import numbers, sorts
from grader.proof.terms.logic import IS_ZERO, choice, is_positive, negation, same
from grader.proof.terms.model import ONE, ZERO, Term

MOST_PRODUCTS, MOST_SUMMANDS, LARGEST_EXPONENT = 90, 5, 64


def sums(table: Table, more: Sequence[Term] = ()) -> tuple[list[Term], list[Term]]:
    """The linear relations, and the numbers that none of them gives."""
    columns = Columns[Term]()
    truths = [choice(each, ONE, ZERO) for each in table.pair.attributes if each.sort == sorts.BOOLEAN]
    found = [_relation(columns, term, table.residues(term)) for term in (ONE, *truths, *table.numbers, *more)]
    return list(filter(None, found)), [each for each in columns.names if each is not ONE]


def products(table: Table, samples: Samples, bases: Sequence[numbers.Rational]) -> Iterator[Term]:
    """Relations among products of two, of which one may be a power of one of the bases."""
    pair, free = table.pair, sums(table)[1]
    if set(free).isdisjoint(pair.synthesized):
        return
    integers = (each for each in free if each.sort == sorts.INTEGER and bases)
    counters = [each for each in integers if max(map(abs, table.values(each))) <= LARGEST_EXPONENT]
    powers = [numbers.power(base, numbers.scaled(n, sign)) for base in bases for n in counters for sign in (1, -1)]
    factors = [(each, ONE) for each in (ONE, *free, *powers)]
    factors += [*combinations(free, 2), *((each, own) for each in free for own in powers if not own.mentions(each))]
    del factors[MOST_PRODUCTS:]
    count = len(factors) + ROWS
    rows = [row for row in samples.rows(pair, count) if all(abs(row[each]) <= LARGEST_EXPONENT for each in counters)]
    table = Table(pair, rows, table.work, count + ROWS)
    table.work.spend(len(factors) ** 2 * len(table.rows) // 40)
    residues = {each: table.residues(each) for each in (ONE, *free, *powers)}
    columns, given = Columns[Term](), list[Term]()
    for one, other in factors:
        if any(one.mentions(each) or other.mentions(each) for each in given):
            continue
        column = [a * b % PRIME for a, b in zip(residues[one], residues[other], strict=True)]
        relation = _relation(columns, numbers.multiply(one, other), column)
        if relation and relation.operator is IS_ZERO:
            solvable = [each for each in free if numbers.solved(relation.arguments[0], each)]
            given += solvable[-1:]
            yield from [relation] if solvable else ()


def orders(table: Table) -> Iterator[Term]:
    """Signs, and an attribute as the larger or the smaller of two numbers or products."""
    for each in table.numbers if table.rows else ():
        if (least := min(table.values(each))) >= 0:
            yield negation(is_positive(numbers.scaled(each, -1)))
        if least > 0:
            yield is_positive(each)
    free = [each for each in sums(table)[1] if each in table.numbers]
    parts = [*table.numbers, *(numbers.multiply(*two) for two in combinations(free, 2))]
    for whole in (each for each in table.pair.synthesized if each in free):
        wanted = table.values(whole)
        others = [each for each in parts if not each.mentions(whole) and table.values(each) != wanted]
        for pick, extreme in (max, numbers.largest), (min, numbers.smallest):
            fitting = [
                each for each in others if all(pick(a, b) == b for a, b in zip(table.values(each), wanted, strict=True))
            ]
            yield from (
                same(whole, extreme(*two)) for two in combinations(fitting, 2) if table.fits(whole, extreme(*two))
            )


def _relation(columns: Columns[Term], term: Term, column: Sequence[int]) -> Term | None:
    factors = columns.add(term, column)
    if factors is None or len(factors) > MOST_SUMMANDS:
        return None
    return same(term, numbers.add(*(numbers.scaled(other, factor) for other, factor in factors.items())))
