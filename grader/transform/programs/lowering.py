"""From a scheme to typed operations. Types are inferred by lowering again until no variable's type grows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from grader.analysis.attributes import attributes_of
from grader.analysis.names import names_of
from grader.builtins.entry import Builtin
from grader.builtins.registry import BUILTINS
from grader.builtins.state import OUTPUT
from grader.builtins.typed import (
    BOOLEAN,
    NOTHING,
    NUMBER,
    TEXT,
    VALUE,
    Code,
    Literal,
    Operation,
    ProgramVariable,
    Trait,
    Type,
    apply,
    converted,
    text,
)
from grader.diagnostics import Unusable
from grader.evaluation.actions.expressions import is_test
from grader.grammar.sets import useful_productions
from grader.messages import message
from grader.notation import actions as ast
from grader.notation.scheme import Scheme, Symbol
from grader.notation.vocabulary import NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.transform.programs import operators
from grader.transform.programs.operations import (
    Branch,
    Descend,
    Instruction,
    Match,
    NonterminalFunction,
    Program,
    Store,
    UserFunction,
    within,
)
from grader.transform.programs.scanner import Scanner
from grader.transform.refusal import refusal
from grader.transform.rewriting import Step, Variable, steps_of
from grader.values.numbers import show_number

LARGEST_LITERAL = 2**31 - 1
LARGEST_PLAIN_POWER = 64
# Of the operations that the notation itself has. A built-in states its own.
_TRAITS = {"label_word": Trait.EDGED, "make_list": Trait.LIST, "make_map": Trait.MAP}
_TRAITS |= dict.fromkeys(("join", "plus", "concatenate", "write_piece"), Trait.JOINS)

Key = tuple[str | int, ...]  # whose type it is
Scope = Callable[[Variable], Code]


class Lowering:
    def __init__(self, scheme: Scheme, scanner: Scanner) -> None:
        self._scheme, self._scanner = scheme, scanner
        self._functions = {function.name: function for function in scheme.functions}
        self._types: dict[Key, Type] = defaultdict(lambda: NOTHING)
        self._called: dict[str, None] = {}
        self._globals: dict[str, None] = {}
        self._fractions = self._places = False

    def program(self) -> Program:
        while True:
            before = dict(self._types)
            procedures, definitions = self._procedures(), self._definitions()
            if self._types == before:
                if NOTHING not in before.values():
                    break
                self._types.update({key: VALUE for key, found in before.items() if found is NOTHING})
        wholes = [*(step for each in procedures for body in each.bodies.values() for step in body)]
        wholes_and_values: list[Instruction | Code] = [*wholes, *(each.value for each in definitions)]
        operations = [part for whole in wholes_and_values for part in within(whole) if isinstance(part, Operation)]
        traits = {trait for each in operations for trait in (*each.traits, _TRAITS.get(each.name))}
        features = {
            "fractions": self._fractions or Trait.FRACTION in traits,
            "edges": Trait.EDGED in traits and Trait.JOINS in traits,
            "lists": Trait.LIST in traits,
            "maps": Trait.MAP in traits,
            "patterns": bool(self._scanner.patterns),
            "places": self._places,
            "comments": bool(self._scheme.ignored),
        }
        shared = tuple(self._global(word) for word in self._globals)
        return Program(procedures, definitions, shared, frozenset(name for name in features if features[name]))

    def type_of(self, expression: ast.Expression, production: int) -> Type:
        """Once `program` has run."""
        return self._code(expression, lambda variable: self._read(variable, production)).type

    def _procedures(self) -> tuple[NonterminalFunction, ...]:
        bodies: dict[str, dict[int, tuple[Instruction, ...]]] = {}
        for index in useful_productions(self._scheme.grammar):
            alternative = self._scheme.alternatives[index]
            bodies.setdefault(alternative.head.name, {})[index] = self._block(steps_of(alternative), index)
        return tuple(NonterminalFunction(head, *self._signature(head, ast.HEAD), own) for head, own in bodies.items())

    def _signature(
        self, nonterminal: str, position: int
    ) -> tuple[tuple[ProgramVariable, ...], tuple[ProgramVariable, ...]]:
        def slots(names: Iterable[str]) -> tuple[ProgramVariable, ...]:
            return tuple(ProgramVariable(name, position, self._types["attribute", nonterminal, name]) for name in names)

        own = attributes_of(self._scheme)[nonterminal]
        return slots(own.inherited), slots(own.synthesized)

    def _definitions(self) -> tuple[UserFunction, ...]:
        return tuple(self._definition(name) for name in list(self._called))

    def _definition(self, name: str) -> UserFunction:
        function = self._functions[name]
        own = {word: ProgramVariable(word, None, self._types["parameter", name, word]) for word in function.parameters}

        def scope(variable: Variable) -> Code:
            if not isinstance(variable, ast.Name):
                raise _unsupported(variable)
            return own.get(variable.word) or self._word(variable.word)

        value = self._code(function.body, scope)
        return UserFunction(name, tuple(own.values()), self._flowing(value, ("result", name)))

    def _block(self, steps: Iterable[Step], production: int) -> tuple[Instruction, ...]:
        block, position = list[Instruction](), 0
        for step in steps:
            if not isinstance(step, Symbol):
                block += self._statement(step, production)
            elif self._scheme.grammar.is_nonterminal(step.name):
                position += 1
                block.append(Descend(step.name, position, *self._signature(step.name, position)))
            else:
                position += 1
                block.append(Match(step.name, ProgramVariable("text", position, TEXT)))
                block += self._place_kept(position, production)
        return tuple(block)

    def _place_kept(self, position: int, production: int) -> Iterator[Store]:
        """The line and the column of the token just matched, if a rule reads them."""
        for name in PLACE_ATTRIBUTES:
            if ast.Attribute(position, name) in self._scheme.alternatives[production].inside:
                self._places = True
                yield Store(ProgramVariable(name, position, NUMBER), Operation(f"matched_{name}", (), NUMBER))

    def _statement(self, statement: ast.Statement, production: int) -> Iterator[Instruction]:
        def code(expression: ast.Expression) -> Code:
            return self._code(expression, lambda variable: self._read(variable, production))

        match statement:
            case ast.Assign(targets, expression):
                value = code(expression)
                for target in targets:
                    if not isinstance(target, ast.Name | ast.Attribute):
                        raise _unsupported(target)
                    stored = self._flowing(value, self._key(target, production))
                    value = self._slot(target, production)
                    yield Store(value, stored)
            case ast.If(test, then, otherwise):
                yield Branch(converted(code(test), BOOLEAN), *(self._block(b, production) for b in (then, otherwise)))
            case ast.Condition(test):
                yield apply("require", Type.VOID, BOOLEAN, [code(test)])
            case ast.Perform(call):
                yield from self._performed(call, [code(argument) for argument in call.arguments])

    def _performed(self, call: ast.Call, operands: Sequence[Code]) -> Iterator[Operation]:
        self._check_count(call)
        if call.function not in self._functions and (done := _as_statement(call.function, operands)):
            yield replace(done, span=call.span)
            return
        known = call.function in self._functions or call.function in BUILTINS
        for value in [self._call(call, operands)] if known else operands:
            if isinstance(value, Operation):
                yield Operation("discard", (converted(value, TEXT) if value.type is NOTHING else value,), Type.VOID)

    def _flowing(self, value: Code, key: Key) -> Code:
        """The value as it is stored in a variable, whose type grows to hold it."""
        self._types[key] |= value.type
        return converted(value, self._types[key])

    def _key(self, variable: ast.Name | ast.Attribute, production: int) -> Key:
        if isinstance(variable, ast.Attribute):
            return "attribute", self._scheme.alternatives[production].symbols[variable.position].name, variable.name
        is_global = variable.word in names_of(self._scheme).globals
        return ("global", variable.word) if is_global else ("local", production, variable.word)

    def _slot(self, variable: ast.Name | ast.Attribute, production: int) -> ProgramVariable:
        key = self._key(variable, production)
        if isinstance(variable, ast.Attribute):
            return ProgramVariable(variable.name, variable.position, self._types[key])
        return (
            self._global(variable.word)
            if key[0] == "global"
            else ProgramVariable(variable.word, None, self._types[key])
        )

    def _global(self, word: str) -> ProgramVariable:
        self._globals[word] = None
        self._types["global", word] |= NUMBER  # it starts at 0
        return ProgramVariable(word, None, self._types["global", word], is_global=True)

    def _word(self, word: str) -> Code:
        if word in names_of(self._scheme).globals:
            return self._global(word)
        return Operation("label_word", (), TEXT) if word == "label" else text(word)

    def _read(self, variable: Variable, production: int) -> Code:
        if isinstance(variable, ast.Name):
            is_local = variable.word in names_of(self._scheme).locals
            return self._slot(variable, production) if is_local else self._word(variable.word)
        symbol = self._scheme.alternatives[production].symbols[variable.position].name
        if isinstance(variable, ast.Attribute) and self._scheme.grammar.is_nonterminal(symbol):
            return self._slot(variable, production)
        if isinstance(variable, ast.Attribute) and variable.name in PLACE_ATTRIBUTES:
            return ProgramVariable(variable.name, variable.position, NUMBER)
        lexeme, found = ProgramVariable("text", variable.position, TEXT), self._scanner.values[symbol]
        if isinstance(variable, ast.Lexeme) or variable.name not in NUMERIC_ATTRIBUTES or found in (TEXT, NOTHING):
            return lexeme
        self._fractions |= symbol in self._scanner.fractional
        return Operation("read_number" if found is NUMBER else "spelt", (lexeme,), found)

    def _code(self, expression: ast.Expression, scope: Scope) -> Code:
        match expression:
            case ast.Name() | ast.Attribute() | ast.Lexeme():
                return scope(expression)
            case ast.Number(value):
                return self._number(value)
            case ast.Text(value):
                return text(value)
            case ast.Boolean(value):
                return Literal(value, BOOLEAN)
        operands = [self._code(part, scope) for part in ast.parts(expression) if isinstance(part, ast.Expression)]
        code = self._operation(expression, operands)
        return replace(code, span=expression.span) if isinstance(code, Operation) else code

    def _number(self, value: int | Fraction) -> Code:
        if value.denominator == 1 and value <= LARGEST_LITERAL:
            return Literal(int(value), NUMBER)
        self._fractions |= value.denominator != 1
        if 10 ** value.denominator.bit_length() % value.denominator:
            return Operation("divide", (self._number(value.numerator), self._number(value.denominator)), NUMBER)
        return Operation("read_number", (text(show_number(value)),), NUMBER)

    def _operation(self, expression: ast.Expression, operands: Sequence[Code]) -> Code:
        match expression:
            case ast.Unary("-"):
                return apply("negate", NUMBER, NUMBER, operands)
            case ast.Unary():
                return apply("not", BOOLEAN, BOOLEAN, operands)
            case ast.Binary(operator, _, right):
                small = isinstance(right, ast.Number) and right.value in range(LARGEST_PLAIN_POWER)
                self._fractions |= operator == "/" or (operator == "^" and not small)
                return operators.binary("or" if is_disjunction(expression) else operator, *operands)
            case ast.Conditional():
                return operators.choice(*operands)
            case ast.Call():
                return self._call(expression, operands)
            case ast.ListOf() | ast.EmptyMap() | ast.Index():
                name = {ast.ListOf: "make_list", ast.EmptyMap: "make_map", ast.Index: "item_of"}[type(expression)]
                return apply(name, VALUE, VALUE, operands)
        raise _unsupported(expression)

    def _call(self, call: ast.Call, operands: Sequence[Code]) -> Code:
        name = call.function
        self._check_count(call)
        if name in self._functions:
            self._called[name] = None
            keys = [("parameter", name, word) for word in self._functions[name].parameters]
            return Operation(name, tuple(map(self._flowing, operands, keys)), self._types["result", name], defined=True)
        if name not in BUILTINS:
            return apply("make_term", VALUE, VALUE, [text(name), *operands])
        builtin = BUILTINS[name]
        if builtin.typed is None:
            raise refusal(message("transform.no-value", function=name), call)
        value = builtin.typed(operands)
        return replace(value, traits=value.traits + _traits_of(builtin)) if isinstance(value, Operation) else value

    def _check_count(self, call: ast.Call) -> None:
        count = len(call.arguments)
        if function := self._functions.get(call.function):
            fits = count == len(function.parameters)
        else:
            builtin = BUILTINS.get(call.function)
            fits = not builtin or builtin.takes(count)
        if not fits:
            raise refusal(message("transform.argument-count", function=call.function, count=count), call)


def _as_statement(name: str, operands: Sequence[Code]) -> Operation | None:
    """None where the statement only throws away the call's value."""
    if (builtin := BUILTINS.get(name)) and builtin.typed_statement:
        return builtin.typed_statement(operands)
    return operators.internal_statement(name, operands)


def _traits_of(builtin: Builtin) -> tuple[Trait, ...]:
    """No expression of a program adds to the output, so only the rest of the state makes an order visible."""
    is_ordered = any(part != OUTPUT for part in (*builtin.reads, *builtin.changes))
    return (*builtin.traits, Trait.ORDERED) if is_ordered else builtin.traits


def is_disjunction(expression: ast.Expression) -> bool:
    """Between tests, `||` is "or" by its very form, and leaves its right side unevaluated."""
    return isinstance(expression, ast.Binary) and expression.operator == "||" and is_test(expression)


def _unsupported(where: ast.Located) -> Unusable:
    return refusal(message("transform.foreign-name"), where)
