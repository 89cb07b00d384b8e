"""Code for the LR value stack: `stack[top-2].val = ...`. The parser's moves drive it, or a postorder walk does."""

from collections.abc import Callable
from dataclasses import dataclass

from grader.analysis.attributes import is_list_attribute
from grader.analysis.names import STACK_POINTERS
from grader.evaluation.actions.compiler import Compiler, cost_of
from grader.evaluation.actions.expressions import Expressions, Reference
from grader.evaluation.actions.frames import LOCALS, MACHINE, Evaluate, Execute, Frame, Record, token_attribute
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.scopes import ProductionScope, Store
from grader.evaluation.actions.statements import Statements
from grader.grammar.tree import Node, Token
from grader.messages import message
from grader.notation.actions import (
    HEAD,
    Attribute,
    Binary,
    ForeignAttribute,
    Name,
    Number,
    StackField,
    Statement,
    Target,
    walk,
)
from grader.notation.printer import show_expression
from grader.notation.scheme import Action, Alternative
from grader.values.limits import Fault
from grader.values.model import Items, Value
from grader.values.operators import integer_for

# Among the locals, under keys that no name can be.
_SLOTS, _FIRST = "<slots>", "<first>"


@dataclass(slots=True, eq=False)
class StackEntry:
    fields: Record
    token: Token | None = None  # kept when a head takes the slot, so that an empty action hands the token on
    owner: Node | Token | None = None  # for the annotated tree


@dataclass(frozen=True, slots=True)
class Reduction:
    """The end of a production, or an inner action, which acts as a marker and so pushes a slot."""

    alternative: Alternative
    statements: tuple[Statement, ...]
    execute: Execute
    is_token: tuple[bool | None, ...]  # of each slot that the production has pushed so far; None for a marker's
    inner: bool
    cost: int


class StackCode:
    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler
        self._pushes_by_hand = any(map(names_new_slot, compiler.scheme.alternatives))
        # For each production, its body: a Reduction for each inner action and one for the end, and positions.
        self.bodies = [self._body(alternative) for alternative in compiler.scheme.alternatives]

    def evaluate(self, root: Node, record: Record, machine: Machine) -> None:
        """Shifts and reduces in postorder, which is the order of an LR parser's moves."""
        slots = bottom(record)
        pending = [(root, iter(self.bodies[root.production]))]
        while pending:
            node, items = pending[-1]
            for item in items:
                if isinstance(item, Reduction):
                    self.reduce(item, slots, machine, node)
                elif isinstance(child := node.children[item - 1], Token):
                    slots.append(shifted(child, machine))
                else:
                    pending.append((child, iter(self.bodies[child.production])))
                    break
            else:
                pending.pop()
        record.update(slots[-1].fields)

    def reduce(self, reduction: Reduction, slots: list[StackEntry], machine: Machine, node: Node | None = None) -> None:
        machine.spend(reduction.cost)
        first = len(slots) - len(reduction.is_token)
        body, variables = _unpack(slots[first:], reduction.is_token)
        body += [{} for _ in reduction.alternative.symbols[len(body) + 1 :]]
        is_marker = reduction.inner or not reduction.is_token
        top = len(slots) - 1 if self._pushes_by_hand or not is_marker else len(slots)
        if is_marker:
            slots.append(StackEntry({}))
        result = len(slots) - 1 if is_marker else first
        head: Record = {}
        reduction.execute(
            [head, *body, node, {**variables, "top": top, "ntop": result, _SLOTS: slots, _FIRST: first}, machine]
        )
        del slots[result + 1 :]
        slot = slots[result]
        slot.fields.update(head)
        if machine.observer and node and not reduction.inner:
            machine.observer.reduced(node, reduction.alternative, slot.fields, slot.owner)
            slot.owner = node

    def _body(self, alternative: Alternative) -> tuple[Reduction | int, ...]:
        items = list(alternative.items)
        last: tuple[Statement, ...] = ()
        while items and isinstance(final := items[-1], Action):
            last = (*final.statements, *last)
            items.pop()
        body: list[Reduction | int] = []
        is_token: list[bool | None] = []
        place = 0
        for item in items:
            if isinstance(item, Action):
                body.append(self._reduction(alternative, place, item.statements, tuple(is_token), inner=True))
                is_token.append(None)
            else:
                place += 1
                body.append(place)
                is_token.append(not self._compiler.scheme.grammar.is_nonterminal(item.name))
        return (*body, self._reduction(alternative, place, last, tuple(is_token), inner=False))

    def _reduction(
        self,
        alternative: Alternative,
        place: int,
        statements: tuple[Statement, ...],
        is_token: tuple[bool | None, ...],
        inner: bool,
    ) -> Reduction:
        scope = _StackScope(self._compiler, alternative, place, is_marker=inner or not is_token)
        execute = Statements(scope, self._compiler.functions).block(statements)
        return Reduction(alternative, statements, execute, is_token, inner, 1 if inner else cost_of(alternative))


