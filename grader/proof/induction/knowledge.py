"""What is known in one production, and what follows from it: by normal forms, by cases, and last by the solver."""

from __future__ import annotations

from copy import copy

from grader.proof.solver import Solver
from grader.proof.terms import numbers, sorts
from grader.proof.terms.logic import CHOICE, IS_POSITIVE, IS_ZERO, SAME, choice, same
from grader.proof.terms.model import FALSE, TRUE, VARIABLE, Term, constant, replaced, subterms
from grader.proof.terms.shown import SHOW
from grader.proof.terms.structures import TOKEN_VALUE
from grader.proof.unproved import Work


class Knowledge:
    def __init__(self, solver: Solver, work: Work) -> None:
        self._solver, self._work = solver, work
        self._values: dict[Term, Term] = {}  # no value holds any of the keys
        self._tests: dict[Term, bool] = {}  # plain ones that give no value
        self._others: list[Term] = []
        self._is_absurd = False

    def assume(self, fact: Term) -> None:
        fact = self._simplest(fact)
        if fact is TRUE or fact is FALSE:
            self._is_absurd |= fact is FALSE
        elif fact.operator is not CHOICE:
            self._assume_plain(fact, holds=True)
        elif FALSE in fact.arguments[1:]:
            test, then, otherwise = fact.arguments
            self._assume_plain(test, holds=otherwise is FALSE)
            self.assume(then if otherwise is FALSE else otherwise)
        else:
            self._others.append(fact)

    def proves(self, goal: Term) -> bool:
        goal = self._simplest(goal)
        if self._is_absurd or goal is TRUE:
            return True
        if self._by_cases(goal):
            return True
        related = [fact for fact in map(self._simplest, self._others) if fact.mentions(goal) or goal is FALSE]
        for fact in related:
            goal = choice(fact, goal, TRUE)
        return bool(related) and self._by_cases(goal)

    def _by_cases(self, goal: Term) -> bool:
        goal = self._simplest(goal)
        if self._is_absurd or goal is TRUE:
            return True
        choices = [term for term in subterms(goal) if term.operator is CHOICE]
        if not choices:
            return self._at_last(goal)
        test = choices[0].arguments[0]
        while inner := next((term for term in subterms(test) if term.operator is CHOICE), None):
            test = inner.arguments[0]
        return all(self._supposing(test, holds)._by_cases(goal) for holds in (True, False))

    def _at_last(self, goal: Term) -> bool:
        """The goal has no choice left in it."""
        if goal.operator is SAME:
            one, other = goal.arguments
            if (one.operator, one.detail, len(one.arguments)) == (other.operator, other.detail, len(other.arguments)):
                parts = zip(one.arguments, other.arguments, strict=True)
                if one.arguments and all(self._by_cases(same(a, b)) for a, b in parts):
                    return True
        known = [(test, holds) for test, holds in self._tests.items() if test.operator in (IS_ZERO, IS_POSITIVE)]
        denied = [(goal, False)] if goal.operator in (IS_ZERO, IS_POSITIVE) else []
        # An equation between two polynomials that differ is false, unless something more is known of them.
        parts_of = [term.operator for test, _ in denied for term in subterms(test)]
        is_worth_it = known or IS_POSITIVE in parts_of or numbers.MAXIMUM in parts_of or numbers.INVERSE in parts_of
        return bool(is_worth_it) and self._solver.refutes([*known, *denied])

    def _supposing(self, test: Term, holds: bool) -> Knowledge:
        other = copy(self)
        other._values, other._tests, other._others = dict(self._values), dict(self._tests), list(self._others)
        other._assume_plain(test, holds)
        return other

    def _simplest(self, term: Term) -> Term:
        self._work.spend(term.size)
        for _ in range(3):  # a replacement may bring out a test that is known
            if term is (term := replaced(term, {**{t: constant(h) for t, h in self._tests.items()}, **self._values})):
                break
        return term

    def _assume_plain(self, test: Term, holds: bool) -> None:
        if not (solution := _solution(test, holds)):
            self._tests[test] = holds
            return
        change = dict([solution])
        self._work.spend(sum(value.size for value in self._values.values()))
        self._values = {name: replaced(value, change) for name, value in self._values.items()}
        stale = [same(n, self._values.pop(n)) for n in list(self._values) if n.arguments and n.mentions(solution[0])]
        self._values |= change
        stale += [choice(t, constant(h), constant(not h)) for t, h in self._tests.items() if t.mentions(solution[0])]
        self._tests = {own: outcome for own, outcome in self._tests.items() if not own.mentions(solution[0])}
        for fact in stale:
            self.assume(fact)


def _solution(test: Term, holds: bool) -> tuple[Term, Term] | None:
    """An unknown and its value, if the test's outcome gives one."""
    if test.operator is VARIABLE:
        return test, constant(holds)
    if holds and test.operator is IS_ZERO:
        (difference,) = test.arguments
        unknowns = difference.arguments if difference.operator is numbers.POLYNOMIAL else (difference,)
        # An integer is replaced last, since `2^n` comes apart only while n is known to be one.
        for unknown in sorted(unknowns, key=lambda each: (each.operator is not VARIABLE, each.sort == sorts.INTEGER)):
            if unknown.operator in (VARIABLE, TOKEN_VALUE) and (value := numbers.solved(difference, unknown)):
                return unknown, value
    if holds and test.operator is SAME:
        options = [(one, other) for one, other in (test.arguments, test.arguments[::-1]) if not other.mentions(one)]
        ways = sorted(options, key=lambda way: (way[0].operator is not VARIABLE, -way[0].sort.bit_count()))
        return next((way for way in ways if way[0].operator in (VARIABLE, SHOW) and way[0].variables), None) or next(
            (way for way in ways if way[0].variables and not way[1].variables), None
        )
    return None
