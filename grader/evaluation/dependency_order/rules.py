"""A definition's statements as rules: the units that are put in dependency order.

An `if` is taken apart into its test and the statements that it guards, since those may be due at different times.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.analysis.access import Source
from grader.analysis.rules import rule_of
from grader.evaluation.actions.assignments import targets_in
from grader.evaluation.actions.compiler import Compiler
from grader.evaluation.actions.frames import LOCALS, Execute, Frame
from grader.evaluation.actions.statements import Statements
from grader.notation.actions import Attribute, Expression, If, Name, Statement
from grader.notation.scheme import Alternative

Occurrence = tuple[int, str]  # a position and an attribute's name
Guard = tuple[int, bool]  # the index of a test, and the outcome that lets a statement run


@dataclass(frozen=True, slots=True)
class CompiledRule:
    statement: Statement
    execute: Execute
    reads: tuple[Occurrence, ...]
    writes: tuple[Occurrence, ...]
    resources: tuple[str, ...]  # none, unless it is an effect
    needs: tuple[int, ...]  # the rules of the same production that must run first


@dataclass(frozen=True, slots=True)
class _Piece:
    statement: Statement
    execute: Execute
    guard: Guard | None
    start: int  # the index of the first piece of the whole statement


def rules_of(compiler: Compiler, alternative: Alternative) -> tuple[CompiledRule, ...]:
    """The production's rules in written order."""
    pieces: list[_Piece] = []
    for place, action in alternative.actions:
        compiling = compiler.statements(alternative, place)
        for statement in action.statements:
            _take_apart(statement, compiling, pieces, len(pieces))
    plain = (If(piece.statement.test, ()) if isinstance(piece.statement, If) else piece.statement for piece in pieces)
    facts = [rule_of(statement, compiler.scheme) for statement in plain]
    reads = [_ordered_values(fact.reads, compiler) for fact in facts]
    writes = [_ordered_values(fact.writes, compiler) for fact in facts]
    return tuple(
        CompiledRule(
            piece.statement,
            _guarded(piece.execute, *piece.guard) if piece.guard else piece.execute,
            _occurrences(fact.reads),
            _occurrences(fact.writes),
            tuple(sorted(fact.state.observed | fact.state.changed)),
            needs,
        )
        for piece, fact, needs in zip(pieces, facts, _needs(pieces, reads, writes), strict=True)
    )


def _take_apart(
    statement: Statement,
    compiling: Statements,
    pieces: list[_Piece],
    start: int,
    guard: Guard | None = None,
    tests: tuple[Expression, ...] = (),
) -> None:
    if not isinstance(statement, If):
        pieces.append(_Piece(statement, compiling.block([statement], tests), guard, start))
        return
    index = len(pieces)
    pieces.append(_Piece(statement, compiling.decision(statement, _key(index)), guard, start))
    for outcome, branch in (True, statement.then), (False, statement.otherwise):
        for inner in branch:
            _take_apart(inner, compiling, pieces, start, (index, outcome), (*tests, statement.test))


def _needs(
    pieces: Sequence[_Piece], reads: Sequence[list[Source]], writes: Sequence[list[Source]]
) -> Iterator[tuple[int, ...]]:
    """An attribute is read after its last rule, wherever that is written.

    A local is a variable, used in written order. So is an attribute, to the statements that build it up in steps.
    """
    last_writer = {value: index for index, written in enumerate(writes) for value in written}
    latest: dict[Source, int] = {}
    readers: dict[Source, list[int]] = defaultdict(list)
    for index, piece in enumerate(pieces):
        needs = {piece.guard[0]} if piece.guard else set()
        updated = set(targets_in([piece.statement]))
        for value in reads[index]:
            if value in latest and (isinstance(value, Name) or value in updated or latest[value] >= piece.start):
                needs.add(latest[value])
                readers[value].append(index)
            elif isinstance(value, Attribute) and value in last_writer:
                needs.add(last_writer[value])
        for value in writes[index]:
            needs.update(reader for reader in readers.pop(value, ()) if reader != index)
            needs.update([latest[value]] if value in latest else [])
            latest[value] = index
        yield tuple(sorted(needs))


def _ordered_values(values: Sequence[Source], compiler: Compiler) -> list[Source]:
    """Those that order the rules; a global only makes a rule an effect."""
    return [value for value in values if not (isinstance(value, Name) and value.word in compiler.globals)]


def _occurrences(values: Sequence[Source]) -> tuple[Occurrence, ...]:
    return tuple((value.position, value.name) for value in values if isinstance(value, Attribute))


def _guarded(execute: Execute, test: int, outcome: bool) -> Execute:
    key = _key(test)

    def guarded(frame: Frame) -> None:
        if frame[LOCALS].get(key) is outcome:
            execute(frame)

    return guarded


def _key(test: int) -> str:
    return f"<test {test}>"
