"""Compiles a scheme once, and translates inputs with it."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import cached_property

from grader.analysis.names import uses_stack
from grader.analysis.order.places import moved_effects
from grader.builtins.output import ErrorCalled
from grader.diagnostics import Diagnostic, Unusable, error, warning
from grader.evaluation.actions.frames import Record
from grader.evaluation.actions.machine import Machine
from grader.evaluation.actions.observer import Observer
from grader.evaluation.forest_walk import ForestWalk
from grader.evaluation.methods.base import ParsingMethod, TreeMethod
from grader.evaluation.methods.descent import Descent
from grader.evaluation.methods.ll import PredictiveStack
from grader.evaluation.methods.lr import ShiftReduce
from grader.evaluation.methods.passes import Passes
from grader.evaluation.methods.tree import OnTree
from grader.evaluation.run import Annotated, Run, Status
from grader.grammar.derive import spell
from grader.grammar.lexer import lexer_for
from grader.grammar.parser import GaveUp, Rejected, parser_for
from grader.grammar.sets import END
from grader.grammar.tree import Node, Token, preorder
from grader.messages import message
from grader.notation.printer import show_statement
from grader.notation.scheme import Form, Scheme
from grader.values.limits import Budget, Fault, Limit, Limits, Refusal, Rounding
from grader.values.numbers import Number, spelt_number
from grader.values.printing import text_of

METHODS: Mapping[str, Callable[[Scheme], TreeMethod | ParsingMethod]] = {
    "tree": OnTree,
    "passes": Passes,
    "descent": Descent,
    "ll": PredictiveStack,
    "lr": ShiftReduce,
}
LONG_INPUT = 2_000
FOREST_STEPS = 2_000  # beside those for each token
MOST_TREES = 64  # where they must be run one by one


class Translator:
    """Raises Unusable if the method cannot run the scheme. A run never raises, and runs share nothing."""

    def __init__(
        self,
        scheme: Scheme,
        method: str = "tree",
        inherit: Mapping[str, str] = {},
        limits: Limits = Limits(),  # noqa: B008 - it is frozen
        rounding: Rounding | None = None,
    ) -> None:
        """Every number computed or read passes through `rounding`, if given, to foresee a program's floating point."""
        if method not in METHODS:
            raise Unusable(error("method", message("evaluation.no-such-method", method=method, known=tuple(METHODS))))
        self.scheme, self.method = scheme, method
        self._limits, self._rounding = limits, rounding
        self._inherit = inherit
        self._inherited: Record = {name: inherited_value(text, limits) for name, text in inherit.items()}
        self._method = METHODS[method](scheme)
        self._parser = parser_for(scheme.grammar)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """Where this method may not give what `tree` gives."""
        scheme = self.scheme
        if isinstance(self._method, TreeMethod) or scheme.form is Form.SCHEME or uses_stack(scheme):
            return ()
        found = []
        for index, statement, symbol in moved_effects(scheme):
            rule = show_statement(statement, scheme.alternatives[index], scheme)
            said = message("evaluation.moved-effect", method=self.method, rule=rule, symbol=symbol.name)
            found.append(warning("effect-order", said, statement.span))
        return tuple(found)

    def run(self, text: str, *, trace: bool = False, annotate: bool = False) -> Run:
        with _pause_for(text):
            return self._run(text, trace, annotate)

    def run_tree(self, tree: Node, text: str | None = None, *, trace: bool = False, annotate: bool = False) -> Run:
        """For a tree of this scheme's grammar. Giving its text saves spelling it out."""
        if text is None:
            text = spell(self.scheme.grammar, [token.text for token in _leaves(tree)])
        if isinstance(self._method, TreeMethod):
            with _pause_for(text):
                return self._on_tree(self._method, tree, text, trace, annotate)
        with _pause_for(text):
            run = self._while_parsing(self._method, [*_leaves(tree), Token(END, "", len(text))], text, trace)
        return (
            replace(run, annotated=self._tree_translator.run_tree(tree, text, annotate=True).annotated)
            if annotate
            else run
        )

    def run_other_trees(self, text: str) -> Iterator[Run]:
        """As `run_every_tree`, after one tree that is quickly found. Trees that differ mostly show it there."""
        if two := self._parser.two_trees(text):
            yield self.run_tree(two[1], text)
        yield from self.run_every_tree(text)

    def run_every_tree(self, text: str) -> list[Run]:
        """For a sentence: the runs on all its trees, though one may stand for many that end alike.

        Raises OverBudget if there are too many to tell.
        """
        forest = self._parser.forest(text, FOREST_STEPS)
        plans = self._method.plans if isinstance(self._method, OnTree) else None
        if plans is None:
            return [self.run_tree(tree, text) for tree in forest.trees(MOST_TREES)]
        walk = ForestWalk(self.scheme, plans, forest, self._machine(text))
        runs = []
        for ending, machine in walk.endings(self._inherited):
            try:
                runs.append(
                    _stopped(text, ending, machine) if isinstance(ending, Fault) else _finished(text, ending, machine)
                )
            except Fault as fault:
                runs.append(_stopped(text, fault, machine))
        return runs

    def _run(self, text: str, trace: bool, annotate: bool) -> Run:
        try:
            if isinstance(self._method, TreeMethod):
                parse = self._parser.parse(text)
                run = self._on_tree(self._method, parse.tree, text, trace, annotate)
                return replace(run, ambiguous=True) if parse.ambiguous else run
            run = self._while_parsing(self._method, lexer_for(self.scheme.grammar).scan(text), text, trace)
        except Rejected as rejection:
            return _rejected(text, rejection)
        return replace(run, annotated=self._tree_translator.run(text, annotate=True).annotated) if annotate else run

    @cached_property
    def _tree_translator(self) -> "Translator":
        """Annotates for the methods that build no tree."""
        return Translator(self.scheme, "tree", self._inherit, self._limits, self._rounding)

    def _on_tree(self, method: TreeMethod, tree: Node, text: str, trace: bool, annotate: bool) -> Run:
        machine, record = self._machine(text), dict(self._inherited)
        if trace or annotate:
            machine.observer = Observer()
            for name, value in record.items():
                machine.observer.inherit(tree, name, value)
        try:
            method.evaluate(tree, record, machine)
            run = _finished(text, record, machine)
        except Fault as fault:
            run = _stopped(text, fault, machine)
        if machine.observer is None:
            return run
        annotated = Annotated(self.scheme, tree, tuple(machine.observer.order), tuple(machine.observer.pass_ends))
        return replace(run, annotated=annotated if annotate else None, trace=method.trace(annotated) if trace else None)

    def _while_parsing(self, method: ParsingMethod, tokens: Sequence[Token], text: str, trace: bool) -> Run:
        machine, record = self._machine(text), dict(self._inherited)
        table = method.new_table() if trace else None
        try:
            method.translate(tokens, record, machine, table)
            run = _finished(text, record, machine)
        except Fault as fault:
            # An action may fail before the parser comes to a syntax error; the input is no sentence all the same.
            run = self._if_no_sentence(text) or _stopped(text, fault, machine)
        except Rejected as rejection:
            run = self._if_no_sentence(text) or _rejected(text, rejection)
        return replace(run, trace=table.finish()) if table else run

    def _if_no_sentence(self, text: str) -> Run | None:
        try:
            self._parser.parse(text)
        except Rejected as rejection:
            return _rejected(text, rejection)
        return None

    def _machine(self, text: str) -> Machine:
        machine = Machine(self._limits, len(text))
        machine.rounding = self._rounding
        return machine


