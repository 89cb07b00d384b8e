"""Drops guesses until all that are left prove one another (the Houdini algorithm).

A premise holds wherever its pair stands in a whole tree, and each parent must show it. A conclusion holds for every
subtree whose premises do, and each production of the pair must show it. This is sound by induction on the tree, since
a child's conclusions are used only after its premises are shown.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from grader.proof.alignment.model import Child, Ending, Pair, PairedProduction
from grader.proof.induction.knowledge import Knowledge
from grader.proof.solver import Solver
from grader.proof.terms.logic import negation
from grader.proof.terms.model import Term, replaced
from grader.proof.unproved import Work


@dataclass(frozen=True)
class Theorem:
    """On every tree with none of the endings `unless`, there is none of those in `never`, and the root's goals hold."""

    unless: tuple[Ending, ...]
    never: tuple[Ending, ...]
    goals: tuple[Term, ...] = ()


@dataclass
class Claims:
    premises: list[Term]
    conclusions: list[Term]
    laws: list[Term] = field(default_factory=list)  # conclusions that were proved with no premise


class Houdini:
    def __init__(self, pairs: Sequence[Pair], theorem: Theorem, work: Work) -> None:
        self.pairs, self._solver, self.work = pairs, Solver(work), work
        self.theorem = theorem

    def proves(self, claims: Mapping[Pair, Claims]) -> bool:
        """The claims are left as they are proved."""
        root, goals = claims[self.pairs[0]], self.theorem.goals
        root.premises, root.conclusions = [], list(goals)
        known = self.settle(claims, len(goals))
        return len(root.conclusions) == len(goals) and all(
            knowledge.proves(negation(test))
            for each, knowledge in known.items()
            for test in each.tests_for(self.theorem.never)
        )

    def settle(self, claims: Mapping[Pair, Claims], goals: int = 0) -> dict[PairedProduction, Knowledge]:
        """Stops early when the root has fewer conclusions left than goals."""
        known: dict[PairedProduction, Knowledge] = {}
        checked: dict[PairedProduction, list[int]] = {}
        productions = [(pair, production) for pair in self.pairs for production in pair.productions]

        def extent(pair: Pair, production: PairedProduction) -> list[int]:
            """Of what the production may assume."""
            return [len(claims[pair].premises), *(len(claims[each.pair].conclusions) for each in production.children)]

        while stale := [each for each in productions if checked.get(each[1]) != extent(*each)]:
            for pair, production in stale:
                checked[production] = extent(pair, production)
                known[production] = self._check(claims[pair], production, claims)
                if len(claims[self.pairs[0]].conclusions) < goals:
                    return known
        return known

    def _check(self, own: Claims, production: PairedProduction, claims: Mapping[Pair, Claims]) -> Knowledge:
        knowledge = Knowledge(self._solver, self.work)

        def assume(facts: Iterable[Term], values: Mapping[Term, Term]) -> None:
            for fact in facts:
                self.work.spend(fact.size)
                knowledge.assume(replaced(fact, values))

        assume(own.premises, production.values)
        assume(map(negation, production.tests_for(self.theorem.unless)), {})
        for child in production.children:
            assume(claims[child.pair].laws, child.values)
        for child in _in_order(production.children):
            theirs = claims[child.pair]
            theirs.premises = [fact for fact in theirs.premises if knowledge.proves(replaced(fact, child.values))]
            assume(theirs.conclusions, child.values)
        own.conclusions = [fact for fact in own.conclusions if knowledge.proves(replaced(fact, production.values))]
        return knowledge


def _in_order(children: Sequence[Child]) -> list[Child]:
    """Each after those that it inherits from, as far as that can be."""

    def waits_for(child: Child, other: Child) -> bool:
        given = [other.values[each] for each in other.pair.synthesized]
        return any(child.values[each].mentions(value) for each in child.pair.inherited for value in given)

    pending, ordered = list(children), []
    while pending:
        ready = (each for each in pending if not any(waits_for(each, other) for other in pending if other is not each))
        ordered.append(next(ready, pending[0]))
        pending.remove(ordered[-1])
    return ordered