def names_new_slot(alternative: Alternative) -> bool:
    """By `ntop`, or in an empty body by `top + 1`. Then `top` is the slot below it, throughout the text."""
    above = Binary("+", Name("top"), Number(1))
    return any(part == Name("ntop") or (part == above and len(alternative.symbols) == 1) for part in walk(alternative))


def bottom(given: Record) -> list[StackEntry]:
    """The root's inherited attributes, if it has any, lie in a slot under all the others."""
    return [StackEntry(dict(given))] if given else []


def shifted(token: Token, machine: Machine) -> StackEntry:
    return StackEntry({"val": token_attribute(token, "val", machine)}, token, token)


def _unpack(slots: list[StackEntry], is_token: tuple[bool | None, ...]) -> tuple[Frame, Record]:
    """The body's part of a frame, and the locals that earlier inner actions left in their slots."""
    body: Frame = []
    variables: Record = {}
    for slot, kind in zip(slots, is_token, strict=True):
        if kind is None:
            variables.update(slot.fields)
        else:
            body.append(slot.token if kind else slot.fields)
    return body, variables


class _StackScope(ProductionScope):
    def __init__(self, compiler: Compiler, alternative: Alternative, place: int, is_marker: bool) -> None:
        local_names = compiler.locals_in(alternative.items) | STACK_POINTERS
        super().__init__(compiler.scheme, alternative, place, compiler.assignments, local_names, compiler.globals)
        self._is_marker = is_marker
        self._expressions = Expressions(self, compiler.functions)

    def reader(self, reference: Reference) -> Evaluate:
        if isinstance(reference, StackField):
            slot_of = self._slot_finder(reference)
            return lambda frame: self._field(slot_of(frame), reference, frame)
        if isinstance(reference, ForeignAttribute) and self._is_marker:
            otherwise, name = super().reader(reference), reference.name
            return lambda frame: frame[HEAD][name] if name in frame[HEAD] else otherwise(frame)
        return super().reader(reference)

    def writer(self, target: Target) -> Store:
        if isinstance(target, StackField):
            slot_of, field = self._slot_finder(target), target.name
            return lambda frame, value: slot_of(frame).fields.__setitem__(field, value)
        if not self._is_marker or (isinstance(target, Name) and target.word in STACK_POINTERS):
            return super().writer(target)
        name = target.word if isinstance(target, Name) else target.name
        also = None if isinstance(target, ForeignAttribute) else super().writer(target)

        def store_field(frame: Frame, value: Value) -> None:
            frame[HEAD][name] = value
            if also and not (isinstance(target, Attribute) and target.position == HEAD):
                also(frame, value)

        return store_field

    def when_missing(self, attribute: Attribute, frame: Frame) -> Value:
        """A named inherited attribute lies in the marker's slot just below the body."""
        slots, first = frame[LOCALS][_SLOTS], frame[LOCALS][_FIRST]
        found: Value | None = frame[LOCALS].get(attribute.name)
        if attribute.position == HEAD and first and slots[first - 1].token is None:
            found = slots[first - 1].fields.get(attribute.name, found)
        return super().when_missing(attribute, frame) if found is None else found

    def _slot_finder(self, field: StackField) -> Callable[[Frame], StackEntry]:
        index = self._expressions.compile(field.index)

        def find(frame: Frame) -> StackEntry:
            slots: list[StackEntry] = frame[LOCALS][_SLOTS]
            place = integer_for("stack[ ]", index(frame))
            if place < 0:
                problem = message("evaluation.below-stack", field=self._shown(field), height=len(slots))
            elif place >= len(slots):
                problem = message("evaluation.above-stack", field=self._shown(field))
            else:
                return slots[place]
            raise Fault("no-such-slot", problem, span=field.span)

        return find

    def _field(self, slot: StackEntry, field: StackField, frame: Frame) -> Value:
        machine, value = frame[MACHINE], slot.fields.get(field.name)
        if value is None and is_list_attribute(field.name):
            return Items([])
        if value is None and slot.token:
            value = token_attribute(slot.token, field.name, machine)
        if value is None:
            present = tuple(slot.fields) or message("evaluation.none")
            problem = message("evaluation.no-such-field", field=self._shown(field), present=present)
            raise Fault("no-such-field", problem, span=field.span)
        if machine.observer:
            machine.observer.field_read(slot.owner, field.name, value)
        return value

    def _shown(self, field: StackField) -> str:
        return show_expression(field, self.alternative, self.scheme)
