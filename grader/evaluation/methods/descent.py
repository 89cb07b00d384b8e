"""`descent`: a call for each nonterminal, with inherited attributes as arguments and synthesized ones as results.

The calls are generators on a stack of ours, so that their depth is not limited by Python's.
"""

from collections.abc import Generator, Sequence

from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.methods.base import ParsingMethod
from grader.evaluation.methods.narration import INPUT, OUTPUT, Narrator, show_fields, show_token, stopped
from grader.evaluation.methods.predictive import Predictor, matched
from grader.evaluation.trace import STACK_HEIGHT, Cell, Column, TraceTable, stack_top
from grader.grammar.rejection import Rejected
from grader.grammar.sets import END
from grader.grammar.tree import Token
from grader.messages import message
from grader.notation.scheme import Scheme
from grader.values.limits import Fault

# Yields each nonterminal to call with its arguments, is sent that call's results, and returns its own.
Procedure = Generator[tuple[str, Record], Record, Record]


class Descent(ParsingMethod):
    def __init__(self, scheme: Scheme) -> None:
        self._predictor = Predictor("descent", scheme)

    def new_table(self) -> TraceTable:
        columns = [Column("calls", message("traces.calls")), INPUT, Column("move", message("traces.move")), OUTPUT]
        return TraceTable("descent", columns, [message("traces.descent-note")])

    def translate(self, tokens: Sequence[Token], record: Record, machine: Machine, table: TraceTable | None) -> None:
        narrator = Narrator(self._predictor.scheme, table, tokens, machine) if table else None
        _Calls(self._predictor, tokens, machine, narrator).run(record)


class _Calls:
    def __init__(
        self, predictor: Predictor, tokens: Sequence[Token], machine: Machine, narrator: Narrator | None
    ) -> None:
        self._predictor, self._tokens, self._machine, self._narrator = predictor, tokens, machine, narrator
        self._cursor = 0
        self._open: list[tuple[str, Record, Procedure]] = []

    def run(self, record: Record) -> None:
        try:
            record.update(self._call(self._predictor.scheme.grammar.start, record))
            matched(END, self._tokens[self._cursor])
        except (Fault, Rejected) as problem:
            if self._listener():
                self._tell(stopped(problem))
            raise
        if self._listener():
            self._tell(message("traces.accept"))

    def _procedure(self, nonterminal: str, arguments: Record) -> Procedure:
        lookahead = self._tokens[self._cursor]
        expansion = self._predictor.predict(nonterminal, lookahead)
        alternative, attributes = expansion.alternative, dict(arguments)
        frame = expansion.frame(attributes, self._machine)
        if narrator := self._listener():
            call, production = _call_text(nonterminal, arguments), narrator.production(alternative)
            self._tell(message("traces.call", call=call, lookahead=show_token(lookahead), production=production))
        for item in expansion.items:
            if not isinstance(item, int):
                item.execute(frame)
                if narrator := self._listener():
                    self._tell(narrator.outcome(alternative, item.statements, frame))
            elif item in expansion.nonterminals:
                frame[item].update((yield alternative.symbols[item].name, frame[item]))
            else:
                frame[item] = matched(alternative.symbols[item].name, self._tokens[self._cursor])
                if self._listener():
                    self._tell(message("traces.match", token=show_token(frame[item])))
                self._cursor += 1
        results = {name: value for name, value in attributes.items() if name not in arguments}
        if self._listener():
            self._tell(_returning(nonterminal, results))
        return results

    def _call(self, nonterminal: str, arguments: Record) -> Record:
        calls = self._open
        calls.append((nonterminal, arguments, self._procedure(nonterminal, arguments)))
        results: Record | None = None
        while True:
            running = calls[-1][2]
            try:
                nonterminal, arguments = next(running) if results is None else running.send(results)
            except StopIteration as finished:
                calls.pop()
                returned: Record = finished.value
                if not calls:
                    return returned
                results = returned
            else:
                calls.append((nonterminal, arguments, self._procedure(nonterminal, arguments)))
                results = None

    def _listener(self) -> Narrator | None:
        return self._narrator if self._narrator and self._narrator.table.has_room() else None

    def _tell(self, move: Cell) -> None:
        if self._narrator:
            calls = [_call_text(nonterminal, arguments) for nonterminal, arguments, _ in self._open[-STACK_HEIGHT:]]
            self._narrator.add([stack_top(calls, len(self._open), " › ")], self._cursor, move)


def _call_text(nonterminal: str, arguments: Record) -> str:
    return f"{nonterminal}({show_fields(arguments)})"


def _returning(nonterminal: str, results: Record) -> Cell:
    if results:
        return message("traces.return-with", symbol=nonterminal, results=show_fields(results))
    return message("traces.return", symbol=nonterminal)
