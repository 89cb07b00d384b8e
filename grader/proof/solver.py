"""Arithmetic for z3. Whatever is no polynomial, maximum or choice is an unknown of its own."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from grader.proof.terms import numbers, sorts
from grader.proof.terms.logic import CHOICE, IS_POSITIVE, IS_ZERO
from grader.proof.terms.model import CONSTANT, Term, subterms
from grader.proof.terms.structures import CALL, TOKEN_VALUE
from grader.proof.unproved import Work

RESOURCES = 60_000  # z3's own count of its work, for one question
COST = 1500  # of a question, in our steps
LARGEST_TEST, HIGHEST_DEGREE = 200, 5
Literal = tuple[Term, bool]


class Solver:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._refuted: dict[tuple[Literal, ...], bool] = {}

    def refutes(self, literals: Sequence[Literal]) -> bool:
        """Whether the tests cannot all have these outcomes."""
        key = tuple(each for each in literals if _is_simple(each[0]))
        if key not in self._refuted:
            self._refuted[key] = str(self._asked(_Script(key)).check()) == "unsat"
        return self._refuted[key]

    def example(self, literals: Sequence[Literal], largest: Mapping[Term, int]) -> dict[Term, int] | None:
        """Values for some tokens, each up to its largest, that give the tests these outcomes."""
        if not all(_is_simple(test) for test, _ in literals):
            return None
        script = _Script(literals)
        names = {unknown: script.text(unknown) for unknown in largest}
        script.lines += [f"(assert (<= {names[unknown]} {most}.0))" for unknown, most in largest.items()]
        solver = self._asked(script)
        if str(solver.check()) != "sat":
            return None
        model = solver.model()
        values = {each.name(): model[each] for each in model.decls()}
        return {unknown: values[script.names[unknown]].as_long() for unknown in largest}

    def _asked(self, script: "_Script") -> Any:
        import z3  # slow to load, and most proofs do without it

        self._work.spend(COST)
        solver = z3.SimpleSolver(ctx=self._context)
        solver.set("rlimit", RESOURCES)
        solver.from_string("\n".join(script.lines))
        return solver

    @cached_property
    def _context(self) -> Any:
        """One of its own, so that no answer depends on what was asked for another scheme."""
        import z3

        return z3.Context()


class _Script:
    """The question in SMT-LIB. It holds only numbers and names of our making."""

    def __init__(self, literals: Iterable[Literal]) -> None:
        self.lines: list[str] = []
        self.names: dict[Term, str] = {}
        self._texts: dict[Term, str] = {}
        for test, holds in literals:
            self.lines.append(f"(assert {self.text(test)})" if holds else f"(assert (not {self.text(test)}))")

    def text(self, term: Term) -> str:
        if term not in self._texts:
            self._texts[term] = self._written(term)
        return self._texts[term]

    def _written(self, term: Term) -> str:
        operator, is_test = term.operator, term.sort == sorts.BOOLEAN
        if operator is CONSTANT and (is_test or term.sort & sorts.NUMBER):
            return str(term.detail).lower() if is_test else _numeral(term.detail)
        if operator is IS_ZERO or operator is IS_POSITIVE:
            return f"({'=' if operator is IS_ZERO else '>'} {self.text(term.arguments[0])} 0.0)"
        if operator is numbers.POLYNOMIAL:
            summands = (self._product(*each) for each in numbers.polynomial_of(term).items())
            return f"(+ 0.0 {' '.join(summands)})"
        if operator is CHOICE and (is_test or sorts.within(term.sort, sorts.NUMBER)):
            return f"(ite {' '.join(map(self.text, term.arguments))})"
        parts = [self.text(each) for each in term.arguments] if _is_arithmetic(term) else []
        name = self.names[term] = f"x{len(self.names)}"
        self.lines.append(
            f"(declare-const {name} {'Bool' if is_test else 'Int' if term.sort == sorts.INTEGER else 'Real'})"
        )
        value = f"(to_real {name})" if term.sort == sorts.INTEGER else name
        self.lines += [f"(assert {fact})" for fact in _facts(term, value, parts)]
        return value

    def _product(self, monomial: numbers.Monomial, factor: numbers.Rational) -> str:
        factors = [_numeral(factor)]
        for unknown, degree in monomial:
            factors += [self.text(unknown) if degree > 0 else f"(/ 1.0 {self.text(unknown)})"] * abs(degree)
        return f"(* 1.0 {' '.join(factors)})"


def _is_simple(test: Term) -> bool:
    """z3 counts little of its work on a polynomial of high degree."""
    monomials = (monomial for term in subterms(test) for monomial in numbers.polynomial_of(term))
    return test.size <= LARGEST_TEST and all(sum(abs(n) for _, n in each) <= HIGHEST_DEGREE for each in monomials)


def _is_arithmetic(term: Term) -> bool:
    if term.operator is CALL:
        return term.detail[0] in ("div", "mod") and all(each.sort == sorts.INTEGER for each in term.arguments)
    return term.operator in (numbers.MAXIMUM, numbers.INVERSE)


def _facts(term: Term, value: str, parts: list[str]) -> list[str]:
    if term.operator is numbers.MAXIMUM:
        return [*(f"(>= {value} {part})" for part in parts), f"(or {' '.join(f'(= {value} {p})' for p in parts)})"]
    if term.operator is numbers.INVERSE:  # z3's own division never fails
        return [f"(or (= {parts[0]} 0.0) (= (* {value} {parts[0]}) 1.0))"]
    if term.operator is numbers.POWER:
        return [f"(> {value} 0.0)"]
    if term.operator is TOKEN_VALUE and term.sort == sorts.INTEGER:
        return [f"(>= {value} 0.0)"]
    if parts:  # z3's rounds down, and ours towards zero, which agree where neither operand is negative
        left, right = parts
        exact = f"(to_real ({term.detail[0]} (to_int {left}) (to_int {right})))"
        return [f"(=> (and (>= {left} 0.0) (> {right} 0.0)) (= {value} {exact}))"]
    return []


def _numeral(number: numbers.Rational) -> str:
    own = Fraction(number)
    text = f"(/ {abs(own.numerator)}.0 {own.denominator}.0)"
    return f"(- {text})" if own < 0 else text
