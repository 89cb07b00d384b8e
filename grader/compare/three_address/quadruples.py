"""Instructions written as quadruples: `(+, a, b, t1)`, `(:=, t1, _, x)`, `(j<, a, b, 103)`, `(j, -, -, 100)`."""

from grader.compare.three_address.code import (
    RELATIONS,
    CallInstruction,
    Compute,
    ConditionalJump,
    Instruction,
    Jump,
    Operand,
    Parameter,
    SetElement,
)
from grader.compare.three_address.cursor import BINARY, UNARY, Cursor, NotCode

_BLANKS = ("_", "__", "-", "/")
_TESTS = {"jnz": True, "jt": True, "jz": False, "jf": False}


def read_quadruple(cursor: Cursor) -> Instruction:
    cursor.expect("(")
    operator = ""
    while not cursor.skip(","):
        operator += cursor.take().lower()
    first, second, result = _field(cursor, ","), _field(cursor, ","), _field(cursor, ")")
    operands = tuple(operand for operand in (first, second) if operand is not None)
    if operator.startswith("j") or operator == "goto":
        return _jump(operator, operands, "_" if result is None else str(result))
    match operator, operands, result:
        case "param", (value,), None:
            return Parameter(value)
        case "call", (str(function), *rest), str() | None:
            return CallInstruction(
                function, count=next((count for count in rest if isinstance(count, int)), None), target=result
            )
        case "[]=", (value, index), str(array):
            return SetElement(array, index, value)
        case "=[]", (_, _), str(target):
            return Compute(target, "[]", operands)
        case "=" | ":=", (_,), str(target):
            return Compute(target, "=", operands)
        case _, (_,), str(target) if operator in UNARY:
            return Compute(target, UNARY[operator], operands)
        case _, (_, _), str(target) if operator in BINARY:
            return Compute(target, BINARY[operator], operands)
    raise NotCode


def _field(cursor: Cursor, end: str) -> Operand | None:
    if cursor.peek(1) == end:
        cursor.skip(*_BLANKS)
    if cursor.skip(end):
        return None
    operand = cursor.label() if cursor.peek() == "(" else cursor.operand()
    cursor.expect(end)
    return operand


def _jump(operator: str, operands: tuple[Operand, ...], label: str) -> Instruction:
    match operands:
        case () if operator in ("j", "jmp", "jump", "goto"):
            return Jump(label)
        case (value,) if operator in _TESTS:
            return ConditionalJump(value, "!=", 0, _TESTS[operator], label)
        case (left, right) if BINARY.get(operator[1:]) in RELATIONS:
            return ConditionalJump(left, BINARY[operator[1:]], right, True, label)
    raise NotCode