def _finished(text: str, record: Record, machine: Machine) -> Run:
    attributes = {name: text_of(value, machine) for name, value in record.items()}
    return Run(
        text,
        Status.OK,
        machine.output_text(),
        attributes,
        generated_names=tuple(machine.names),
        largest_integer=machine.largest_integer,
    )


def _stopped(text: str, fault: Fault, machine: Machine) -> Run:
    if isinstance(fault, Refusal):
        return Run(text, Status.REJECTED, problem=fault.diagnostic(), largest_integer=machine.largest_integer)
    return Run(
        text,
        Status.ERROR,
        machine.output_text(),
        problem=fault.diagnostic(),
        limit=fault.limit,
        error_text=fault.text if isinstance(fault, ErrorCalled) else None,
        generated_names=tuple(machine.names),
        largest_integer=machine.largest_integer,
    )


def _rejected(text: str, rejection: Rejected) -> Run:
    if isinstance(rejection, GaveUp):
        return Run(text, Status.ERROR, problem=error("step-limit", rejection.message), limit=Limit.STEPS)
    return Run(text, Status.REJECTED, problem=error("syntax-error", rejection.message))


def inherited_value(text: str, limits: Limits) -> bool | Number | str:
    try:
        number = spelt_number(text.strip(), Budget(limits))
    except Fault as fault:
        raise Unusable(fault.diagnostic()) from None
    return {"true": True, "false": False}.get(text, text) if number is None else number


def _leaves(tree: Node) -> list[Token]:
    return [leaf for leaf in preorder(tree) if isinstance(leaf, Token)]


def _pause_for(text: str) -> AbstractContextManager[None]:
    """A long run makes many objects and no cycles, so the garbage collector's sweeps would only make it superlinear."""
    return collector_paused() if len(text) >= LONG_INPUT and gc.isenabled() else nullcontext()


@contextmanager
def collector_paused() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
