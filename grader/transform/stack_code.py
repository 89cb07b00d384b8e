"""Code for the LR value stack: with the markers in place, every attribute lies at a known distance from the top."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.analysis.access import access_of, assigned_in
from grader.analysis.attributes import attributes_of
from grader.analysis.markers import plan_markers
from grader.analysis.names import STACK_POINTERS, names_of, unused, uses_stack, words_of
from grader.analysis.stack_layout import Marker, MarkerPlan, Slot, StackLayout
from grader.messages import message
from grader.notation.actions import (
    HEAD,
    Assign,
    Attribute,
    Binary,
    Expression,
    Lexeme,
    Name,
    Number,
    StackField,
    Statement,
    Target,
    Text,
    substituted,
)
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.refusal import refusal
from grader.transform.rewriting import (
    Variable,
    assign,
    needed_by,
    replaced,
    surely_assigned,
    variables_in,
    with_alternatives,
    with_steps,
)

TOP = Name("top")
RESERVED = STACK_POINTERS | {"stack"}


def as_stack_code(scheme: Scheme) -> Scheme:
    plan = plan_markers(_without_clashes(scheme))
    start = plan.scheme.grammar.start
    if moved := [name for (owner, name), at in plan.locations.items() if owner == start and at.field != name]:
        raise refusal(message("transform.root-on-stack", attribute=f"{start}.{moved[0]}"))
    # The textbook leaves out a copy of a field to itself, but a text with no field at all is no stack code.
    brief = _stack_code(plan, self_copies=False)
    return brief if uses_stack(brief) else _stack_code(plan, self_copies=True)


def _stack_code(plan: MarkerPlan, *, self_copies: bool) -> Scheme:
    scheme, taken, productions = plan.scheme, words_of(plan.scheme), []
    for alternative, layout, marked in zip(scheme.alternatives, plan.layouts, plan.grammar.productions, strict=False):
        statements = _reduction(alternative, layout, taken)
        # A token's slot has its other attributes only on demand, so there the copy is needed.
        inert = not self_copies and marked.body and plan.grammar.is_nonterminal(marked.body[0])
        kept = [each for each in statements if not (inert and _is_self_copy(each))]
        pop = [assign(TOP, _below_top(layout.size - 1))] if layout.size > 1 else []
        productions.append(with_steps(alternative, [*map(Symbol, marked.body), *kept, *pop]))
    for marker in plan.markers:
        statements = list(_marker_code(marker, plan.layouts[marker.owner]))
        productions.append(with_steps(Alternative(Symbol(marker.name), ()), statements))
    return with_alternatives(scheme, productions)


def _without_clashes(scheme: Scheme) -> Scheme:
    """A bare word must not look like a stack pointer, nor like a field: in a marker, assigning it sets that field."""
    names = names_of(scheme)
    fields = {name for own in attributes_of(scheme).values() for name in (*own.inherited, *own.synthesized)}
    taken = words_of(scheme) | fields | RESERVED
    changes: dict[Variable, Expression] = {Name(word): Text(word) for word in names.constants & RESERVED}
    for word in sorted((names.locals | names.globals) & (fields | RESERVED)):
        taken.add(fresh := unused(f"the_{word}", taken))
        changes[Name(word)] = Name(fresh)
    functions = tuple(
        replaced(function, {old: new for old, new in changes.items() if old not in [*map(Name, function.parameters)]})
        for function in scheme.functions
    )
    alternatives = tuple(replaced(alternative, changes) for alternative in scheme.alternatives)
    return replace(scheme, alternatives=alternatives, functions=functions)


def _below_top(distance: int) -> Expression:
    return Binary("-", TOP, Number(distance)) if distance else TOP


def _field(slot: Slot, top: int) -> StackField:
    return StackField(_below_top(top - slot.index), slot.field)


def _slot_of(variable: Variable, layout: StackLayout, before: int) -> Slot | None:
    if isinstance(variable, Lexeme):
        return Slot(layout.indexes[variable.position], "lexeme")
    return layout.slot_of(variable, before)


def _marker_code(marker: Marker, layout: StackLayout) -> Iterator[Statement]:
    """`top` is the marker's own new slot."""

    def below(variable: Variable) -> Expression:
        slot = _slot_of(variable, layout, marker.index)
        return _field(slot, marker.index) if slot else variable

    own: dict[Variable, StackField] = {}
    for name, value in marker.fields.items():
        own.setdefault(value, StackField(TOP, name))
    later = [statement for other in layout.markers if other.index > marker.index for statement in other.statements]
    needed, surely = needed_by([*marker.statements, *later, *layout.final]), surely_assigned(marker.statements)
    for held, field in own.items():
        # A local that nothing needs may have no value to keep.
        keeps_old_value = held in needed or (not isinstance(held, Name) and held not in surely)
        if keeps_old_value and below(held) != held:
            yield assign(field, below(held))
    yield from (substituted(statement, lambda v: own.get(v) or below(v)) for statement in marker.statements)
    yield from (assign(StackField(TOP, name), own[v]) for name, v in marker.fields.items() if own[v].name != name)


def _reduction(alternative: Alternative, layout: StackLayout, taken: set[str]) -> list[Statement]:
    """The head's attributes go to the first slot of the body, but not while that field is still to be read."""
    top = max(layout.size - 1, 0)
    results = [each for each in assigned_in(alternative.items) if isinstance(each, Attribute) and each.position == HEAD]
    slots = {v: _slot_of(v, layout, layout.size) for v in variables_in([*layout.final, *results])}
    places: dict[Variable, Target] = {variable: _field(slot, top) for variable, slot in slots.items() if slot}
    fields = {result: _field(Slot(0, result.name), top) for result in results}
    held_by_markers = [result for result in results if result in places]

    def is_in_use(result: Attribute) -> bool:
        rivals = {variable for variable, place in places.items() if place == fields[result] and variable != result}
        if result in held_by_markers:
            return not rivals.isdisjoint(held_by_markers)
        return not rivals.isdisjoint([*held_by_markers, *_used_after(result, layout.final)])

    waiting = {result: Name(unused(f"new_{result.name}", taken)) for result in results if is_in_use(result)}
    fetched = [assign(waiting.get(result, fields[result]), places[result]) for result in held_by_markers]
    fetched.sort(key=lambda statement: not isinstance(statement.targets[0], Name))
    places |= {result: waiting.get(result, fields[result]) for result in results if result not in held_by_markers}
    stored = [assign(fields[result], local) for result, local in waiting.items()]
    return [*(replaced(statement, places) for statement in layout.final), *fetched, *stored]


def _used_after(result: Attribute, statements: Sequence[Statement]) -> list[Target | Lexeme]:
    """What is read or assigned on some way on from an assignment of the result."""
    steps = [step for statement in statements for step in access_of(statement).steps]
    return [
        used
        for place, step in enumerate(steps)
        if result in step.writes
        for later in steps[place + 1 :]
        if not later.excludes(step)
        for used in (*later.reads, *later.writes)
    ]


def _is_self_copy(statement: Statement) -> bool:
    return isinstance(statement, Assign) and statement.targets == (statement.value,)
