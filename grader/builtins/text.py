"""`len` and `repeat`, which also take lists."""

from collections.abc import Sequence

from grader.builtins.entry import Builtin, Translation
from grader.builtins.state import RunState
from grader.builtins.typed import NOTHING, NUMBER, TEXT, VALUE, Code, Operation, Trait, apply, converted, plain
from grader.values.dag import branches
from grader.values.limits import CHARACTERS_A_STEP
from grader.values.model import Items, Map, Term, Tree, Value
from grader.values.numbers import admit
from grader.values.operators import integer_for
from grader.values.printing import as_text, text_of
from grader.values.text import Rope, edged, length_of


def _len(state: RunState, value: Value) -> Value:
    match value:
        case Items():
            length = value.length
        case Map():
            length = len(value.entries(state))
        case Term() | Tree():
            length = len(branches(value)[1])
        case _:
            length = length_of(as_text(value, state))
    return admit(length, state)


def _typed_len(operands: Sequence[Code]) -> Code:
    if operands[0].type is VALUE:
        return apply("size_of", NUMBER, VALUE, operands)
    return Operation("length_of", (plain(operands[0]),), NUMBER)


LEN = Builtin(
    name="len",
    usage="len(x)",
    least=1,
    most=1,
    other_names=("length", "strlen"),
    may_be_attribute=True,
    evaluate=_len,
    typed=_typed_len,
    python=Translation(
        """
        @@ size_of


        def size_of(value):
        ?Term     if isinstance(value, Term):
        ?Term         return len(value.children)
            return len(value if isinstance(value, (list, dict)) else show(value))
        """,
        inline={"length_of": "len({})"},
    ),
    java=Translation(
        """
        @@ lengthOf

        ?fractions     static Rational lengthOf(String text) {
        ?!fractions     static BigInteger lengthOf(String text) {
                return number(text.codePointCount(0, text.length()));
            }
        @@ sizeOf

        ?fractions     static Rational sizeOf(Object value) {
        ?!fractions     static BigInteger sizeOf(Object value) {
        ?Term         if (value instanceof Term) return number(((Term) value).children.size());
        ?lists         if (value instanceof List) return number(((List<?>) value).size());
        ?maps         if (value instanceof Map) return number(((Map<?, ?>) value).size());
                return lengthOf(show(value));
            }
        """,
    ),
    c=Translation(
        """
        @@ length_of

        static Number length_of(Text text) {
            long long length = 0;
            for (; *text; length++) next_character(&text);
            return number(length);
        }
        @@ size_of

        static Number size_of(Value value) {
            return length_of(show(value));
        }
        """,
    ),
)


def _repeat(state: RunState, value: Value, times: Value) -> Value:
    if isinstance(value, int) and isinstance(times, str | Rope):
        value, times = times, value
    count = max(0, integer_for("repeat", times))
    if isinstance(value, Items):
        state.check_size(max(1, value.length) * count)
        state.spend(value.length * count // 8)
        return Items(value.all(state) * count)
    text = text_of(value, state)
    if isinstance(value, Rope) and count:
        gap = ("", " ", "\n")[max(value.opening, value.closing)]
        return edged(_repeated(state, text + gap, count).removesuffix(gap), value.opening, value.closing)
    return _repeated(state, text, count)


def _repeated(state: RunState, text: str, count: int) -> str:
    state.check_size(len(text) * count)
    state.spend(len(text) * count // CHARACTERS_A_STEP)
    return text * count if text else ""


def _typed_repeat(operands: Sequence[Code]) -> Code:
    if operands[0].type in (TEXT, NOTHING):
        return Operation("repeat_text", (converted(operands[0], TEXT), converted(operands[1], NUMBER)), TEXT)
    return apply("repeat_value", VALUE, VALUE, operands)


REPEAT = Builtin(
    name="repeat",
    usage="repeat(text, n)",
    least=2,
    most=2,
    evaluate=_repeat,
    typed=_typed_repeat,
    traits=(Trait.JOINS,),
    python=Translation(
        """
        @@ repeat_text


        def repeat_text(text, times):
            if len(text) * times > 10_000_000:
                return fail_with("a text is too long", "")
        ?!edges     return text * whole(times)
        ?edges     return join(*[text] * whole(times)) if text else ""
        @@ repeat_value


        def repeat_value(value, times):
            if is_number(value) and isinstance(times, str):
                value, times = times, value
        ?lists     if isinstance(value, list):
        ?lists         return value * whole(as_number(times))
            return repeat_text(as_text(value), as_number(times))
        """,
    ),
    java=Translation(
        """
        @@ repeatText

        ?fractions     static String repeatText(String text, Rational times) {
        ?!fractions     static String repeatText(String text, BigInteger times) {
                int count = Math.max(0, whole(times));
                if ((long) text.length() * count > 10_000_000) return failWith("a text is too long", "");
                return text.isEmpty() ? text : join(Collections.nCopies(count, text).toArray(new String[0]));
            }
        @@ repeatValue

            static Object repeatValue(Object value, Object times) {
                if (isNumber(value) && times instanceof String) return repeatValue(times, value);
        ?lists         if (value instanceof List) return merge(Collections.nCopies(Math.max(0, whole(asNumber(times))), value).toArray());
                return repeatText(asText(value), asNumber(times));
            }
        """,  # noqa: E501
    ),
    c=Translation(
        """
        @@ repeat_text

        static Text repeat_text(Text text, Number times) {
            Text result = "";
            for (long long left = whole(times); left > 0; left /= 2) {
                if (strlen(text) > 10000000) return fail_with("a text is too long", "");
                if (left % 2) result = join(result, text);
                text = join(text, text);
            }
            return result;
        }
        @@ repeat_value

        static Value repeat_value(Value value, Value times) {
            if (value.kind != IS_TEXT && times.kind == IS_TEXT) return repeat_value(times, value);
            return box_text(repeat_text(as_text(value), as_number(times)));
        }
        """,
    ),
)
