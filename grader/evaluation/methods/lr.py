"""`lr`: the LALR(1) parser, with its stacks of states, symbols and values. Actions run at reductions."""

from collections.abc import Sequence

from grader.analysis.names import uses_stack
from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.stack_code import StackEntry
from grader.evaluation.methods.base import ParsingMethod
from grader.evaluation.methods.narration import FIELD_WIDTH, INPUT, OUTPUT, Narrator, show_fields, show_token, stopped
from grader.evaluation.methods.refusals import one_pass_scheme, require_known_depths, require_lalr1
from grader.evaluation.methods.value_stacks import ThroughMarkers, ValueStack, WrittenForStack
from grader.evaluation.trace import STACK_HEIGHT, Column, TraceTable, stack_top
from grader.grammar.lalr import Accept, Move, Reduce, Shift, lalr_table
from grader.grammar.rejection import Rejected, unexpected
from grader.grammar.tree import Token
from grader.messages import Message, message
from grader.notation.scheme import Scheme
from grader.values.limits import Fault
from grader.values.printing import one_line

NO_VALUE = "–"


class ShiftReduce(ParsingMethod):
    def __init__(self, scheme: Scheme) -> None:
        self._values: ValueStack
        if uses_stack(scheme):
            self._values = WrittenForStack(scheme)
        else:
            require_known_depths(one_pass_scheme("lr", scheme))
            self._values = ThroughMarkers(scheme)
        require_lalr1(scheme, self._values.grammar)
        self._table = lalr_table(self._values.grammar)
        self._token_classes = {terminal.name for terminal in scheme.terminals if terminal.pattern is not None}

    def new_table(self) -> TraceTable:
        columns = [
            Column("states", message("traces.states")),
            Column("symbols", message("traces.symbols")),
            Column("values", message("traces.values")),
            INPUT,
            Column("move", message("traces.move")),
            OUTPUT,
        ]
        return TraceTable("lr", columns, [message("traces.lr-note"), *self._values.notes()])

    def translate(self, tokens: Sequence[Token], record: Record, machine: Machine, table: TraceTable | None) -> None:
        narrator = Narrator(self._values.scheme, table, tokens, machine) if table else None
        states, symbols, slots = [0], list[str](), self._values.bottom(record)
        cursor = 0
        while True:
            narrator = narrator if narrator and narrator.table.has_room() else None
            shown = self._show(states, symbols, slots) if narrator else ()
            try:
                move = self._move(states, symbols, slots, tokens[cursor], machine)
            except (Fault, Rejected) as problem:
                if narrator:
                    narrator.add(shown, cursor, stopped(problem))
                raise
            if narrator:
                narrator.add(shown, cursor, self._describe(move, narrator))
            if isinstance(move, Accept):
                record.update(slots[-1].fields)
                return
            cursor += isinstance(move, Shift)

    def _move(
        self, states: list[int], symbols: list[str], slots: list[StackEntry], token: Token, machine: Machine
    ) -> Move:
        row = self._table.actions[states[-1]]
        move = row.get(token.symbol)
        if move is None:
            raise unexpected(token, row)
        if isinstance(move, Shift):
            states.append(move.state)
            symbols.append(token.symbol)
            slots.append(self._values.slot_for(token, machine))
        elif isinstance(move, Reduce):
            production = self._values.grammar.productions[move.production]
            self._values.reduce(move.production, slots, machine)
            kept = len(symbols) - len(production.body)
            symbols[kept:] = [production.head]
            states[kept + 1 :] = [self._table.gotos[states[kept]][production.head]]
        return move

    def _describe(self, move: Move, narrator: Narrator) -> Message:
        if isinstance(move, Shift):
            return message("traces.shift", state=move.state)
        if isinstance(move, Accept):
            return message("traces.accept")
        production, code = str(self._values.grammar.productions[move.production]), self._values.code[move.production]
        if not code.statements:
            return message("traces.reduce", production=production)
        return message(
            "traces.reduce-and-run", production=production, code=narrator.code(code.alternative, code.statements)
        )

    def _show(self, states: list[int], symbols: list[str], slots: list[StackEntry]) -> tuple[str, ...]:
        """The three stacks line up: each has an entry for the bottom, and one for each symbol."""
        height = len(states)
        names = ["$", *symbols[-STACK_HEIGHT:]][-STACK_HEIGHT:]
        values = [NO_VALUE, *map(self._show_slot, slots[-STACK_HEIGHT:])][-len(names) :]
        return tuple(stack_top(stack, height) for stack in ([*map(str, states[-STACK_HEIGHT:])], names, values))

    def _show_slot(self, slot: StackEntry) -> str:
        if slot.fields.keys() - {"val"}:
            return f"[{show_fields(slot.fields)}]"
        if slot.fields:
            return one_line(slot.fields["val"], FIELD_WIDTH)
        return show_token(slot.token) if slot.token and slot.token.symbol in self._token_classes else NO_VALUE
