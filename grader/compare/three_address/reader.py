"""Reads three-address code. Line ends mean nothing, since code built with `||` is often all on one line.

An instruction holds one operator at most: `x = a + b * c` is the source program, not its translation.
"""

from collections.abc import Mapping

from grader.compare.three_address.code import (
    RELATIONS,
    CallInstruction,
    Code,
    Compute,
    ConditionalJump,
    Halt,
    Instruction,
    Jump,
    Opaque,
    Operand,
    OutputInstruction,
    Parameter,
    SetElement,
)
from grader.compare.three_address.cursor import BINARY, UNARY, Cursor, NotCode
from grader.compare.three_address.quadruples import read_quadruple
from grader.look_alikes import SIGNS

FIRST_NUMBER = 100
_BECOMES = ("=", ":=")
_GOTO = ("goto", "jump", "jmp")
_IF = {
    **dict.fromkeys(("if", "iftrue", "if_true", "ifnz"), True),
    **dict.fromkeys(("iffalse", "if_false", "ifnot", "ifz", "unless"), False),
}
_OUTPUT = ("print", "write", "return")
_NOTHING = (";", ",", "nop", "noop", "skip")
_HALT = ("halt", "stop")
_KEYWORDS = frozenset({*_GOTO, *_IF, *_OUTPUT, *_NOTHING, *_HALT, "label", "call", "param", "then", "else"})


