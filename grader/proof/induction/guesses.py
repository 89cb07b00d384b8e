"""Relations among a pair's attributes that hold on every sample."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from os.path import commonprefix

from grader.proof.alignment.model import Pair
from grader.proof.induction.linear import PRIME, Columns, residue
from grader.proof.induction.samples import Row, Samples, computed
from grader.proof.terms import logic, numbers, sorts
from grader.proof.terms.logic import likeness, same
from grader.proof.terms.model import ONE, ZERO, Term, constant
from grader.proof.terms.shown import Spacing, letters, row, shown
from grader.proof.terms.structures import appended
from grader.proof.unproved import Work

ROWS, MOST_PRODUCTS, MOST_SUMMANDS, MOST_PIECES = 24, 90, 5, 7
LARGEST_EXPONENT = 64


@dataclass(frozen=True)
class Vocabulary:
    """What guesses are made of, beside equalities, sums and concatenations."""

    spacing: Spacing
    has_products: bool = False
    bases: tuple[numbers.Rational, ...] = ()  # of powers
    has_order: bool = False  # signs, and `max`


def guesses(pair: Pair, samples: Samples, vocabulary: Vocabulary, work: Work) -> list[Term]:
    rows = _spread(samples.rows(pair, 3 * ROWS), 2 * ROWS)
    found = list(_equalities(pair, rows, vocabulary.spacing))
    linear, free = sums(pair, rows)
    found += [*linear, *_concatenations(pair, rows, vocabulary.spacing, work)]
    if vocabulary.has_products and not set(free).isdisjoint(pair.synthesized):
        found += _products(pair, free, samples, vocabulary, work)
    if vocabulary.has_order:
        found += _orders(pair, free, rows, work)
    return list(dict.fromkeys(found))


def sums(pair: Pair, rows: Sequence[Row]) -> tuple[list[Term], list[Term]]:
    """The linear relations, and the numbers that none of them gives."""
    columns = Columns[Term]()
    truths = [logic.choice(each, ONE, ZERO) for each in pair.attributes if each.sort == sorts.BOOLEAN]
    terms = [ONE, *truths, *(each for each in pair.attributes if sorts.within(each.sort, sorts.NUMBER))]
    found = [_relation(columns, term, _residues(term, rows)) for term in terms]
    return list(filter(None, found)), [each for each in columns.names if each is not ONE]


def _spread(rows: Sequence[Row], count: int) -> Sequence[Row]:
    return rows[:: max(1, len(rows) // count)][:count]


def _column(term: Term, rows: Sequence[Row]) -> list[Hashable]:
    return [likeness(computed(term, each.__getitem__)) for each in rows]


def _residues(term: Term, rows: Sequence[Row]) -> list[int]:
    return [residue(computed(term, each.__getitem__)) for each in rows]


def _relation(columns: Columns[Term], term: Term, column: Sequence[int]) -> Term | None:
    factors = columns.add(term, column)
    if factors is None or len(factors) > MOST_SUMMANDS:
        return None
    return same(term, numbers.add(*(numbers.scaled(other, factor) for other, factor in factors.items())))


def _equalities(pair: Pair, rows: Sequence[Row], spacing: Spacing) -> Iterator[Term]:
    """Between every two, since some hold on the samples by chance."""
    columns = {each: _column(each, rows) for each in pair.attributes}
    for one, other in combinations(pair.attributes, 2):
        if columns[one] == columns[other] and (one.sort == sorts.SHOWN) == (other.sort == sorts.SHOWN):
            yield same(one, other)
    for each, column in columns.items():
        if len(set(column)) == 1 and isinstance(value := rows[0][each], str | bool):
            yield same(each, letters(spacing, str(value)) if each.sort == sorts.SHOWN else constant(value))


def _concatenations(pair: Pair, rows: Sequence[Row], spacing: Spacing, work: Work) -> Iterator[Term]:
    lists = [each for each in pair.attributes if sorts.within(each.sort, sorts.LIST)]
    for whole, *parts in permutations(lists, 3):
        work.spend(len(rows))
        if _column(whole, rows) == _column(appended(*parts), rows):
            yield same(whole, appended(*parts))
    if not rows or not any(each.sort == sorts.SHOWN for each in pair.attributes):
        return
    texts = {each: [computed(shown(spacing, each), own.__getitem__) for own in rows] for each in pair.attributes}
    for whole in pair.attributes:
        if sorts.within(whole.sort, sorts.NUMBER | sorts.BOOLEAN) or len(set(texts[whole])) == 1:
            continue
        # Texts that are equal throughout are one piece, and one that never changes is no piece.
        pieces = {tuple(own): each for each, own in reversed(texts.items()) if each is not whole and len(set(own)) > 1}
        if whole.sort != sorts.SHOWN and not any(each.sort == sorts.SHOWN for each in pieces.values()):
            continue
        for cut in _cuts(texts[whole], [""] * len(rows), pieces, spacing.normal, MOST_PIECES, work):
            parts = [part if isinstance(part, str) else shown(spacing, part) for part in cut]
            yield same(shown(spacing, whole), row(spacing, *parts))
            break


def _cuts(
    wanted: list[str],
    made: list[str],
    pieces: dict[tuple[str, ...], Term],
    normal: Callable[[str], str],
    most: int,
    work: Work,
) -> Iterator[list[Term | str]]:
    """The ways to go on from the texts that are made to those that are wanted."""
    if made == wanted:
        yield []
        return
    common = commonprefix([whole[len(start) :] for whole, start in zip(wanted, made, strict=True)])
    options: list[tuple[Sequence[str], Term | str]] = list(pieces.items())
    options += [([common[:length]] * len(made), common[:length]) for length in range(len(common), 0, -1)]
    for texts, part in options if most else ():
        longer = []
        for whole, start, text in zip(wanted, made, texts, strict=True):
            work.spend(1)
            if not whole.startswith(joined := normal(start + text)):
                break
            longer.append(joined)
        if len(longer) == len(made) and longer != made:
            others = {own: each for own, each in pieces.items() if each is not part}
            yield from ([part, *rest] for rest in _cuts(wanted, longer, others, normal, most - 1, work))


def _products(pair: Pair, free: list[Term], samples: Samples, vocabulary: Vocabulary, work: Work) -> Iterator[Term]:
    rows = samples.rows(pair, 3 * ROWS)
    counters = [each for each in free if each.sort == sorts.INTEGER and _is_small(each, rows)]
    powers = [numbers.power(base, numbers.scaled(n, sign)) for base in vocabulary.bases for n in counters for sign in (1, -1)]
    sizes = [each for each in free if each not in counters or not powers]
    factors = [*((each, ONE) for each in (ONE, *free, *powers)), *combinations(sizes, 2)]
    factors += [(each, power) for each in free for power in powers if not power.mentions(each)]
    del factors[MOST_PRODUCTS:]
    rows = [each for each in samples.rows(pair, 3 * len(factors)) if all(_is_small(n, [each]) for n in counters)]
    distinct = list({tuple(_column(each, [own])[0] for each in free): own for own in rows}.values())
    rows = _spread(distinct, len(factors) + ROWS)
    work.spend(len(factors) ** 2 * len(rows) // 40)
    residues = {each: _residues(each, rows) for each in (ONE, *free, *powers)}
    columns, given = Columns[Term](), set[Term]()
    for one, other in factors:
        if any(one.mentions(each) or other.mentions(each) for each in given):
            continue
        column = [a * b % PRIME for a, b in zip(residues[one], residues[other], strict=True)]
        relation = _relation(columns, numbers.multiply(one, other), column)
        if relation and relation.operator is logic.IS_ZERO:
            difference = relation.arguments[0]
            if solved := [each for each in reversed(free) if numbers.solved(difference, each)]:
                given.add(solved[0])
                yield relation


def _is_small(counter: Term, rows: Sequence[Row]) -> bool:
    return all(abs(computed(counter, each.__getitem__)) <= LARGEST_EXPONENT for each in rows)


def _orders(pair: Pair, free: list[Term], rows: Sequence[Row], work: Work) -> Iterator[Term]:
    values = {each: [own[each] for own in rows] for each in pair.attributes if sorts.within(each.sort, sorts.NUMBER)}
    for each, column in values.items():
        if min(column, default=-1) >= 0:
            yield logic.negation(logic.is_positive(numbers.scaled(each, -1)))
        if min(column, default=0) > 0:
            yield logic.is_positive(each)
    parts = [*values, *(numbers.multiply(*two) for two in combinations([each for each in free if each in values], 2))]
    columns = {each: [computed(each, own.__getitem__) for own in rows] for each in parts}
    for whole in (each for each in pair.synthesized if each in free):
        for pick, extreme in (max, numbers.largest), (min, numbers.smallest):
            wanted = columns[whole]
            fitting = [p for p in parts if not p.mentions(whole) and list(map(pick, columns[p], wanted)) == wanted]
            for one, other in combinations([each for each in fitting if columns[each] != wanted], 2):
                work.spend(len(rows) // 8)
                if list(map(pick, columns[one], columns[other])) == wanted:
                    yield same(whole, extreme(one, other))
