"""The LR parser's value stack, in its two kinds: attributes found through markers, and code written for the stack."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from grader.analysis.attributes import attributes_of, is_list_attribute
from grader.analysis.markers import plan_markers
from grader.analysis.stack_layout import Held, StackLayout
from grader.evaluation.actions.compiler import Compiler, cost_of
from grader.evaluation.actions.frames import LOCALS, Execute, Frame, Record, terminal_key, token_attribute
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.stack_code import Reduction, StackCode, StackEntry, bottom, shifted
from grader.grammar.model import Grammar, Production
from grader.grammar.tree import Token
from grader.messages import Message, message
from grader.notation.actions import HEAD, Name, Statement
from grader.notation.scheme import Alternative, Scheme
from grader.values.model import Items


@dataclass(frozen=True, slots=True)
class ReductionCode:
    """What runs at a reduction, for the trace."""

    alternative: Alternative
    statements: tuple[Statement, ...]


class ValueStack(ABC):
    """The stack itself is a list of slots, one for each symbol on the parser's stack."""

    scheme: Scheme
    grammar: Grammar  # the scheme's productions with their markers, and then the markers' own
    code: Sequence[ReductionCode]  # by production of that grammar

    @abstractmethod
    def bottom(self, given: Record) -> list[StackEntry]: ...

    @abstractmethod
    def slot_for(self, token: Token, machine: Machine) -> StackEntry: ...

    @abstractmethod
    def reduce(self, production: int, slots: list[StackEntry], machine: Machine) -> None:
        """Runs the production's code, and puts its head's slot in the place of its body's."""

    def notes(self) -> Iterator[Message]:
        for production in self.grammar.productions[: len(self.scheme.alternatives)]:
            if production not in self.scheme.grammar.productions:
                yield message("traces.marked", production=str(production))


class WrittenForStack(ValueStack):
    """Every inner action is a marker, as in Yacc."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self._stack_code = scheme, StackCode(Compiler(scheme))
        taken = {symbol.name for alternative in scheme.alternatives for symbol in alternative.symbols}
        names = (name for number in count(1) if (name := f"M{number}") not in taken)
        productions, markers = [], list[tuple[Production, Reduction]]()
        for alternative, body in zip(scheme.alternatives, self._stack_code.bodies, strict=True):
            symbols = []
            for item in body:
                if isinstance(item, int):
                    symbols.append(alternative.symbols[item].name)
                elif item.inner:
                    symbols.append(next(names))
                    markers.append((Production(symbols[-1], ()), item))
                else:
                    productions.append((replace(alternative.production, body=tuple(symbols)), item))
        self._reductions = [reduction for _, reduction in productions + markers]
        self.grammar = replace(scheme.grammar, productions=tuple(production for production, _ in productions + markers))
        self.code = [ReductionCode(reduction.alternative, reduction.statements) for reduction in self._reductions]

    def bottom(self, given: Record) -> list[StackEntry]:
        return bottom(given)

    def slot_for(self, token: Token, machine: Machine) -> StackEntry:
        return shifted(token, machine)

    def reduce(self, production: int, slots: list[StackEntry], machine: Machine) -> None:
        self._stack_code.reduce(self._reductions[production], slots, machine)


@dataclass(frozen=True, slots=True)
class _Move:
    """A value between the stack and a frame. The index counts from the first slot of the production's body."""

    holder: int
    key: str
    field: str
    index: int = 0


@dataclass(frozen=True, slots=True)
class _Reduction:
    execute: Execute
    cost: int
    pushed: int  # how many slots of the body are on the stack
    symbols: tuple[tuple[int | None, bool], ...]  # of each body symbol, its index if pushed, and whether it is a token
    loads: tuple[_Move, ...]
    stores: tuple[_Move, ...] | None  # a marker's; None at the end of a production
    inherited: frozenset[str]  # the head's, which stay where they are


