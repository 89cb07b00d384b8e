"""Runs a scheme on all the trees of an input at once, by dynamic programming.

A walk enters a phrase with its inherited attributes and the state of the run, and leaves it with its synthesized
attributes and another state. Only the distinct ways to leave are kept. Where the trees agree there are few, so the work
is cubic in the input, though the number of trees is exponential.
"""

from collections.abc import Sequence
from typing import NamedTuple

from grader.analysis.rules import rules_of
from grader.evaluation.actions.compiler import Plan
from grader.evaluation.actions.frames import Execute, Frame, Record
from grader.evaluation.actions.machine import Machine
from grader.grammar.budget import OverBudget
from grader.grammar.general import Forest, Phrase
from grader.grammar.tree import Token
from grader.notation.scheme import Scheme
from grader.values.identity import identity_of
from grader.values.limits import Fault

MOST_STEPS = 24_000  # counted as in a run; enough for some 25 operands of one ambiguous operator
STEPS_A_SAVE = 3
DEEPEST = 250  # it recurses, with two calls a level

Identity = tuple[object, ...]


class _State(NamedTuple):
    """What the effects have done so far. Its machine is never changed."""

    machine: Machine
    identity: Identity


class ForestWalk:
    def __init__(self, scheme: Scheme, plans: Sequence[Plan], forest: Forest, machine: Machine) -> None:
        self._plans, self._forest, self._machine = plans, forest, machine
        machine.steps = MOST_STEPS
        self._has_effects = any(rule.is_effect for rules in rules_of(scheme) for rule in rules)
        self._exits: dict[Identity, dict[Identity, tuple[Record, _State]]] = {}  # by the way of entering
        self._faults: dict[str, Fault] = {}  # the first of each kind
        self._done: dict[Identity, bool] = {}  # the entries met in this round
        self._found = 0
        self._is_cyclic = False

    def endings(self, inherited: Record) -> list[tuple[Record | Fault, Machine]]:
        """Each distinct record of the root, and each kind of fault that stops some tree. Raises OverBudget."""
        try:
            start = self._saved()
            # A phrase may derive itself, as with `S -> S S | ε`. Then the rounds go on until nothing is new.
            while True:
                known, self._done = self._found, {}
                exits = self._walk(self._forest.root, inherited, start, 0)
                if not self._is_cyclic or self._found == known:
                    break
        except Fault:
            raise OverBudget from None
        for _, state in exits:
            state.machine.largest_integer = self._machine.largest_integer
        stopped = [(fault, self._machine) for fault in self._faults.values()]
        return [*stopped, *((record, state.machine) for record, state in exits)]

    def _walk(self, phrase: Phrase, inherited: Record, state: _State, depth: int) -> list[tuple[Record, _State]]:
        entry = (phrase, identity_of(inherited, self._machine) if inherited else (), state.identity)
        if entry in self._done:
            self._is_cyclic |= not self._done[entry]
            return list(self._exits[entry].values())
        if depth > DEEPEST:
            raise OverBudget
        self._done[entry] = False
        exits = self._exits.setdefault(entry, {})
        for production, parts in self._forest.derivations(phrase):
            for frame, after in self._follow(self._plans[production], parts, inherited, state, depth):
                identity = (identity_of(frame[0], self._machine), after.identity)
                if identity not in exits:
                    exits[identity] = frame[0], after
                    self._found += 1
        self._done[entry] = True
        return list(exits.values())

    def _follow(
        self, plan: Plan, parts: Sequence[Phrase | Token], inherited: Record, state: _State, depth: int
    ) -> list[tuple[Frame, _State]]:
        """One use of a production. It branches where a child has several exits."""
        self._machine.spend(plan.cost)
        first: Frame = [dict(inherited), *parts, None, {}, self._machine]
        for position in plan.nonterminals:
            first[position] = {}
        branches = [(first, state)]
        for step in plan.steps:
            before, branches = branches, []
            for frame, now in before:
                if not isinstance(step, int):
                    if after := self._after(step, frame, now):
                        branches.append((frame, after))
                    continue
                child = parts[step - 1]
                assert isinstance(child, Phrase)
                exits = self._walk(child, frame[step], now, depth + 1)
                for record, after in exits:
                    own = frame if len(exits) == 1 else self._copy(frame, plan)
                    own[step] = dict(record)
                    branches.append((own, after))
        return branches

    def _copy(self, frame: Frame, plan: Plan) -> Frame:
        self._machine.spend(plan.cost)
        return [dict(part) if isinstance(part, dict) else part for part in frame]

    def _after(self, action: Execute, frame: Frame, state: _State) -> _State | None:
        """None if the action stops the run."""
        if self._has_effects:
            self._machine.take_over(state.machine)
        try:
            action(frame)
        except Fault as fault:
            if self._machine.steps < 0:
                raise
            self._faults.setdefault(fault.code, fault)
            return None
        return self._saved() if self._has_effects else state

    def _saved(self) -> _State:
        machine, saved = self._machine, Machine(self._machine.limits)
        machine.spend(STEPS_A_SAVE + len(machine.lines) // 16)
        saved.take_over(machine)
        variables = identity_of(machine.symbols, machine), identity_of(machine.globals, machine)
        return _State(saved, (machine.written(), variables))
