"""Runs a scheme on a small tree with one production's rules swapped, and compiles only what is new.

A definition's attributes are computed on demand, so no edit needs the dependencies analysed again. That may differ
from grading in a rare order of effects, which is why nothing is called a repair before it has been graded.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from grader.analysis.access import assigned_in
from grader.analysis.attributes import is_list_attribute
from grader.analysis.names import names_of
from grader.evaluation.actions.expressions import Expressions, Functions, Reference, constant
from grader.evaluation.actions.frames import LOCALS, MACHINE, NODE, Evaluate, Execute, Frame, token_attribute
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.scopes import FunctionScope
from grader.evaluation.translator import inherited_value
from grader.exercise.model import Exercise
from grader.grammar.tree import Node, Token
from grader.notation.actions import HEAD, Assign, Attribute, If, Lexeme, Name, Perform, Statement, Target
from grader.notation.scheme import Form, Item, Scheme, Symbol
from grader.repair.examiner import TRYOUT_LIMITS, Reply
from grader.suite.reference.oracle import OUTPUT
from grader.values.limits import Fault
from grader.values.model import Items, Value
from grader.values.operators import is_true
from grader.values.printing import text_of

DEEPEST_DEMAND = 60  # well within Python's own depth, which would not be the same for every caller

Key = tuple[int | None, str]  # an attribute's position and name; None and the word for a variable


class Stuck(Exception):
    """A value is missing."""


class Refused(Exception):
    """A `condition:` is false."""


class Program(NamedTuple):
    steps: tuple[Execute | int, ...]  # a rule, or the position of a nonterminal to visit
    nonterminals: tuple[int, ...]
    writers: dict[Key, list[Execute]]


@dataclass(slots=True)
class Use:
    """What a frame holds in place of its node."""

    program: Program
    parent: Frame | None
    position: int
    children: dict[int, Frame] = field(default_factory=dict)
    begun: set[Execute] = field(default_factory=set)


class QuickRunner:
    def __init__(self, scheme: Scheme, exercise: Exercise) -> None:
        self._scheme, self._result = scheme, exercise.settings.result
        self._given = {name: inherited_value(text, TRYOUT_LIMITS) for name, text in exercise.settings.inherit.items()}
        self.globals = names_of(scheme).globals
        self.on_demand = scheme.form is Form.DEFINITION
        functions = (*exercise.reference.functions, *scheme.functions)
        self.functions = Functions(functions, lambda function: FunctionScope(function, self.globals))
        self._compiled: dict[tuple[int, int, int], tuple[Execute, list[Key]]] = {}
        self._programs: dict[int, Program] = {}
        self._depth = 0

    def program(self, index: int, items: Sequence[Item]) -> Program:
        own = self._scheme.alternatives[index].flat
        steps: list[Execute | int] = []
        writers: dict[Key, list[Execute]] = {}
        place = 0
        for item in items:
            if isinstance(item, Symbol):
                place += 1
                steps += [place] if self._scheme.grammar.is_nonterminal(item.name) else []
                continue
            if (compiled := self._compiled.get((index, id(item), place))) is None:
                targets = (
                    item.targets if isinstance(item, Assign) else assigned_in([item]) if isinstance(item, If) else ()
                )
                compiled = _Rules(self, len(items) if self.on_demand else place).compile(item), list(map(_key, targets))
                if any(item is each for each in own):  # which outlives this runner, so that its id stays its own
                    self._compiled[index, id(item), place] = compiled
            steps.append(compiled[0])
            for key in compiled[1]:
                writers.setdefault(key, []).append(compiled[0])
        return Program(tuple(steps), tuple(step for step in steps if isinstance(step, int)), writers)

    def run(self, tree: Node, length: int, swapped: dict[int, Program]) -> Reply:
        machine, record = Machine(TRYOUT_LIMITS, length), dict[str, Value](self._given)
        allowed, self._depth = machine.steps, 0
        try:
            self._visit(self._frame(tree, record, machine, swapped, None, HEAD), machine)
            return Reply(self._answer(record, machine), False, allowed - machine.steps)
        except Refused:
            return Reply(None, False, allowed - machine.steps)
        except Stuck:
            return Reply(None, True, allowed - machine.steps)
        except Fault as fault:
            return Reply(None, fault.code != "error-called", allowed - machine.steps)

    def demand(self, frame: Frame, position: int | None, name: str) -> None:
        """Runs the rules for the attribute or variable, in this production or in the neighbour that has them."""
        use: Use = frame[NODE]
        rules = use.program.writers.get((position, name))
        if rules is None and position is not None:
            neighbour = use.parent if position == HEAD else use.children[position]
            if neighbour is None:
                return
            frame, key = neighbour, (use.position if position == HEAD else HEAD, name)
            use = frame[NODE]
            rules = use.program.writers.get(key)
        self._depth += 1
        for rule in rules or () if self._depth < DEEPEST_DEMAND else ():
            if rule not in use.begun:
                use.begun.add(rule)
                rule(frame)
                frame[MACHINE].steps -= 1
        self._depth -= 1

    def _frame(
        self, node: Any, record: object, machine: Machine, swapped: dict[int, Program], parent: Frame | None, at: int
    ) -> Frame:
        index = node.production
        if (program := swapped.get(index) or self._programs.get(index)) is None:
            program = self._programs[index] = self.program(index, self._scheme.alternatives[index].flat)
        use = Use(program, parent, at)
        frame: Frame = [record, *node.children, use, {}, machine]
        for position in program.nonterminals:
            child, frame[position] = frame[position], {}
            use.children[position] = self._frame(child, frame[position], machine, swapped, frame, position)
        return frame

    def _visit(self, frame: Frame, machine: Machine) -> None:
        use: Use = frame[NODE]
        for step in use.program.steps:
            if isinstance(step, int):
                self._visit(use.children[step], machine)
            elif step not in use.begun:
                use.begun.add(step)
                step(frame)
                machine.steps -= 1

    def _answer(self, record: dict[str, Value], machine: Machine) -> str:
        """Where grading would find it, as far as one run can tell."""
        if self._result != OUTPUT and self._result in record:
            return text_of(record[self._result], machine)
        own = [value for name, value in record.items() if name not in self._given]
        return "\n".join(machine.lines) if machine.lines or len(own) != 1 else text_of(own[0], machine)


def _key(target: Target) -> Key:
    return (target.position, target.name) if isinstance(target, Attribute) else (None, getattr(target, "word", ""))


class _Rules:
    """Compiles a rule that has `place` symbols to its left. It explains no fault, since most edits have one."""

    def __init__(self, runner: QuickRunner, place: int) -> None:
        self._runner, self._place = runner, place
        self._expressions = Expressions(self, runner.functions)

    def compile(self, statement: Statement) -> Execute:
        if isinstance(statement, Perform):
            return self._expressions.call_statement(statement.call)
        if isinstance(statement, Assign):
            value, stores = self._expressions.compile(statement.value), list(map(self._writer, statement.targets))

            def assign(frame: Frame) -> None:
                computed = value(frame)
                for store in stores:
                    store(frame, computed)

            return assign
        test = self._expressions.compile(statement.test)
        branches = (statement.otherwise, statement.then) if isinstance(statement, If) else None
        otherwise, then = [list(map(self.compile, each)) for each in branches] if branches else [[_refuse], []]

        def choose(frame: Frame) -> None:
            for step in then if is_true(test(frame)) else otherwise:
                step(frame)

        return choose

    def reader(self, reference: Reference) -> Evaluate:
        if isinstance(reference, Name):
            return self._variable(reference.word)
        if not isinstance(reference, Attribute | Lexeme):
            return _stick
        runner, is_to_come = self._runner, reference.position > self._place
        key = position, name = reference.position, getattr(reference, "name", "lexeme")

        def read(frame: Frame) -> Value:
            owner = frame[position]
            if isinstance(owner, Token):
                value: Value | None = frame[LOCALS].get(key)
                if value is None and not is_to_come:
                    return token_attribute(owner, name, frame[MACHINE])
            else:
                if name not in owner and runner.on_demand:
                    runner.demand(frame, position, name)
                value = owner.get(name)
            return (Items([]) if is_list_attribute(name) else _stick(frame)) if value is None else value

        return read

    def _variable(self, word: str) -> Evaluate:
        runner = self._runner
        if word in runner.globals:
            return lambda frame: frame[MACHINE].globals.get(word, 0)

        def read(frame: Frame) -> Value:
            if word not in frame[LOCALS] and runner.on_demand:
                runner.demand(frame, None, word)
            value: Value | None = frame[LOCALS].get(word)
            return frame[MACHINE].globals.get(word, constant(word)) if value is None else value

        return read

    def _writer(self, target: Target) -> Callable[[Frame, Value], object]:
        key = position, name = _key(target)

        def store_attribute(frame: Frame, value: Value) -> None:
            if isinstance(owner := frame[position or HEAD], Token):
                frame[LOCALS][key] = value
            else:
                owner[name] = value

        def store_variable(frame: Frame, value: Value) -> None:
            """An edit may have made it a global."""
            frame[LOCALS][name] = frame[MACHINE].globals[name] = value

        return store_attribute if position is not None else store_variable if name else lambda frame, _: _stick(frame)


def _stick(frame: Frame) -> Value:
    raise Stuck


def _refuse(frame: Frame) -> None:
    raise Refused