class ThroughMarkers(ValueStack):
    """An inherited attribute is never copied about: it is read at its known depth below the body."""

    def __init__(self, scheme: Scheme) -> None:
        self._plan = plan = plan_markers(scheme)
        self.scheme, self.grammar, self._compiler = plan.scheme, plan.grammar, Compiler(plan.scheme)
        alternatives = plan.scheme.alternatives
        self.code = [
            *(
                ReductionCode(alternative, layout.final)
                for alternative, layout in zip(alternatives, plan.layouts, strict=True)
            ),
            *(ReductionCode(alternatives[marker.owner], marker.statements) for marker in plan.markers),
        ]
        stops = [
            *((layout, len(layout.indexes), layout.size, None) for layout in plan.layouts),
            *((plan.layouts[marker.owner], marker.place, marker.index, marker.fields) for marker in plan.markers),
        ]
        self._reductions = [self._reduction(code, *stop) for code, stop in zip(self.code, stops, strict=True)]
        self._only_given = frozenset(attributes_of(plan.scheme)[plan.grammar.start].unassigned)

    def bottom(self, given: Record) -> list[StackEntry]:
        start, locations = self.grammar.start, self._plan.locations
        return [
            StackEntry(
                {locations[start, name].field: value for name, value in given.items() if (start, name) in locations}
            )
        ]

    def slot_for(self, token: Token, machine: Machine) -> StackEntry:
        return StackEntry({}, token)

    def reduce(self, production: int, slots: list[StackEntry], machine: Machine) -> None:
        reduction = self._reductions[production]
        machine.spend(reduction.cost)
        first = len(slots) - reduction.pushed
        frame = self._frame(reduction, slots, first, machine)
        reduction.execute(frame)
        if reduction.stores is None:
            slots[first:] = [
                StackEntry({name: value for name, value in frame[HEAD].items() if name not in reduction.inherited})
            ]
        else:
            stores = (store for store in reduction.stores if store.key in frame[store.holder])
            slots.append(StackEntry({store.field: frame[store.holder][store.key] for store in stores}))

    def notes(self) -> Iterator[Message]:
        yield from super().notes()
        for (symbol, name), location in self._plan.locations.items():
            yield message("traces.depth", symbol=symbol, name=name, depth=location.depth, field=location.field)

    def _frame(self, reduction: _Reduction, slots: list[StackEntry], first: int, machine: Machine) -> Frame:
        frame: Frame = [{}]
        for index, is_token in reduction.symbols:
            if index is None:
                frame.append(None if is_token else {})
            else:
                frame.append(slots[first + index].token if is_token else dict(slots[first + index].fields))
        frame += [None, {}, machine]
        for load in reduction.loads:
            place = first + load.index
            # No rule passes on what only `--inherit` gives, so it lies under the root or nowhere.
            if place < 0 or (place and load.holder == HEAD and load.key in self._only_given and load.index < 0):
                continue
            slot = slots[place]
            if slot.token:
                frame[load.holder][load.key] = token_attribute(slot.token, load.field, machine)
            elif load.field in slot.fields:
                frame[load.holder][load.key] = slot.fields[load.field]
            elif is_list_attribute(load.field) and load.holder != LOCALS and not is_list_attribute(load.key):
                frame[load.holder][load.key] = Items([])
        return frame

    def _reduction(
        self, code: ReductionCode, layout: StackLayout, place: int, pushed: int, fields: Mapping[str, Held] | None
    ) -> _Reduction:
        alternative = code.alternative
        nonterminals = self._compiler.nonterminals(alternative)

        def home(value: Held) -> tuple[int, str]:
            if isinstance(value, Name):
                return LOCALS, value.word
            return (
                (value.position, value.name)
                if value.position in (HEAD, *nonterminals)
                else (LOCALS, terminal_key(value))
            )

        found: dict[Held, tuple[str, int]] = {value: (slot.field, slot.index) for value, slot in layout.aliases.items()}
        for marker in layout.markers:
            if marker.index < pushed:
                found.update((value, (field, marker.index)) for field, value in marker.fields.items())
        return _Reduction(
            execute=self._compiler.statements(alternative, place).block(code.statements),
            cost=cost_of(alternative) if fields is None else 1,
            pushed=pushed,
            symbols=tuple(
                (index if index < pushed else None, position not in nonterminals)
                for position, index in layout.indexes.items()
            ),
            loads=tuple(_Move(*home(value), field, index) for value, (field, index) in found.items() if index < pushed),
            stores=None if fields is None else tuple(_Move(*home(value), field) for field, value in fields.items()),
            inherited=frozenset(value.name for value in layout.aliases if value.position == HEAD),
        )
