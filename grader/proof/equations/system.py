"""A whole scheme as equations. The sorts of its attributes grow until no production adds to them."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import or_

from grader.analysis.attributes import attributes_of
from grader.analysis.circularity import circularity
from grader.analysis.names import uses_stack
from grader.analysis.order.places import effects_below
from grader.analysis.rules import SharedState
from grader.evaluation.actions.assignments import Assignments
from grader.grammar.sets import useful_productions
from grader.notation.scheme import Form, Scheme
from grader.proof.equations.actions import Printing
from grader.proof.equations.model import PRINTED, RESULT, ROOT, TOKEN_TEXT, Equations, Interface, System
from grader.proof.equations.model import attribute as variable_for
from grader.proof.equations.named import NamedAttributes
from grader.proof.equations.order import rules_in_order
from grader.proof.equations.production import BEFORE, Needs, ProductionActions, Whole
from grader.proof.equations.stack import FIRST_SLOT, StackSlots
from grader.proof.terms import sorts
from grader.proof.terms.model import NEVER, Term
from grader.proof.terms.shown import row, shown
from grader.proof.unproved import Unproved, Work

STEPS = 25_000


def system_of(scheme: Scheme, result: str | None, given: Mapping[str, Term], printing: Printing) -> System:
    """`result` is the root's attribute that holds the answer, or None for what is printed."""
    whole, start = _whole(scheme, printing), scheme.grammar.start
    actions_of, needs = _actions(whole), whole.needs
    given = {**given, **{BEFORE + name: value for name, value in whole.first_state.items()}}
    if result:
        needs[start].synthesized[result] = 0
    if uses_stack(scheme) and any(not name.startswith(BEFORE) for name in given):
        raise Unproved("stack code with a slot for the root")
    made: dict[int, Equations] = {}
    seen: dict[int, str] = {}
    while stale := [index for index in useful_productions(scheme.grammar) if seen.get(index) != _sorts(whole, index)]:
        for index in reversed(stale):
            seen[index] = _sorts(whole, index)
            made[index] = actions_of(index).equations()
            _widen(needs, made[index])
            _widen(needs, _root(whole, result, given))
    productions: dict[str, tuple[Equations, ...]] = {}
    for equations in (_root(whole, result, given), *(made[index] for index in sorted(made))):
        if any(term.mentions(NEVER) or term.mentions(FIRST_SLOT) for term in equations.terms):
            raise Unproved("an attribute with no value, or one that depends on the height of the stack")
        productions[equations.head] = (*productions.get(equations.head, ()), equations)
    if not made or not all(all({**own.inherited, **own.synthesized}.values()) for own in needs.values()):
        raise Unproved("an attribute with no value")
    printed = {PRINTED: printing.nothing.sort}
    interfaces = {symbol: Interface(own.inherited, own.synthesized | printed) for symbol, own in needs.items()}
    interfaces |= {each.name: Interface({}, {TOKEN_TEXT: sorts.TEXT}) for each in scheme.terminals if each.pattern}
    interfaces[ROOT] = Interface({}, {RESULT: productions[ROOT][0].values[0, RESULT].sort, **printed})
    return System(productions, interfaces)


def _whole(scheme: Scheme, printing: Printing) -> Whole:
    if not uses_stack(scheme) and not circularity(scheme).noncircular:
        raise Unproved("it may be circular")
    return Whole(
        scheme,
        printing,
        Work(STEPS),
        {symbol: Needs() for symbol in scheme.grammar.alternatives},
        {symbol: reduce(or_, states, SharedState()) for symbol, states in effects_below(scheme).items()},
        runs_as_written=scheme.form is Form.SCHEME or not any(own.inherited for own in attributes_of(scheme).values()),
    )


def _actions(whole: Whole) -> Callable[[int], ProductionActions]:
    scheme = whole.scheme
    if uses_stack(scheme):
        return lambda index: StackSlots(whole, scheme.alternatives[index])
    assignments, rules = Assignments(scheme), rules_in_order(scheme) if scheme.form is Form.DEFINITION else None
    return lambda index: NamedAttributes(
        whole, scheme.alternatives[index], assignments, rules[index] if rules else None
    )


def _sorts(whole: Whole, index: int) -> str:
    return repr([whole.needs.get(symbol.name) for symbol in whole.scheme.alternatives[index].symbols])


def _widen(needs: Mapping[str, Needs], equations: Equations) -> None:
    for (position, name), value in equations.values.items():
        own = needs.get(equations.body[position - 1] if position else equations.head, Needs())
        if name in (known := own.inherited if position else own.synthesized):
            known[name] |= value.sort


def _root(whole: Whole, result: str | None, given: Mapping[str, Term]) -> Equations:
    start, printing = whole.scheme.grammar.start, whole.printing
    own = whole.needs[start]
    if own.inherited.keys() - given.keys() or any(
        name in given for name in attributes_of(whole.scheme)[start].synthesized
    ):
        raise Unproved("the root's attributes are not the ones that it is given")
    printed = variable_for(1, PRINTED, printing.nothing.sort)
    answer = shown(printing.spacing, variable_for(1, result, own.synthesized[result])) if result else printed
    if answer.sort == sorts.SHOWN:  # every comparison lets the last line go without its end
        answer = row(printing.spacing, "" if printing.spacing.blank is None else "\n", answer, "\n" if result else "")
    values = {(1, name): given[name] for name in own.inherited} | {(0, RESULT): answer, (0, PRINTED): printed}
    return Equations(ROOT, (start,), values)
