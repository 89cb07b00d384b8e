"""Tests and choices. `and`, `or` and `not` are choices, so the test of a choice is always a plain one."""

from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache

from grader.proof.terms import sorts
from grader.proof.terms.model import CONSTANT, FALSE, NEVER, TRUE, Operator, Term, constant, make, ranked
from grader.proof.terms.numbers import is_never_zero, polynomial_of, scaled, subtract
from grader.values.limits import Budget, Limits
from grader.values.model import Value
from grader.values.printing import text_of


def choice(test: Term, then: Term, otherwise: Term) -> Term:
    if test is TRUE or test is FALSE or then is otherwise:
        return then if test is TRUE else otherwise
    if test is NEVER:
        return NEVER
    if NEVER in (then, otherwise):
        return otherwise if then is NEVER else then
    if test.operator is CHOICE:
        inner, *outcomes = test.arguments
        one, other = (
            choice(outcome, given(then, inner, holds), given(otherwise, inner, holds))
            for outcome, holds in zip(outcomes, (True, False), strict=True)
        )
        return choice(inner, one, other)
    then, otherwise = given(then, test, True), given(otherwise, test, False)
    if then is otherwise:
        return then
    if then is TRUE and otherwise is FALSE:
        return test
    return make(CHOICE, (test, then, otherwise), then.sort | otherwise.sort)


def given(term: Term, test: Term, holds: bool) -> Term:
    """The term without the branches that the outcome of a plain test rules out."""
    if term is test:
        return constant(holds)
    if term.operator is not CHOICE or not term.variables >= test.variables:
        return term
    own, then, otherwise = term.arguments
    if own is test:
        return then if holds else otherwise
    one, other = given(then, test, holds), given(otherwise, test, holds)
    return term if one is then and other is otherwise else choice(own, one, other)


def negation(test: Term) -> Term:
    return choice(test, FALSE, TRUE)


def both(one: Term, other: Term) -> Term:
    return choice(one, other, FALSE)


def either(one: Term, other: Term) -> Term:
    return choice(one, TRUE, other)


def same(left: Term, right: Term) -> Term:
    """Whether the two are one value. The language's `==` is looser: it takes `1` for `'1'`."""
    if left is right:
        return TRUE
    for one, other in (left, right), (right, left):
        if one.operator is CHOICE:
            test, then, otherwise = one.arguments
            return choice(test, same(then, given(other, test, True)), same(otherwise, given(other, test, False)))
    if sorts.within(left.sort | right.sort, sorts.NUMBER):
        return is_zero(subtract(left, right))
    if left.sort == right.sort == sorts.BOOLEAN:
        return choice(left, right, negation(right))
    if sorts.within(left.sort & right.sort, 0) or left.operator is right.operator is CONSTANT:
        return FALSE
    return make(SAME, ranked((left, right)), sorts.BOOLEAN)


def is_zero(number: Term) -> Term:
    polynomial = polynomial_of(number)
    if not polynomial or is_never_zero(number):
        return constant(not polynomial)
    return make(IS_ZERO, [scaled(number, 1 / Fraction([*polynomial.values()][-1]))], sorts.BOOLEAN)


def is_positive(number: Term) -> Term:
    factors = list(polynomial_of(number).values())
    if not factors or is_never_zero(number):
        return constant(bool(factors) and factors[0] > 0)
    return make(IS_POSITIVE, [scaled(number, 1 / abs(Fraction(factors[-1])))], sorts.BOOLEAN)


def likeness(value: Value) -> Hashable:
    """Near enough to a value's identity for samples, which only suggest what to prove."""
    if isinstance(value, bool):
        return (bool, value)
    return value if isinstance(value, int | Fraction | str) else _kind_and_text(value)


@lru_cache(1024)
def _kind_and_text(value: Value) -> Hashable:
    return type(value).__name__, text_of(value, Budget(Limits()))


CHOICE = Operator("if", lambda _, *parts: choice(*parts), lambda _, test, then, otherwise: then if test else otherwise)
SAME = Operator(
    "same", lambda _, left, right: same(left, right), lambda _, one, other: likeness(one) == likeness(other)
)
IS_ZERO = Operator("zero", lambda _, number: is_zero(number), lambda _, value: value == 0)
IS_POSITIVE = Operator("positive", lambda _, number: is_positive(number), lambda _, value: value > 0)
