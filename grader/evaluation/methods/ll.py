"""`ll`: the table-driven predictive parser, with action records and synthesize records on its stack."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.analysis.attributes import attributes_of
from grader.evaluation.actions.compiler import CompiledAction
from grader.evaluation.actions.frames import Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.methods.base import ParsingMethod
from grader.evaluation.methods.narration import INPUT, OUTPUT, Narrator, show_fields, show_token, stopped
from grader.evaluation.methods.predictive import Expansion, Predictor, matched
from grader.evaluation.trace import STACK_HEIGHT, Column, TraceTable
from grader.grammar.rejection import Rejected
from grader.grammar.sets import END
from grader.grammar.tree import Token
from grader.messages import Message, message
from grader.notation.actions import Assign, walk
from grader.notation.printer import show_statement
from grader.notation.scheme import Alternative, Scheme
from grader.values.limits import Fault
from grader.values.printing import ELLIPSIS, clip


@dataclass(slots=True)
class TerminalRecord:
    symbol: str
    frame: Frame  # where the actions below it look for the token
    position: int


@dataclass(slots=True)
class NonterminalRecord:
    symbol: str
    inherited: Record
    results: Record  # its synthesize record's


@dataclass(slots=True)
class SynthesizeRecord:
    """Lies just below a nonterminal and outlives it, to pass its synthesized attributes to the actions below."""

    symbol: str
    results: Record
    destination: Record


@dataclass(slots=True)
class ActionRecord:
    action: CompiledAction
    alternative: Alternative
    frame: Frame  # the values that it needs, as they arrive


StackRecord = TerminalRecord | NonterminalRecord | SynthesizeRecord | ActionRecord


class PredictiveStack(ParsingMethod):
    def __init__(self, scheme: Scheme) -> None:
        self._predictor = Predictor("ll", scheme)
        self._scheme = self._predictor.scheme
        self._synthesized = {symbol: found.synthesized for symbol, found in attributes_of(self._scheme).items()}
        self._actions = [
            (expansion.alternative, item)
            for expansion in self._predictor.expansions
            for item in expansion.items
            if isinstance(item, CompiledAction)
        ]
        self._names = {id(action): f"a{number}" for number, (_, action) in enumerate(self._actions, 1)}

    def new_table(self) -> TraceTable:
        columns = [Column("stack", message("traces.stack")), INPUT, Column("move", message("traces.move")), OUTPUT]
        legend = [self._legend(alternative, action) for alternative, action in self._actions]
        return TraceTable("ll", columns, [message("traces.ll-note"), *legend])

    def translate(self, tokens: Sequence[Token], record: Record, machine: Machine, table: TraceTable | None) -> None:
        narrator = Narrator(self._scheme, table, tokens, machine) if table else None
        stack: list[StackRecord] = []
        self._push_nonterminal(stack, self._scheme.grammar.start, record)
        cursor, shown = 0, ""
        try:
            while True:
                narrator = narrator if narrator and narrator.table.has_room() else None
                shown = self._show_stack(stack, narrator) if narrator else ""
                if not stack:
                    break
                top = stack.pop()
                expansion = self._move(top, stack, tokens[cursor], machine)
                if narrator:
                    narrator.add([shown], cursor, self._describe(top, expansion, narrator))
                cursor += isinstance(top, TerminalRecord)
            matched(END, tokens[cursor])
        except (Fault, Rejected) as problem:
            if narrator:
                narrator.add([shown], cursor, stopped(problem))
            raise
        if narrator:
            narrator.add([shown], cursor, message("traces.accept"))

    def _move(self, top: StackRecord, stack: list[StackRecord], lookahead: Token, machine: Machine) -> Expansion | None:
        if isinstance(top, ActionRecord):
            top.action.execute(top.frame)
        elif isinstance(top, TerminalRecord):
            top.frame[top.position] = matched(top.symbol, lookahead)
        elif isinstance(top, SynthesizeRecord):
            top.destination.update(top.results)
        else:
            expansion = self._predictor.predict(top.symbol, lookahead)
            top.results.update(top.inherited)
            self._push_body(stack, expansion, expansion.frame(top.results, machine))
            return expansion
        return None

    def _push_body(self, stack: list[StackRecord], expansion: Expansion, frame: Frame) -> None:
        symbols = expansion.alternative.symbols
        for item in reversed(expansion.items):
            if not isinstance(item, int):
                stack.append(ActionRecord(item, expansion.alternative, frame))
            elif item in expansion.nonterminals:
                self._push_nonterminal(stack, symbols[item].name, frame[item])
            else:
                stack.append(TerminalRecord(symbols[item].name, frame, item))

    def _push_nonterminal(self, stack: list[StackRecord], symbol: str, attributes: Record) -> None:
        results: Record = {}
        if self._synthesized[symbol]:
            stack.append(SynthesizeRecord(symbol, results, attributes))
        stack.append(NonterminalRecord(symbol, attributes, results))

    def _describe(self, top: StackRecord, expansion: Expansion | None, narrator: Narrator) -> Message:
        if expansion:
            return message("traces.expand", production=narrator.production(expansion.alternative))
        if isinstance(top, ActionRecord):
            return narrator.outcome(top.alternative, top.action.statements, top.frame)
        if isinstance(top, TerminalRecord):
            return message("traces.match", token=show_token(top.frame[top.position]))
        return message("traces.synthesize", symbol=top.symbol)

    def _show_stack(self, stack: list[StackRecord], narrator: Narrator) -> str:
        shown = [self._show_record(record, narrator) for record in reversed(stack[-STACK_HEIGHT:])]
        return " ".join([*shown, ELLIPSIS if len(stack) > STACK_HEIGHT else "$"])

    def _show_record(self, record: StackRecord, narrator: Narrator) -> str:
        match record:
            case TerminalRecord():
                return record.symbol
            case NonterminalRecord():
                name, fields = record.symbol, show_fields(record.inherited)
            case SynthesizeRecord():
                own = {key: value for key, value in record.results.items() if key in self._synthesized[record.symbol]}
                name, fields = f"⟨{record.symbol}⟩", show_fields(own)
            case ActionRecord():
                sources = [each.value if isinstance(each, Assign) else each for each in record.action.statements]
                reads = (part for source in sources for part in walk(source))
                name = f"{{{self._names[id(record.action)]}}}"
                fields = narrator.known(record.alternative, reads, record.frame)
        return f"{name}[{fields}]" if fields else name

    def _legend(self, alternative: Alternative, action: CompiledAction) -> Message:
        code = clip("; ".join(show_statement(statement, alternative, self._scheme) for statement in action.statements))
        return message("traces.action-legend", name=self._names[id(action)], code=code)
