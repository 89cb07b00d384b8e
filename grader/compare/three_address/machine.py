"""Runs three-address code on a store, and records what can be seen of it from outside."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from grader.compare.three_address.arithmetic import TESTS, compute, scramble
from grader.compare.three_address.code import (
    CallInstruction,
    Code,
    Compute,
    ConditionalJump,
    Instruction,
    Jump,
    Opaque,
    Operand,
    OutputInstruction,
    Parameter,
    SetElement,
    Value,
)
from grader.grammar.budget import SearchBudget

END = ""  # the exit of code that runs off its end
MOST_EVENTS = 40
SLACK = 6  # code may always take this many times the steps of its model, as where it loops and the model does not
COPIES_A_STEP = 16  # copying a value is that much cheaper than an instruction

Cell = tuple[int, str]  # a variable, as it is after so many calls
Changes = frozenset[tuple[str, Value]]  # the variables and array elements that differ from the store


@dataclass(frozen=True)
class StartingValues:
    """The value of each variable at the start, and after each call, which may change any of them."""

    seed: int
    choices: tuple[Value, ...] = ()  # the values to draw from; with none, they are large and all different
    fixed: Mapping[Cell, Value] = field(default_factory=dict)

    def value(self, cell: Cell) -> Value:
        if cell in self.fixed:
            return self.fixed[cell]
        drawn = scramble(self.seed, cell)
        return self.choices[drawn % len(self.choices)] if self.choices else drawn


@dataclass(frozen=True)
class Decision:
    """The values that a comparison met, and the cells that each was computed from."""

    values: tuple[Value, Value]
    sources: tuple[tuple[Cell, ...], tuple[Cell, ...]]


@dataclass(frozen=True)
class Behaviour:
    events: tuple[object, ...]  # calls, opaque statements and output
    states: tuple[Changes, ...]  # after each assignment that changed a variable
    exit: str | None  # None if it was still running
    endless: bool  # it came round to the same state, so nothing more will happen
    last_value: Value | None
    decisions: Mapping[tuple[int, int], Decision]  # by instruction, and the sign of left - right
    steps: int
    laps: int  # how often it jumped back


def run(code: Code, store: StartingValues, variables: frozenset[str], most_steps: int) -> Behaviour:
    """`variables` are the source program's. Any other name is a temporary, which is not seen and survives a call."""
    machine = _Machine(store, variables)
    return machine.run(code, lambda: machine.steps < most_steps)


