"""What a statement reads, writes and calls, taking its branches into account."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grader.analysis.cache import once_per_scheme
from grader.notation.actions import (
    Assign,
    Call,
    Condition,
    Expression,
    If,
    Lexeme,
    Located,
    Perform,
    StackField,
    Statement,
    Target,
    walk,
)
from grader.notation.scheme import Scheme

Source = Target | Lexeme


@dataclass(frozen=True)
class GuardedStatement:
    """A statement that is not an `if`, with the tests that it stands under."""

    statement: Statement
    reads: tuple[Source, ...]  # the tests' too
    writes: tuple[Target, ...]
    branches: tuple[tuple[int, bool], ...]  # for each `if` around it, that `if`'s id and which branch

    def excludes(self, other: "GuardedStatement") -> bool:
        """Whether the two stand in opposite branches, so that only one of them runs."""
        return any((choice, not taken) in other.branches for choice, taken in self.branches)


@dataclass(frozen=True)
class ReadsAndWrites:
    """The tuples are in written order."""

    statement: Statement
    reads: tuple[Source, ...]  # not those that the statement itself has surely written by then
    writes: tuple[Target, ...]
    always_writes: frozenset[Target]  # whichever branch is taken
    calls: tuple[Call, ...]
    steps: tuple[GuardedStatement, ...]


@once_per_scheme
def accesses_of(scheme: Scheme) -> tuple[tuple[tuple[int, ReadsAndWrites], ...], ...]:
    """For each production its statements, each with the number of body symbols to its left."""
    return tuple(
        tuple((place, access_of(statement)) for place, action in alternative.actions for statement in action.statements)
        for alternative in scheme.alternatives
    )


def access_of(statement: Statement) -> ReadsAndWrites:
    reads: list[Source] = []
    calls: list[Call] = []
    steps: list[GuardedStatement] = []

    def visit(
        statements: Iterable[Statement],
        written: frozenset[Target],
        tested: tuple[Source, ...],
        branches: tuple[tuple[int, bool], ...],
    ) -> frozenset[Target]:
        for current in statements:
            inside = [part for expression in _evaluated(current) for part in walk(expression)]
            sources = tuple(part for part in inside if isinstance(part, Source))
            calls.extend(part for part in inside if isinstance(part, Call))
            reads.extend(source for source in sources if source not in written)
            if isinstance(current, If):
                then = visit(current.then, written, tested + sources, (*branches, (id(current), True)))
                otherwise = visit(current.otherwise, written, tested + sources, (*branches, (id(current), False)))
                outcomes = ((then, current.then), (otherwise, current.otherwise))
                going_on = [done for done, branch in outcomes if not fails(branch)]
                written = frozenset.intersection(*going_on or [then | otherwise])
            else:
                targets = current.targets if isinstance(current, Assign) else ()
                steps.append(GuardedStatement(current, tested + sources, targets, branches))
                written = written.union(targets)
        return written

    always = visit((statement,), frozenset(), (), ())
    writes = dict.fromkeys(target for step in steps for target in step.writes)
    return ReadsAndWrites(statement, tuple(dict.fromkeys(reads)), tuple(writes), always, tuple(calls), tuple(steps))


def assigned_in(steps: Iterable[Located]) -> list[Target]:
    """What the steps may assign, once each, in written order."""
    assignments = (part for step in steps for part in walk(step) if isinstance(part, Assign))
    return list(dict.fromkeys(target for assignment in assignments for target in assignment.targets))


def _evaluated(statement: Statement) -> Iterator[Expression]:
    """The expressions that the statement itself evaluates, its branches aside."""
    match statement:
        case Assign(targets, value):
            yield value
            yield from (target.index for target in targets if isinstance(target, StackField))
        case Perform(call):
            yield call
        case If(test) | Condition(test):
            yield test


def fails(branch: Iterable[Statement]) -> bool:
    """A branch that calls `error` owes no value."""
    return any(isinstance(statement, Perform) and statement.call.function == "error" for statement in branch)
