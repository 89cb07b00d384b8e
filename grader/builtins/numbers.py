"""`abs`, `max` and `min`."""

from collections.abc import Sequence
from functools import partial, reduce

from grader.builtins.entry import Builtin, Implementation, Translation
from grader.builtins.state import RunState
from grader.builtins.typed import NOTHING, NUMBER, VALUE, Code, apply, typed_as
from grader.messages import message
from grader.values.model import Items, Value
from grader.values.numbers import admit, magnitude_of
from grader.values.operators import compare, number_for, wrong_kind

ABS = Builtin(
    name="abs",
    usage="abs(x)",
    least=1,
    most=1,
    may_be_attribute=True,
    evaluate=lambda state, value: admit(magnitude_of(number_for("abs", value)), state),
    may_be_forgotten=True,
    typed=typed_as("absolute", NUMBER, NUMBER),
    python=Translation(inline={"absolute": "abs({})"}),
    java=Translation(inline={"absolute": "{}.abs()"}),
    c=Translation(
        """
        @@ absolute

        static Number absolute(Number a) {
            return compare_numbers(a, number(0)) < 0 ? negate(a) : a;
        }
        """,
    ),
)


def _extreme(name: str, sign: int) -> Implementation:
    def choose(state: RunState, first: Value, *rest: Value) -> Value:
        candidates = first.all(state) if isinstance(first, Items) and not rest else [first, *rest]
        if not candidates:
            raise wrong_kind(name, message("evaluation.needs-number"), first)
        best = candidates[0]
        for candidate in candidates[1:]:
            if sign * compare(state, name, candidate, best) > 0:
                best = candidate
        return best

    return choose


def _typed_extreme(name: str, operands: Sequence[Code]) -> Code:
    if len(operands) == 1:
        return apply(f"{name}_item", VALUE, VALUE, operands) if operands[0].type is VALUE else operands[0]
    if {operand.type for operand in operands} <= {NUMBER, NOTHING}:
        return reduce(lambda best, other: apply(name, NUMBER, NUMBER, (best, other)), operands)
    return reduce(lambda best, other: apply(f"{name}_value", VALUE, VALUE, (best, other)), operands)


MAX = Builtin(
    name="max",
    usage="max(x, y)",
    least=1,
    may_be_attribute=True,
    evaluate=_extreme("max", 1),
    commutative=True,
    confused_with="min",
    may_be_forgotten=True,
    typed=partial(_typed_extreme, "larger"),
    python=Translation(
        """
        @@ larger_value


        def larger_value(a, b):
            return b if compare(b, a) > 0 else a
        @@ extreme


        def extreme(value, better):
            best, *others = (value if isinstance(value, list) else [value]) or [fail_with("the list is empty", 0)]
            for other in others:
                best = better(best, other)
            return best
        @@ larger_item


        def larger_item(value):
            return extreme(value, larger_value)
        """,
        inline={"larger": "max({}, {})"},
    ),
    java=Translation(
        """
        @@ largerValue

            static Object largerValue(Object a, Object b) {
                return compare(b, a) > 0 ? b : a;
            }
        @@ extreme

            static Object extreme(Object value, int sign) {
                List<?> items = value instanceof List ? (List<?>) value : List.of(value);
                Object best = items.isEmpty() ? failWith("the list is empty", "") : items.get(0);
                for (int i = 1; i < items.size(); i++) if (sign * compare(items.get(i), best) > 0) best = items.get(i);
                return best;
            }
        @@ largerItem

            static Object largerItem(Object value) {
                return extreme(value, 1);
            }
        """,
        inline={"larger": "{}.max({})"},
    ),
    c=Translation(
        """
        @@ larger

        static Number larger(Number a, Number b) {
            return compare_numbers(b, a) > 0 ? b : a;
        }
        @@ larger_value

        static Value larger_value(Value a, Value b) {
            return compare(b, a) > 0 ? b : a;
        }
        """,
        inline={"larger_item": "{}"},
    ),
)

MIN = Builtin(
    name="min",
    usage="min(x, y)",
    least=1,
    may_be_attribute=True,
    evaluate=_extreme("min", -1),
    commutative=True,
    confused_with="max",
    may_be_forgotten=True,
    typed=partial(_typed_extreme, "smaller"),
    python=Translation(
        """
        @@ smaller_value


        def smaller_value(a, b):
            return b if compare(b, a) < 0 else a
        @@ smaller_item


        def smaller_item(value):
            return extreme(value, smaller_value)
        """,
        inline={"smaller": "min({}, {})"},
    ),
    java=Translation(
        """
        @@ smallerValue

            static Object smallerValue(Object a, Object b) {
                return compare(b, a) < 0 ? b : a;
            }
        @@ smallerItem

            static Object smallerItem(Object value) {
                return extreme(value, -1);
            }
        """,
        inline={"smaller": "{}.min({})"},
    ),
    c=Translation(
        """
        @@ smaller

        static Number smaller(Number a, Number b) {
            return compare_numbers(b, a) < 0 ? b : a;
        }
        @@ smaller_value

        static Value smaller_value(Value a, Value b) {
            return compare(b, a) < 0 ? b : a;
        }
        """,
        inline={"smaller_item": "{}"},
    ),
)
