"""The place in the body at which one pass from left to right runs each step of an L-attributed definition."""

from collections.abc import Iterable, Iterator, Sequence

from grader.analysis.access import fails
from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.order.graph import ProductionGraph, Value, graphs_of
from grader.analysis.order.steps import RuleStep
from grader.analysis.rules import SharedState, rules_of
from grader.builtins.state import OUTPUT
from grader.grammar.sets import propagate
from grader.notation.actions import HEAD, Attribute, Condition, Statement
from grader.notation.scheme import Alternative, Scheme, Symbol


@once_per_scheme
def places_of(definition: Scheme) -> tuple[dict[int, int], ...]:
    """For each production its steps in their order, each with the number of body symbols to its left."""
    pairs = zip(definition.alternatives, graphs_of(definition), strict=True)
    return tuple(_places(graph, alternative, definition) for alternative, graph in pairs)


def staying_before(steps: Sequence[RuleStep], order: Iterable[int]) -> dict[int, list[int]]:
    """For each step, the earlier ones that should stay so, though it does not need them.

    A condition guards the rules after it, and the order of two effects on the same state can be seen.
    """
    found: dict[int, list[int]] = {}
    conditions, effects = list[int](), list[int]()
    for number in order:
        rule = steps[number].rule
        rivals = (other for other in effects if steps[other].rule.state.interferes_with(rule.state))
        found[number] = [*conditions, *rivals] if rule.is_effect else [*conditions]
        if isinstance(rule.statement, Condition):
            conditions.append(number)
        elif rule.is_effect:
            effects.append(number)
    return found


def _places(graph: ProductionGraph, alternative: Alternative, scheme: Scheme) -> dict[int, int]:
    """Each step as late as it may stand."""
    assert graph.order is not None
    steps, order = graph.steps, graph.order
    earliest: dict[int, int] = {}
    for number in order:
        waits = [_known_at(value, alternative, scheme) for value in graph.needs[number].inputs]
        earliest[number] = max([0, *waits, *(earliest[other] for other in graph.before[number])])
    places = {number: _due(steps[number], alternative, scheme) for number in order}
    early: set[int] = set()  # checks, which go ahead alone
    for position in range(1, len(alternative.symbols)):
        for number in graph.checks_before(position):
            if places[number] >= position:
                places[number] = position - 1
                early.add(number)
    staying = staying_before(steps, order)

    def pull_forward() -> None:
        for number in reversed(order):
            place, wanted = places[number], () if _is_error(steps[number]) or number in early else staying[number]
            for other in (*graph.before[number], *(each for each in wanted if earliest[each] <= place)):
                places[other] = min(places[other], place)

    pull_forward()
    if errors := [number for number in order if _is_error(steps[number])]:
        # A branch that calls `error` owes no value, so it must end the run before that value is missed.
        for number in errors:
            owed = (places[other] for other in order if steps[other].origin == steps[number].origin)
            places[number] = min(place for place in owed if place >= earliest[number])
        pull_forward()
    return places


def _is_error(step: RuleStep) -> bool:
    return fails([step.rule.statement])


def _known_at(value: Value, alternative: Alternative, scheme: Scheme) -> int:
    """No symbol gives an attribute that it does not synthesize, so that is not waited for."""
    own = attributes_of(scheme).get(alternative.symbols[value.position].name)
    return 0 if own and isinstance(value, Attribute) and value.name not in own.synthesized else value.position


def _due(step: RuleStep, alternative: Alternative, scheme: Scheme) -> int:
    """Just before the first symbol whose inherited attribute the step sets, or else at the end."""
    inherited = (
        target.position - 1
        for target in step.rule.attributes
        if target.position != HEAD and scheme.grammar.is_nonterminal(alternative.symbols[target.position].name)
    )
    return min(inherited, default=len(alternative.symbols) - 1)


def moved_effects(definition: Scheme) -> Iterator[tuple[int, Statement, Symbol]]:
    """The one way in which methods differ: in one pass, an effect may have to leave its postorder.

    For each production, the first effect that runs before a symbol and so passes another effect that can tell.
    """
    below = effects_below(definition)
    for index, (graph, places) in enumerate(zip(graphs_of(definition), places_of(definition), strict=True)):
        symbols = definition.alternatives[index].symbols
        ran: list[int] = []
        for number in sorted(places, key=places.__getitem__):
            ran.append(number)
            ahead, state = symbols[places[number] + 1 :], _lasting_state(graph.steps[number])
            if not ahead or not state:
                continue
            passed = [symbol for symbol in ahead if any(map(state.interferes_with, below.get(symbol.name, ())))]
            if passed or any(map(state.interferes_with, _passed_steps(graph, number, ran))):
                yield index, graph.steps[number].shown, (passed or ahead)[0]
                break


def _lasting_state(step: RuleStep) -> SharedState:
    """Where `error` runs there is no answer, so its place in the output does not matter."""
    state = step.rule.state
    return SharedState(state.observed, state.changed - {OUTPUT}) if _is_error(step) else state


def _passed_steps(graph: ProductionGraph, number: int, ran: Sequence[int]) -> Iterator[SharedState]:
    """Those that have not run yet, though they are written earlier or come earlier on a tree."""
    assert graph.order is not None
    earlier = {*range(number), *graph.order[: graph.order.index(number)]}
    return (_lasting_state(graph.steps[other]) for other in earlier.difference(ran))


def effects_below(scheme: Scheme) -> dict[str, set[SharedState]]:
    """What the rules anywhere in each nonterminal's subtrees use."""
    below: dict[str, set[SharedState]] = {head: set() for head in scheme.grammar.alternatives}
    users: dict[str, list[str]] = {}
    for production, rules in zip(scheme.grammar.productions, rules_of(scheme), strict=True):
        below[production.head].update(rule.state for rule in rules)
        for symbol in production.body:
            users.setdefault(symbol, []).append(production.head)
    propagate(below, users)
    return below
