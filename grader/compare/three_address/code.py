"""Three-address instructions. An operand is a name or a constant."""

from collections.abc import Mapping
from dataclasses import dataclass

Value = int | float
Operand = str | Value
RELATIONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass(frozen=True, slots=True)
class Compute:
    """`target = left operator right`. A copy has the operator `=`, and `a[i]` has `[]`."""

    target: str
    operator: str
    operands: tuple[Operand, ...]


@dataclass(frozen=True, slots=True)
class SetElement:
    array: str
    index: Operand
    value: Operand


@dataclass(frozen=True, slots=True)
class Jump:
    label: str


@dataclass(frozen=True, slots=True)
class ConditionalJump:
    """Jumps if `left relation right` is `when`. `if x` is `if x != 0`."""

    left: Operand
    relation: str
    right: Operand
    when: bool
    label: str


@dataclass(frozen=True, slots=True)
class Parameter:
    value: Operand


@dataclass(frozen=True, slots=True)
class CallInstruction:
    """Takes its own arguments and the last `count` parameters, or all of them."""

    function: str
    arguments: tuple[Operand, ...] = ()
    count: int | None = None
    target: str | None = None


@dataclass(frozen=True, slots=True)
class OutputInstruction:
    """`print x` or `return x`: the verb and the value are seen."""

    verb: str
    operands: tuple[Operand, ...]


@dataclass(frozen=True, slots=True)
class Opaque:
    """A word that stands for a statement, such as `S1.code`."""

    word: Operand


@dataclass(frozen=True, slots=True)
class Halt:
    pass


Instruction = (
    Compute | SetElement | Jump | ConditionalJump | Parameter | CallInstruction | OutputInstruction | Opaque | Halt
)


@dataclass(frozen=True)
class Code:
    instructions: tuple[Instruction, ...]
    labels: Mapping[str, int]  # the instruction at each label and each instruction number

    @property
    def assigned(self) -> frozenset[str]:
        targets = (each.target for each in self.instructions if isinstance(each, Compute | CallInstruction))
        return frozenset(target for target in targets if target)

    @property
    def exits(self) -> frozenset[str]:
        """The labels that are jumped to and placed nowhere."""
        return frozenset(each.label for each in self.instructions if isinstance(each, Jump | ConditionalJump)) - set(
            self.labels
        )


def operands_of(instruction: Instruction) -> tuple[Operand, ...]:
    match instruction:
        case Compute(operands=operands) | OutputInstruction(operands=operands) | CallInstruction(arguments=operands):
            return operands
        case SetElement(array, index, value):
            return (array, index, value)
        case ConditionalJump(left, _, right):
            return (left, right)
        case Parameter(value) | Opaque(value):
            return (value,)
    return ()
