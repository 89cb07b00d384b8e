"""Statements compiled to closures."""

from collections.abc import Sequence

from grader.evaluation.actions.assignments import bare_production
from grader.evaluation.actions.expressions import Expressions, Functions
from grader.evaluation.actions.frames import LOCALS, MACHINE, Execute, Frame
from grader.evaluation.actions.scopes import ProductionScope
from grader.messages import message
from grader.notation.actions import Assign, Condition, Expression, If, Perform, Statement
from grader.notation.printer import show_expression, show_statement
from grader.values.limits import Fault, Refusal
from grader.values.operators import is_true
from grader.values.printing import clip


class Statements:
    """Compiles the statements of one action."""

    def __init__(self, scope: ProductionScope, functions: Functions) -> None:
        self._scope = scope
        self._expressions = Expressions(scope, functions)

    def block(
        self, statements: Sequence[Statement], tests: tuple[Expression, ...] = (), written: Sequence[Statement] = ()
    ) -> Execute:
        """`tests` are those of the `if` statements round these, which they depend on too.

        `written` has the statements as messages should show them, where their locals were renamed.
        """
        steps = [
            (statement, shown, self._compile(statement, tests))
            for statement, shown in zip(statements, written or statements, strict=True)
        ]
        alternative = self._scope.alternative

        def execute(frame: Frame) -> None:
            observer = frame[MACHINE].observer
            for statement, shown, step in steps:
                try:
                    step(frame)
                except Fault as fault:
                    self._locate(fault, shown)
                    raise
                if observer and not isinstance(statement, If):
                    observer.ran(frame, alternative, statement, tests, shown)

        return execute

    def decision(self, statement: If, key: str, shown: Statement) -> Execute:
        """Only the test of an `if`, its outcome kept among the locals under the key."""
        test = self._expressions.compile(statement.test)

        def decide(frame: Frame) -> None:
            try:
                frame[LOCALS][key] = is_true(test(frame))
            except Fault as fault:
                self._locate(fault, shown)
                raise

        return decide

    def _compile(self, statement: Statement, tests: tuple[Expression, ...]) -> Execute:
        match statement:
            case Assign():
                return self._assign(statement)
            case Perform():
                return self._expressions.call_statement(statement.call)
            case If():
                test, inner = self._expressions.compile(statement.test), (*tests, statement.test)
                then, otherwise = self.block(statement.then, inner), self.block(statement.otherwise, inner)
                return lambda frame: then(frame) if is_true(test(frame)) else otherwise(frame)
            case Condition():
                return self._condition(statement)

    def _assign(self, statement: Assign) -> Execute:
        evaluate = self._expressions.compile(statement.value)
        stores = [self._scope.writer(target) for target in statement.targets]
        if len(stores) == 1:
            only = stores[0]
            return lambda frame: only(frame, evaluate(frame))

        def assign_all(frame: Frame) -> None:
            value = evaluate(frame)
            for store in stores:
                store(frame, value)

        return assign_all

    def _condition(self, statement: Condition) -> Execute:
        test = self._expressions.compile(statement.test)

        def check(frame: Frame) -> None:
            if not is_true(test(frame)):
                shown = clip(show_expression(statement.test, self._scope.alternative, self._scope.scheme))
                raise Refusal("condition-false", message("evaluation.condition-false", condition=shown))

        return check

    def _locate(self, fault: Fault, statement: Statement) -> None:
        if fault.located:
            return
        alternative, scheme = self._scope.alternative, self._scope.scheme
        rule, production = clip(show_statement(statement, alternative, scheme)), bare_production(alternative, scheme)
        fault.locate(
            statement.span or alternative.span, message("evaluation.in-rule", rule=rule, production=production)
        )
