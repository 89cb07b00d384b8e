"""The cells that the traces of the one-pass methods have in common."""

from collections.abc import Iterable, Mapping, Sequence

from grader.analysis.access import assigned_in
from grader.evaluation.actions.assignments import bare_production
from grader.evaluation.actions.frames import LOCALS, MACHINE, Frame, terminal_key
from grader.evaluation.actions.machine import Machine
from grader.evaluation.trace import Cell, Column, TraceTable
from grader.grammar.rejection import Rejected
from grader.grammar.sets import END
from grader.grammar.tree import Token
from grader.messages import Message, message
from grader.notation.actions import Attribute, Located, Name, Statement
from grader.notation.printer import show_expression, show_statement
from grader.notation.scheme import Alternative, Scheme
from grader.values.limits import Fault
from grader.values.model import Value
from grader.values.printing import ELLIPSIS, clip, one_line

INPUT_TOKENS = 12
FIELD_WIDTH = 24
INPUT = Column("input", message("traces.input"))
OUTPUT = Column("output", message("traces.output"))


class Narrator:
    """Writes the steps of one run. Each row shows the stacks and the input before its move, and the move's output."""

    def __init__(self, scheme: Scheme, table: TraceTable, tokens: Sequence[Token], machine: Machine) -> None:
        self.scheme, self.table = scheme, table
        self._tokens, self._machine = tokens, machine
        self._lines_seen = self._patches_seen = 0

    def add(self, stacks: Iterable[str], cursor: int, move: Cell) -> None:
        self.table.add(*stacks, self._input_from(cursor), move, self._new_output())

    def production(self, alternative: Alternative) -> str:
        return clip(bare_production(alternative, self.scheme))

    def code(self, alternative: Alternative, statements: Iterable[Statement]) -> str:
        return clip("; ".join(show_statement(statement, alternative, self.scheme) for statement in statements))

    def outcome(self, alternative: Alternative, statements: Sequence[Statement], frame: Frame) -> Message:
        """An action that has just run, with what it set."""
        code, results = self.code(alternative, statements), self.known(alternative, assigned_in(statements), frame)
        return (
            message("traces.ran-and-set", code=code, results=results) if results else message("traces.ran", code=code)
        )

    def known(self, alternative: Alternative, references: Iterable[Located], frame: Frame) -> str:
        """Those of the attributes and variables that have a value by now."""
        found: dict[str, Value] = {}
        for reference in references:
            if isinstance(reference, Attribute | Name) and (value := _peek(reference, frame)) is not None:
                found[show_expression(reference, alternative, self.scheme)] = value
        return show_fields(found)

    def _input_from(self, cursor: int) -> str:
        words = [show_token(token) for token in self._tokens[cursor : cursor + INPUT_TOKENS]]
        return " ".join([*words, ELLIPSIS] if cursor + INPUT_TOKENS < len(self._tokens) else words)

    def _new_output(self) -> str:
        lines, patched = self._machine.lines, self._machine.patched
        earlier = [line for line in patched[self._patches_seen :] if line < self._lines_seen]
        shown = [*(f"↺ {lines[line]}" for line in earlier), *lines[self._lines_seen :]]
        self._lines_seen, self._patches_seen = len(lines), len(patched)
        return "\n".join(shown)


def stopped(problem: Fault | Rejected) -> Message:
    """The last move of a run that does not accept."""
    return message("traces.stop", why=problem.problem if isinstance(problem, Fault) else problem.message)


def show_token(token: Token) -> str:
    return "$" if token.symbol == END else one_line(token.text, FIELD_WIDTH)


def show_fields(fields: Mapping[str, Value]) -> str:
    return clip(", ".join(f"{name}={one_line(value, FIELD_WIDTH)}" for name, value in fields.items()))


def _peek(reference: Attribute | Name, frame: Frame) -> Value | None:
    variables: dict[str, Value] = frame[LOCALS]
    if isinstance(reference, Name):
        return variables.get(reference.word, frame[MACHINE].globals.get(reference.word))
    holder: dict[str, Value] | Token | None = frame[reference.position]
    if isinstance(holder, dict):
        return holder.get(reference.name)
    return variables.get(terminal_key(reference), holder.text if holder else None)