def read_code(text: str, most_tokens: int, twins: Mapping[str, str] = SIGNS) -> Code:
    """Raises NotCode for anything else, and for a text of more tokens than that."""
    return _Reader(Cursor(text, most_tokens, twins)).read()


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.instructions: list[Instruction] = []
        self.labels: dict[str, int] = {}
        self.next_number = FIRST_NUMBER
        self.numbered = False

    def read(self) -> Code:
        while self.cursor.peek():
            if not self._label() and not self.cursor.skip(";", ","):
                self._place(str(self.next_number))
                self.next_number += 1
                self.instructions.extend(self._instruction())
        self._place(str(self.next_number))
        return Code(tuple(self.instructions), self.labels)

    def _place(self, label: str) -> None:
        if self.labels.setdefault(label, len(self.instructions)) != len(self.instructions):
            raise NotCode

    def _label(self) -> bool:
        """Takes `L1:`, `label L1`, or an instruction's number, if one comes next."""
        cursor = self.cursor
        if self._at_instruction_number():
            self.next_number, self.numbered = int(cursor.label()), True
            self._place(str(self.next_number))
            cursor.skip(":", ".", ")")
        elif cursor.at_name() and cursor.peek(1) == ":":
            self._place(cursor.name())
            cursor.take()
        elif cursor.peek(1) not in _BECOMES and cursor.skip("label"):
            self._place(cursor.label())
            cursor.skip(":")
        else:
            return False
        return True

    def _at_instruction_number(self) -> bool:
        """`100:`, `100.`, `100)`, `(100)` or a bare `100`. Without the colon it must be the first or the next."""
        cursor = self.cursor
        bracketed = cursor.peek() == "(" and cursor.peek(2) == ")"
        number = cursor.peek(1 if bracketed else 0)
        if not (number.isascii() and number.isdigit()):
            return False
        is_first = not self.labels and bool(cursor.peek(1))
        return cursor.peek(1) == ":" or is_first or (self.numbered and number == str(self.next_number))

    def _at_operand(self) -> bool:
        """Whether an operand that may be left out comes next, and not the following instruction."""
        cursor = self.cursor
        if cursor.at_number():
            return not self._at_instruction_number()
        return cursor.at_name() and cursor.peek() not in _KEYWORDS and cursor.peek(1) not in (*_BECOMES, ":", "[")

    def _instruction(self) -> list[Instruction]:
        cursor = self.cursor
        word = cursor.peek()
        if word == "(":
            return [read_quadruple(cursor)]
        if cursor.peek(1) in (*_BECOMES, "["):
            return [self._assignment()]
        if word in _IF:
            return self._conditional()
        if self._skip_goto():
            return [Jump(cursor.label())]
        if cursor.skip(*_NOTHING):
            return []
        if cursor.skip(*_HALT):
            return [Halt()]
        if cursor.skip("param"):
            return [Parameter(cursor.operand())]
        if cursor.skip(*_OUTPUT):
            operands = (cursor.operand(),) if self._at_operand() else self._arguments()
            return [OutputInstruction(word, operands), *([Halt()] if word == "return" else [])]
        return [self._call(None) if self._at_call() else Opaque(cursor.operand())]

    def _skip_goto(self) -> bool:
        cursor = self.cursor
        return cursor.skip(*_GOTO) or (cursor.peek(1) == "to" and cursor.skip("go") and cursor.skip("to"))

    def _conditional(self) -> list[Instruction]:
        cursor = self.cursor
        when = _IF[cursor.take().lower()]
        if cursor.peek() == "false" and cursor.peek(1) not in (*_GOTO, *BINARY, "then"):
            when ^= cursor.skip("false")
        when ^= cursor.skip("not", "!")
        bracketed = cursor.skip("(")
        when ^= cursor.peek(2) == ")" and cursor.skip("not", "!")
        left = cursor.operand()
        compares = BINARY.get(cursor.peek()) in RELATIONS
        relation, right = (BINARY[cursor.take()], cursor.operand()) if compares else ("!=", 0)
        if bracketed:
            cursor.expect(")")
        cursor.skip("then")
        if not self._skip_goto():
            raise NotCode
        branch = ConditionalJump(left, relation, right, when, cursor.label())
        if not cursor.skip("else"):
            return [branch]
        self._skip_goto()
        return [branch, Jump(cursor.label())]

    def _assignment(self) -> Instruction:
        cursor = self.cursor
        target = cursor.name()
        index = self._index()
        cursor.expect(*_BECOMES)
        if index is not None:
            return SetElement(target, index, cursor.operand())
        if operator := self._unary_operator():
            bracketed = cursor.skip("(")
            operand = cursor.operand()
            if bracketed:
                cursor.expect(")")
            return Compute(target, operator, (operand,))
        if self._at_call():
            return self._call(target)
        left = cursor.operand()
        if (index := self._index()) is not None:
            return Compute(target, "[]", (left, index))
        if cursor.peek() in BINARY and cursor.peek(1) not in _BECOMES:
            return Compute(target, BINARY[cursor.take().lower()], (left, cursor.operand()))
        return Compute(target, "=", (left,))

    def _unary_operator(self) -> str | None:
        cursor = self.cursor
        if cursor.peek() == "(" and cursor.peek(2) == ")":
            _, cast, _ = cursor.take(), cursor.name().lower(), cursor.take()
            return UNARY.get(cast, cast)
        if cursor.peek() == "-" and cursor.at_number(1):
            return None  # a negative constant, which may be a left operand
        return UNARY[cursor.take().lower()] if cursor.peek() in UNARY else None

    def _index(self) -> Operand | None:
        if not self.cursor.skip("["):
            return None
        index = self.cursor.operand()
        self.cursor.expect("]")
        return index

    def _at_call(self) -> bool:
        cursor = self.cursor
        before_number = self.numbered and cursor.peek(2) == str(self.next_number)
        return cursor.peek() == "call" or (cursor.at_name() and cursor.peek(1) == "(" and not before_number)

    def _call(self, target: str | None) -> CallInstruction:
        """`call f`, `call f, 2`, `call f(a, b)` or `f(a, b)`."""
        cursor = self.cursor
        cursor.skip("call")
        function = cursor.name()
        if cursor.peek() == "(" and not self._at_instruction_number():
            return CallInstruction(function, self._arguments(), 0, target)
        cursor.skip(",")
        counted = cursor.at_number() and not self._at_instruction_number()
        return CallInstruction(function, count=int(cursor.number()) if counted else None, target=target)

    def _arguments(self) -> tuple[Operand, ...]:
        cursor = self.cursor
        arguments = []
        if not self._at_instruction_number() and cursor.skip("("):
            while not cursor.skip(")"):
                arguments.append(cursor.operand())
                cursor.skip(",")
        return tuple(arguments)
