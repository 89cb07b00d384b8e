"""`sin`, `sqrt`, `floor` and the like. They compute on one number, and of anything else they build a term."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from grader.builtins.entry import Builtin, Translation
from grader.builtins.state import RunState
from grader.builtins.typed import NOTHING, NUMBER, VALUE, Code, Trait, apply, text
from grader.messages import message
from grader.values.limits import Fault
from grader.values.model import Term, Value
from grader.values.numbers import SIGNIFICANT_DIGITS, Number, admit

STEPS_A_CALL = 10

# For a generated program, which learns only as it runs whether a value is a number. C has no terms.
_PYTHON = """
    @@ {name}_of


    def {name}_of(number):
        return {body}
    @@ {name}_value


    def {name}_value(value):
        is_plain = is_number(value) and not isinstance(value, bool)
        return {name}_of(value) if is_plain else make_term("{name}", value)
    """
_JAVA = """
    @@ {name}Of

        static Rational {name}Of(Rational a) {{
            return {body};
        }}
    @@ {name}Value

        static Object {name}Value(Object value) {{
            return value instanceof Rational ? {name}Of((Rational) value) : makeTerm("{name}", value);
        }}
    """
_C = """
    @@ {name}_of

    static Number {name}_of(Number a) {{
        return {body};
    }}
    """


def _typed(name: str, operands: Sequence[Code]) -> Code:
    kinds = [operand.type for operand in operands]
    if kinds in ([NUMBER], [NOTHING]):
        return replace(apply(f"{name}_of", NUMBER, NUMBER, operands), traits=(Trait.FRACTION,))
    if kinds == [VALUE]:
        return replace(apply(f"{name}_value", VALUE, VALUE, operands), traits=(Trait.FRACTION,))
    return apply("make_term", VALUE, VALUE, [text(name), *operands])


def _function(
    name: str, compute: Callable[[Number, RunState], Number], confused_with: str, *, python: str, java: str, c: str
) -> Builtin:
    def evaluate(state: RunState, *arguments: Value) -> Value:
        match arguments:
            case [int() | Fraction() as number] if not isinstance(number, bool):
                return admit(compute(number, state), state)
        return Term(name, arguments)

    return Builtin(
        name=name,
        usage=f"{name}(x)",
        least=1,
        may_be_attribute=True,
        builds_terms=True,
        evaluate=evaluate,
        confused_with=confused_with,
        may_be_forgotten=True,
        typed=partial(_typed, name),
        python=Translation(_PYTHON.format(name=name, body=python)),
        java=Translation(_JAVA.format(name=name, body=java)),
        c=Translation(_C.format(name=name, body=c)),
    )


def _approximate(function: Callable[[float], float], confused_with: str = "") -> Builtin:
    """Its value is seldom rational, so it is rounded, as a fractional power is."""
    name = function.__name__

    def compute(number: Number, state: RunState) -> Number:
        state.spend(STEPS_A_CALL)
        try:
            result = function(float(number))
        except ValueError:
            raise Fault("arithmetic", message("evaluation.outside-domain", function=name)) from None
        except OverflowError:
            raise Fault("arithmetic", message("evaluation.real-overflow", function=name)) from None
        # A run that foresees a program's floating point must have the bits that the program has.
        return Fraction(result if state.rounding else f"{result:.{SIGNIFICANT_DIGITS - 1}e}")

    entry = _function(
        name,
        compute,
        confused_with,
        python=f"approximate(math.{name}, number)",
        java=f"approximate(Math::{name}, a)",
        c=f"approximate({name}, a)",
    )
    return replace(entry, is_approximate=True)


SIN = _approximate(math.sin, "cos")
COS = _approximate(math.cos, "sin")
TAN = _approximate(math.tan, "sin")
SQRT = _approximate(math.sqrt)
EXP = _approximate(math.exp, "log")
LOG = _approximate(math.log, "exp")
FLOOR = _function(
    "floor",
    lambda number, _: math.floor(number),
    "ceil",
    python="number // 1",
    java="quotientOf(a, number(1)).subtract(number(remainderOf(a, number(1)).signum() < 0 ? 1 : 0))",
    c="subtract(quotient_of(a, number(1)), number(remainder_of(a, number(1)).negative))",
)
CEIL = _function(
    "ceil",
    lambda number, _: math.ceil(number),
    "floor",
    python="-floor_of(-number)",
    java="floorOf(a.negate()).negate()",
    c="negate(floor_of(negate(a)))",
)
