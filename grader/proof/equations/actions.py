"""Runs actions on terms in place of values. It follows grader/evaluation/actions, and gives up where it cannot."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

from grader.analysis.names import names_of
from grader.builtins.registry import BUILTINS
from grader.builtins.state import LABELS, SYMBOLS, TEMPORARIES
from grader.evaluation.actions.expressions import Reference, as_choice
from grader.notation import actions as ast
from grader.notation.scheme import Scheme
from grader.proof.equations.model import PRINTED
from grader.proof.equations.operations import entry, operate, truth
from grader.proof.terms import numbers, sorts, structures
from grader.proof.terms.logic import CHOICE, both, choice, either, given, negation
from grader.proof.terms.model import FALSE, NEVER, ONE, TRUE, ZERO, Term, constant
from grader.proof.terms.shown import Spacing, letters, line, row, shown, tally
from grader.proof.unproved import Unproved, Work

DEEPEST_CALL = 8
Store = dict[Hashable, Term | None]  # None for what only some paths have assigned


@dataclass(frozen=True)
class Printing:
    """How printed lines add up."""

    spacing: Spacing
    in_any_order: bool = False

    @property
    def nothing(self) -> Term:
        return ZERO if self.in_any_order else letters(self.spacing, "")

    def of(self, text: Term) -> Term:
        return tally(row(self.spacing, " ", text, " ")) if self.in_any_order else row(self.spacing, text, "\n")

    def then(self, first: Term, second: Term) -> Term:
        if NEVER in (first, second):
            return NEVER
        return numbers.add(first, second) if self.in_any_order else row(self.spacing, first, second)


class Actions(ABC):
    """The actions of one production. `store` has the attributes, locals, globals and state that they have set."""

    def __init__(self, scheme: Scheme, printing: Printing, work: Work, *, stops_at_rejection: bool) -> None:
        self.scheme, self.printing, self._work = scheme, printing, work
        self._stops_at_rejection = stops_at_rejection  # whether what is written after a rejection surely runs after it
        self._functions = {function.name: function for function in scheme.functions}
        self.store: Store = {PRINTED: printing.nothing}
        self.failures: list[Term] = []
        self.rejects = FALSE
        self._path, self._depth = TRUE, 0

    @abstractmethod
    def read(self, reference: Reference) -> Term:
        """An attribute, a token or a field of the stack."""

    @abstractmethod
    def write(self, target: ast.Target, value: Term) -> None: ...

    def stored(self, key: Hashable) -> Term:
        if (value := self.store.get(key)) is None:
            raise Unproved(f"{key} may have no value")
        return value

    def run(self, statements: Iterable[ast.Statement]) -> None:
        for statement in statements:
            match statement:
                case ast.Assign(targets, expression):
                    value = self.value(expression)
                    for target in targets:
                        if isinstance(target, ast.Name):
                            self.store[target.word] = value
                        else:
                            self.write(target, value)
                case ast.Perform(call):
                    self._call(call, None, as_statement=True)
                case ast.If():
                    self._if(statement)
                case ast.Condition(test):
                    self._reject(negation(truth(self.value(test))))

    def _if(self, statement: ast.If) -> None:
        test = truth(self.value(statement.test))
        self.branch(test, lambda: self.run(statement.then), lambda: self.run(statement.otherwise))

    def branch(self, test: Term, then: Callable[[], Term | None], otherwise: Callable[[], Term | None]) -> Term:
        """Runs both, and joins what they leave."""
        before, path, ends = self.store, self._path, []
        for holds, run in (test, then), (negation(test), otherwise):
            self.store = {**before, PRINTED: self.printing.nothing}
            self._path = path if test is NEVER else both(path, holds)
            value = (run() or ZERO) if self._path is not FALSE else NEVER
            is_over = self._stops_at_rejection and both(self._path, negation(self.rejects)) is FALSE
            ends.append((value, self.store, is_over or self._path is FALSE))
        (one, first, first_is_over), (other, second, second_is_over) = ends
        self.store, self._path = {}, path
        for key in {**first, **second}:
            left, right = first.get(key), second.get(key)
            if left and right:
                self.store[key] = choice(test, left, right)
            else:
                self.store[key] = right if first_is_over else left if second_is_over else None
        self.store[PRINTED] = self.printing.then(before[PRINTED] or NEVER, self.stored(PRINTED))
        return choice(test, one, other)

    def value(self, expression: ast.Expression, parameters: Mapping[str, Term] | None = None) -> Term:
        term = self._value(expression, parameters)
        # Inside `if lookup(x) != nil`, the lookup is not nil.
        while term.operator is CHOICE and self._path is not TRUE:
            test, then, otherwise = term.arguments
            if FALSE not in (if_so := given(self._path, test, True), given(self._path, test, False)):
                break
            term = otherwise if if_so is FALSE else then
        self._work.spend(term.size)
        return term

    def _value(self, expression: ast.Expression, parameters: Mapping[str, Term] | None) -> Term:
        if chosen := as_choice(expression):
            test = truth(self.value(chosen.test, parameters))
            then, otherwise = chosen.then, chosen.otherwise
            return self.branch(test, lambda: self.value(then, parameters), lambda: self.value(otherwise, parameters))
        match expression:
            case ast.Number(fixed) | ast.Text(fixed) | ast.Boolean(fixed):
                return constant(fixed)
            case ast.Name(word):
                return self._word(word, parameters)
            case ast.Attribute() | ast.Lexeme() | ast.StackField() if parameters is None:
                return self.read(expression)
            case ast.Unary("not", operand):
                return negation(truth(self.value(operand, parameters)))
            case ast.Unary(_, operand):
                return self._operate("negate", (operand,), parameters)
            case ast.Binary(operator, left, right):
                return self._operate(operator, (left, right), parameters)
            case ast.Index(container, key):
                return self._operate("index", (container, key), parameters)
            case ast.ListOf(items):
                return self._operate("makelist", items, parameters)
            case ast.EmptyMap():
                return structures.EMPTY_MAP
            case ast.Call():
                return self._call(expression, parameters, as_statement=False)
        raise Unproved("a name that means nothing there")

    def _word(self, word: str, parameters: Mapping[str, Term] | None) -> Term:
        if parameters and word in parameters:
            return parameters[word]
        if word not in names_of(self.scheme).constants:
            return self.stored(word if parameters is None or word in names_of(self.scheme).globals else None)
        return structures.call("label word", (), sorts.EDGED) if word == "label" else constant(word)

    def _operate(self, name: str, operands: Iterable[ast.Expression], parameters: Mapping[str, Term] | None) -> Term:
        value, fails = operate(name, tuple(self.value(operand, parameters) for operand in operands))
        reached = both(self._path, negation(self.rejects)) if self._stops_at_rejection else self._path
        if (failure := both(reached, fails)) is not FALSE:
            self.failures.append(failure)
        return value

    def _reject(self, test: Term) -> None:
        if test is not NEVER:
            self.rejects = either(self.rejects, both(self._path, test))

    def _call(self, call: ast.Call, parameters: Mapping[str, Term] | None, *, as_statement: bool) -> Term:
        name, builtin = call.function, BUILTINS.get(call.function)
        if builtin and name not in self._functions:
            if not builtin.takes(len(call.arguments)):
                raise Unproved("wrong arguments")
            if not (builtin.reads or builtin.changes or (as_statement and builtin.perform)):
                return self._operate(name, call.arguments, parameters)
        arguments = tuple(self.value(argument, parameters) for argument in call.arguments)
        if NEVER in arguments:
            return NEVER
        if name in self._functions:
            return self._call_defined(name, arguments)
        return self._effect(name, arguments) if builtin else structures.tree(name, *arguments)

    def _call_defined(self, name: str, arguments: tuple[Term, ...]) -> Term:
        function = self._functions[name]
        if len(arguments) != len(function.parameters) or self._depth >= DEEPEST_CALL:
            raise Unproved("a recursive function, or wrong arguments")
        self._depth += 1
        value = self.value(function.body, dict(reversed(list(zip(function.parameters, arguments, strict=True)))))
        self._depth -= 1
        return value

    def _effect(self, name: str, arguments: tuple[Term, ...]) -> Term:
        spacing = self.printing.spacing
        match name, arguments:
            case (("print" | "gen"), _):
                return self._print(line(spacing, *arguments))
            case "label", (label,):
                return self._print(row(spacing, shown(spacing, label), ":"))
            case "error", _:
                self._reject(TRUE)
                return NEVER
            case "addtype", (key, kind, *_):
                self._enter(key, kind)
                return self._print(line(spacing, key, constant(":"), kind))
            case ("enter", (_, key, kind, _)) | ("enter", (key, kind, *_)) | ("enter", (key as kind,)):
                return self._enter(key, kind)
            case "lookup", (*_, key):
                table = self.stored(SYMBOLS)
                return NEVER if table is NEVER else entry(table, key, constant("nil"))
            case (("newtemp" | "newlabel"), _):
                counter, prefix = (TEMPORARIES, "t") if name == "newtemp" else (LABELS, "L")
                self.store[counter] = count = operate("+", (self.stored(counter), ONE))[0]
                return NEVER if count is NEVER else structures.call("new name", (constant(prefix), count), sorts.EDGED)
        raise Unproved(f"nothing is known of {name}")

    def _print(self, text: Term) -> Term:
        self.store[PRINTED] = self.printing.then(self.stored(PRINTED), self.printing.of(text))
        return constant("")

    def _enter(self, key: Term, kind: Term) -> Term:
        self.store[SYMBOLS] = operate("put", (self.stored(SYMBOLS), key, kind))[0]
        return key
