"""Numbers, as polynomials whose unknowns are any other terms. `2^(n+1)` is twice the unknown `2^n`."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from grader.proof.terms import sorts
from grader.proof.terms.model import CONSTANT, LARGEST, MOST_BITS, ONE, Operator, Term, constant, make, ranked
from grader.proof.unproved import Unproved

Rational = int | Fraction
Monomial = tuple[tuple[Term, int], ...]  # by rank; only a power may have a negative exponent
Polynomial = dict[Monomial, Rational]
HIGHEST_DEGREE = 16


def polynomial_of(term: Term) -> Polynomial:
    if term.operator is POLYNOMIAL:
        unknowns = term.arguments
        return {tuple((unknowns[at], degree) for at, degree in row): factor for row, factor in term.detail}
    if term.operator is CONSTANT and term.sort & sorts.NUMBER:
        return {(): term.detail} if term.detail else {}
    return {((term, 1),): 1}


def term_of(polynomial: Polynomial) -> Term:
    kept = {monomial: constant(factor).detail for monomial, factor in polynomial.items() if factor}
    unknowns = ranked({unknown for monomial in kept for unknown, _ in monomial})
    if not unknowns:
        return constant(kept.get((), 0))
    if kept == {((unknowns[0], 1),): 1}:
        return unknowns[0]
    place = {unknown: at for at, unknown in enumerate(unknowns)}
    rows = sorted((tuple((place[each], degree) for each, degree in key), factor) for key, factor in kept.items())
    is_whole = all(each.sort == sorts.INTEGER for each in unknowns) and all(type(f) is int for f in kept.values())
    return make(POLYNOMIAL, unknowns, sorts.INTEGER if is_whole else sorts.NUMBER, tuple(rows))


def add(*terms: Term) -> Term:
    return term_of(_sum(map(polynomial_of, terms)))


def scaled(term: Term, factor: Rational) -> Term:
    return term_of({monomial: own * factor for monomial, own in polynomial_of(term).items()})


def subtract(left: Term, right: Term) -> Term:
    return add(left, scaled(right, -1))


def multiply(left: Term, right: Term) -> Term:
    return term_of(_product(polynomial_of(left), polynomial_of(right)))


def raised(term: Term, degree: int) -> Term:
    return term_of(_raised(term, degree))


def is_never_zero(term: Term) -> bool:
    monomials = list(polynomial_of(term))
    return len(monomials) == 1 and all(unknown.operator is POWER for unknown, _ in monomials[0])


def inverse(term: Term) -> Term:
    """Where the term may be zero this is an unknown of its own, which cancels nothing."""
    if not is_never_zero(term):
        return make(INVERSE, [term], sorts.NUMBER)
    ((monomial, factor),) = polynomial_of(term).items()
    return term_of({tuple((unknown, -degree) for unknown, degree in monomial): 1 / Fraction(factor)})


def power(base: Rational, exponent: Term) -> Term:
    """For a positive base and an exponent that is an integer."""
    if base <= 1:
        return ONE if base == 1 else power(constant(1 / Fraction(base)).detail, scaled(exponent, -1))
    if exponent.sort != sorts.INTEGER:
        return make(POWER, [exponent], sorts.NUMBER, base)
    result = ONE
    for monomial, factor in polynomial_of(exponent).items():
        if monomial:
            result = multiply(result, raised(make(POWER, [term_of({monomial: 1})], sorts.NUMBER, base), int(factor)))
        else:
            result = scaled(result, _power_of(base, factor))
    return result


def largest(*terms: Term) -> Term:
    flat = {each for term in terms for each in (term.arguments if term.operator is MAXIMUM else (term,))}
    if numbers := [each.detail for each in flat if each.operator is CONSTANT and each.sort & sorts.NUMBER]:
        flat = {each for each in flat if each.operator is not CONSTANT} | {constant(max(numbers))}
    return flat.pop() if len(flat) == 1 else make(MAXIMUM, ranked(flat), sorts.union(each.sort for each in flat))


def smallest(*terms: Term) -> Term:
    return scaled(largest(*(scaled(each, -1) for each in terms)), -1)


def solved(difference: Term, unknown: Term) -> Term | None:
    """What the unknown is where the difference is zero, if that takes no division by what may be zero."""
    factor: Polynomial = {}
    rest: Polynomial = {}
    for monomial, own in polynomial_of(difference).items():
        if (unknown, 1) in monomial:
            factor[tuple(each for each in monomial if each[0] is not unknown)] = own
        else:
            rest[monomial] = -own
    if not is_never_zero(divisor := term_of(factor)):
        return None
    value = multiply(term_of(rest), inverse(divisor))
    return None if value.mentions(unknown) or divisor.mentions(unknown) else value


def _sum(polynomials: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for polynomial in polynomials:
        for monomial, factor in polynomial.items():
            total[monomial] = total.get(monomial, 0) + factor
    return total


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > LARGEST // 10:
        raise Unproved("a polynomial is too large")
    return _sum({_joined(one, other): a * b} for one, a in left.items() for other, b in right.items())


def _joined(one: Monomial, other: Monomial) -> Monomial:
    if not one or not other:
        return one or other
    degrees = dict(one)
    for unknown, degree in other:
        degrees[unknown] = degrees.get(unknown, 0) + degree
    if max(map(abs, degrees.values())) > HIGHEST_DEGREE:
        raise Unproved("a degree is too high")
    return tuple((unknown, degrees[unknown]) for unknown in ranked(degrees) if degrees[unknown])


def _raised(term: Term, degree: int) -> Polynomial:
    if abs(degree) > HIGHEST_DEGREE:
        raise Unproved("a degree is too high")
    base, result = polynomial_of(inverse(term) if degree < 0 else term), polynomial_of(ONE)
    for _ in range(abs(degree)):
        result = _product(result, base)
    return result


def _rebuilt(rows: Any, *unknowns: Term) -> Term:
    products = []
    for row, factor in rows:
        product: Polynomial = {(): factor}
        for at, degree in row:
            product = _product(product, polynomial_of(unknowns[at]) if degree == 1 else _raised(unknowns[at], degree))
        products.append(product)
    return term_of(_sum(products))


def _computed(rows: Any, *values: Rational) -> Rational:
    total: Rational = sum(
        math.prod((values[at] if degree == 1 else _power_of(values[at], degree) for at, degree in row), start=factor)
        for row, factor in rows
    )
    if max(total.numerator.bit_length(), total.denominator.bit_length()) > MOST_BITS:
        raise Unproved("a number is too large")
    return total.numerator if total.denominator == 1 else total


def _power_of(base: Rational, exponent: Rational) -> Rational:
    if not -MOST_BITS <= exponent <= MOST_BITS:
        raise Unproved("a power is too large")
    return Fraction(base) ** int(exponent)


POLYNOMIAL = Operator("polynomial", _rebuilt, _computed)
INVERSE = Operator("inverse", lambda _, term: inverse(term), lambda _, value: 1 / Fraction(value))
POWER = Operator("power", power, _power_of)
MAXIMUM = Operator("max", lambda _, *terms: largest(*terms), lambda _, *values: max(values))
