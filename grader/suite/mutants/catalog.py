"""All the mutants of a reference. They do not depend on any seed."""

from collections.abc import Sequence
from itertools import islice, zip_longest

from grader.evaluation.actions.compiler import cost_of
from grader.notation.scheme import Scheme
from grader.suite.derivations.shapes import Shapes
from grader.suite.mutants.actions import action_mutants
from grader.suite.mutants.associativity import associativity_mutants
from grader.suite.mutants.grammars import dropped_productions, looser_grammars
from grader.suite.mutants.model import Mutant, Mutation
from grader.suite.mutants.rules import rule_mutants
from grader.suite.reference.oracle import Oracle

MOST_MUTANTS = 500
MOST_STEPS = 50_000  # in the rules of all mutants together, since each is compiled whole and kept
MOST_LOOSER_GRAMMARS = 20  # nearly each needs an input of its own, and rejection must not become the common answer


def mutants_of(oracle: Oracle, rivals: Sequence[Scheme] = ()) -> list[Mutant]:
    reference = oracle.reference
    shapes = Shapes(reference.grammar)
    used = frozenset(shapes.productions)
    found = [
        *(Mutant(Mutation.RIVAL, rival) for rival in rivals),
        *associativity_mutants(reference),
        *rule_mutants(reference),
        *action_mutants(reference),
        *dropped_productions(reference, shapes),
        *islice(looser_grammars(oracle), MOST_LOOSER_GRAMMARS),
    ]
    reached = [mutant for mutant in found if not mutant.productions or mutant.productions & used]
    most = min(MOST_MUTANTS, MOST_STEPS // sum(map(cost_of, reference.alternatives)))
    return _spread(_distinct(reached, reference), most)


def _distinct(mutants: list[Mutant], reference: Scheme) -> list[Mutant]:
    seen = {_difference(reference, reference)}
    distinct = []
    for mutant in mutants:
        if (difference := _difference(mutant.scheme, reference)) not in seen:
            seen.add(difference)
            distinct.append(mutant)
    return distinct


def _difference(scheme: Scheme, reference: Scheme) -> object:
    """Equal for equal schemes, and much quicker to hash than one."""
    pairs = enumerate(zip_longest(scheme.alternatives, reference.alternatives))
    changed = tuple((index, own) for index, (own, original) in pairs if own is not original and own != original)
    return changed, scheme.form, scheme.functions, scheme.precedences


def _spread(mutants: list[Mutant], most: int) -> list[Mutant]:
    """Of too many, as many of each kind in each production as of any other."""
    if len(mutants) <= most:
        return mutants
    groups: dict[object, list[Mutant]] = {}
    for mutant in mutants:
        groups.setdefault((mutant.kind, mutant.productions or mutant), []).append(mutant)
    in_turn = (mutant for row in zip_longest(*groups.values()) for mutant in row if mutant)
    return list(islice(in_turn, most))