def run_after(
    model: Behaviour, code: Code, store: StartingValues, variables: frozenset[str], budget: SearchBudget
) -> Behaviour:
    """Runs code that should do as the model did, until one of its loops has gone round too often for that.

    So it does not matter how many instructions a round takes. Raises OverBudget.
    """
    machine = _Machine(store, variables)
    sure_steps, most_laps = SLACK * model.steps + 20, 2 * model.laps + 2

    def goes_on() -> bool:
        budget.spend(1 + machine.copies // COPIES_A_STEP)
        machine.copies = 0
        return machine.steps < sure_steps or machine.most_laps <= most_laps

    return machine.run(code, goes_on)


class _Machine:
    def __init__(self, store: StartingValues, variables: frozenset[str]) -> None:
        self.store, self.variables = store, variables
        self.calls = 0
        self.values: dict[str, Value] = {}
        self.sources: dict[str, tuple[Cell, ...]] = {}
        self.originals: dict[str, Value] = {}
        self.changes: dict[str, Value] = {}
        self.parameters: list[Value] = []
        self.events: list[object] = []
        self.states: list[Changes] = [frozenset()]
        self.decisions: dict[tuple[int, int], Decision] = {}
        self.last_value: Value | None = None
        self.steps = 0
        self.most_laps = 0  # of any one jump back
        self.copies = 0  # values copied, which is work beside the steps

    def run(self, code: Code, goes_on: Callable[[], bool]) -> Behaviour:
        position, endless = 0, False
        left_by: str | None = None
        visits: dict[int, object] = {}
        laps: Counter[int] = Counter()
        while left_by is None and not endless and len(self.events) < MOST_EVENTS and goes_on():
            self.steps += 1
            label = self._step(code.instructions[position], position) if position < len(code.instructions) else END
            if label is None:
                position += 1
            elif label not in code.labels:
                left_by = label
            else:
                if code.labels[label] <= position:
                    laps[position] += 1
                    self.most_laps = max(self.most_laps, laps[position])
                    endless = self._is_stuck(position, visits)
                position = code.labels[label]
        events, states = tuple(self.events), tuple(self.states)
        return Behaviour(events, states, left_by, endless, self.last_value, self.decisions, self.steps, laps.total())

    def _is_stuck(self, position: int, visits: dict[int, object]) -> bool:
        """Whether nothing has happened since this jump was last taken."""
        state = (len(self.events), len(self.states), dict(self.values))
        self.copies += len(self.values)
        stuck = visits.get(position) == state
        visits[position] = state
        return stuck

    def _step(self, instruction: Instruction, position: int) -> str | None:
        """Carries out the instruction, and gives the label to jump to, if any."""
        match instruction:
            case Compute(target, operator, operands):
                self._compute(target, operator, operands, position)
            case ConditionalJump(left, relation, right, when, label):
                return label if TESTS[relation](*self._compared(left, right, position)) == when else None
            case Jump(label):
                return label
            case SetElement(array, index, value):
                self._change(self._element(array, index), self._read(value))
            case Parameter(value):
                self.parameters.append(self._read(value))
            case CallInstruction():
                self._call(instruction)
            case OutputInstruction(verb, operands):
                self.events.append((verb, *map(self._read, operands)))
            case Opaque(word):
                self._hand_over(word if word in self.variables else self._read(word))
            case _:
                return END
        return None

    def _compute(self, target: str, operator: str, operands: tuple[Operand, ...], position: int) -> None:
        if operator == "[]":
            element = self._element(*operands)
            value = self.changes.get(element, self.originals[element])
            self.sources[target] = ((self.calls, element),)
        else:
            if operator in TESTS:
                self._compared(operands[0], operands[1], position)
            value = compute(operator, [self._read(operand) for operand in operands])
            self.sources[target] = (*self._sources(operands[0])[:1], *self._sources(operands[-1])[-1:])
        self._write(target, value)

    def _compared(self, left: Operand, right: Operand, position: int) -> tuple[Value, Value]:
        values = self._read(left), self._read(right)
        outcome = position, (values[0] > values[1]) - (values[0] < values[1])
        if outcome not in self.decisions:
            self.decisions[outcome] = Decision(values, (self._sources(left), self._sources(right)))
        return values

    def _sources(self, operand: Operand) -> tuple[Cell, ...]:
        return self.sources.get(operand, ()) if isinstance(operand, str) else ()

    def _read(self, operand: Operand) -> Value:
        if not isinstance(operand, str):
            return operand
        if operand not in self.values:
            if operand not in self.variables:
                return scramble(operand)
            self.values[operand] = self._original(operand)
            self.sources[operand] = ((self.calls, operand),)
        return self.values[operand]

    def _original(self, place: str) -> Value:
        if place not in self.originals:
            self.originals[place] = self.store.value((self.calls, place))
        return self.originals[place]

    def _element(self, array: Operand, index: Operand) -> str:
        """The name of an array's element. A temporary in the array's place holds its address."""
        base = self._sources(array)[0][1] if array not in self.variables and self._sources(array) else array
        element = f"{base}[{self._read(index)}]"
        self._original(element)
        return element

    def _write(self, name: str, value: Value) -> None:
        self.values[name] = self.last_value = value
        if name in self.variables:
            self._change(name, value)

    def _change(self, place: str, value: Value) -> None:
        if self.changes.get(place, self._original(place)) != value:
            self.changes[place] = value
            if value == self.originals[place]:
                del self.changes[place]
            self.states.append(frozenset(self.changes.items()))
            self.copies += len(self.changes)

    def _call(self, call: CallInstruction) -> None:
        first = 0 if call.count is None else max(0, len(self.parameters) - call.count)
        arguments = [*self.parameters[first:], *map(self._read, call.arguments)]
        too_few = call.count is not None and call.count > len(self.parameters)
        del self.parameters[first:]
        self._hand_over(("call", call.function, too_few, *arguments))
        if call.target:
            self.sources[call.target] = ((self.calls, "()"),)
            self._write(call.target, self._original("()"))

    def _hand_over(self, event: object) -> None:
        """Unknown code runs: it sees every variable, and may change any."""
        self.events.append((event, self.states[-1]))
        self.calls += 1
        self.values = {name: value for name, value in self.values.items() if name not in self.variables}
        self.originals, self.changes = {}, {}
        self.states.append(frozenset())
