"""The rules of each production: what each reads and writes, and whether it is an effect."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from grader.analysis.access import GuardedStatement, ReadsAndWrites, Source, access_of, accesses_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.names import free_words, names_of
from grader.builtins.registry import BUILTINS
from grader.builtins.state import OUTPUT
from grader.notation.actions import Attribute, Call, Name, Perform, Statement, Target, walk
from grader.notation.scheme import Scheme


@dataclass(frozen=True)
class SharedState:
    """The globals, and the state of built-ins, that some code looks at and alters."""

    observed: frozenset[str] = frozenset()
    changed: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.observed or self.changed)

    def __or__(self, other: "SharedState") -> "SharedState":
        return SharedState(self.observed | other.observed, self.changed | other.changed)

    def interferes_with(self, other: "SharedState") -> bool:
        """Whether the order of the two can be seen."""
        return bool(self.changed & (other.observed | other.changed) or other.changed & self.observed)


@dataclass(frozen=True)
class Rule:
    """One statement of an action. Reads and writes are the statement's own nodes, so they have positions."""

    statement: Statement
    place: int  # the number of body symbols to its left
    reads: tuple[Source, ...]  # without constants, and without what it has surely written itself by then
    writes: tuple[Target, ...]
    always_writes: frozenset[Target]
    calls: tuple[Call, ...]
    steps: tuple[GuardedStatement, ...]
    state: SharedState

    @property
    def attributes(self) -> tuple[Attribute, ...]:
        """The attributes among its writes."""
        return tuple(target for target in self.writes if isinstance(target, Attribute))

    def overwrites(self, target: Target) -> bool:
        """Whether it takes no account of an earlier value. A rule that reads that, or may leave it, is an update."""
        return target in self.always_writes and target not in self.reads

    @property
    def is_effect(self) -> bool:
        """Any output, and any use of a global, the symbol table, a new name or the instruction counter."""
        return bool(self.state)


@once_per_scheme
def rules_of(scheme: Scheme) -> tuple[tuple[Rule, ...], ...]:
    """Each production's rules in written order."""
    return tuple(tuple(_rule(access, place, scheme) for place, access in accesses) for accesses in accesses_of(scheme))


def writers_in(rules: Iterable[Rule]) -> dict[Source, list[Rule]]:
    """The rules that may assign each target, in order."""
    writers: dict[Source, list[Rule]] = {}
    for rule in rules:
        for target in rule.writes:
            writers.setdefault(target, []).append(rule)
    return writers


def rule_of(statement: Statement, scheme: Scheme, place: int = 0) -> Rule:
    """Any one statement as a rule, its words read as in the scheme."""
    return _rule(access_of(statement), place, scheme)


def _rule(access: ReadsAndWrites, place: int, scheme: Scheme) -> Rule:
    names, defined = names_of(scheme), _states_of_functions(scheme)
    reads = tuple(read for read in access.reads if not (isinstance(read, Name) and read.word in names.constants))
    state = SharedState(_words(reads) & names.globals, _words(access.writes) & names.globals)
    for call in access.calls:
        state |= _state_of_call(call.function, defined)
    performed = {step.statement.call.function for step in access.steps if isinstance(step.statement, Perform)}
    if any(BUILTINS[name].prints for name in performed & BUILTINS.keys() if name not in defined):
        state |= SharedState(changed=frozenset({OUTPUT}))
    return Rule(access.statement, place, reads, access.writes, access.always_writes, access.calls, access.steps, state)


def _words(parts: Iterable[Source]) -> frozenset[str]:
    return frozenset(part.word for part in parts if isinstance(part, Name))


def _state_of_call(function: str, defined: Mapping[str, SharedState]) -> SharedState:
    if function in defined:
        return defined[function]
    builtin = BUILTINS.get(function)
    return SharedState(frozenset(builtin.reads), frozenset(builtin.changes)) if builtin else SharedState()


@once_per_scheme
def _states_of_functions(scheme: Scheme) -> Mapping[str, SharedState]:
    """What each `def` uses, through the functions that it calls too."""
    shared = names_of(scheme).globals
    states = {function.name: SharedState(shared & free_words(function)) for function in scheme.functions}
    calls = [
        (function.name, part.function)
        for function in scheme.functions
        for part in walk(function.body)
        if isinstance(part, Call)
    ]
    before: dict[str, SharedState] = {}
    while states != before:
        before = dict(states)
        for caller, called in calls:
            states[caller] |= _state_of_call(called, states)
    return states
