"""Lists and maps. C programs have neither."""

from collections.abc import Callable, Sequence

from grader.builtins.entry import Builtin, Implementation, Translation
from grader.builtins.state import RunState
from grader.builtins.typed import VALUE, VOID, Code, Operation, Trait, apply, text, typed_as
from grader.messages import message
from grader.values.limits import Fault
from grader.values.model import NIL, Items, Map, Value, is_nil
from grader.values.operators import integer_for, wrong_kind
from grader.values.printing import text_of


def list_for(user: str, value: Value) -> Items:
    if isinstance(value, Items):
        return value
    if is_nil(value):
        return Items([])
    raise wrong_kind(user, message("evaluation.needs-list"), value)


def _map_for(user: str, value: Value) -> Map:
    if isinstance(value, Map):
        return value
    if is_nil(value):
        return Map({})
    raise wrong_kind(user, message("evaluation.needs-map"), value)


def _discarded(name: str) -> Implementation:
    """No list or map is ever changed, so a call whose result is thrown away is a mistake."""

    def complain(state: RunState, *arguments: Value) -> Value:
        raise Fault("discarded-value", message("evaluation.discarded", function=name))

    return complain


def _typed_discarded(name: str) -> Callable[[Sequence[Code]], Operation]:
    return lambda operands: Operation("fail", (text(f"the result of {name} is thrown away"),), VOID)


MAKELIST = Builtin(
    name="makelist",
    usage="makelist(i)",
    evaluate=lambda state, *items: Items(list(items)),
    typed=typed_as("make_list", VALUE, VALUE),  # the operation of `[a, b]`, so it needs no translation here
)


def _merge(state: RunState, *lists: Value) -> Value:
    merged = Items([])
    for items in lists:
        merged = merged.followed_by(list_for("merge", items), state)
    return merged


MERGE = Builtin(
    name="merge",
    usage="merge(list, list)",
    least=1,
    evaluate=_merge,
    perform=_discarded("merge"),
    commutative=True,
    may_be_forgotten=True,
    typed=typed_as("merge", VALUE, VALUE),
    typed_statement=_typed_discarded("merge"),
    traits=(Trait.LIST,),
    python=Translation(
        """
        @@ as_list


        def as_list(value):
            if isinstance(value, list):
                return value
            return [] if is_nil(value) else fail_with(f"{show(value)} is not a list", [])
        @@ merge


        def merge(*parts):
            return [item for part in parts for item in as_list(part)]
        """,
    ),
    java=Translation(
        """
        @@ asList

            static List<?> asList(Object value) {
                if (value instanceof List) return (List<?>) value;
                return isNil(value) ? List.of() : failWith(show(value) + " is not a list", List.of());
            }
        @@ merge

            static Object merge(Object... parts) {
                List<Object> items = new ArrayList<>();
                for (Object part : parts) items.addAll(asList(part));
                return items;
            }
        """,
    ),
)


def _append(state: RunState, items: Value, *added: Value) -> Value:
    return list_for("append", items).followed_by(Items(list(added)), state)


APPEND = Builtin(
    name="append",
    usage="append(list, x)",
    least=2,
    evaluate=_append,
    perform=_discarded("append"),
    typed=typed_as("append", VALUE, VALUE),
    typed_statement=_typed_discarded("append"),
    traits=(Trait.LIST,),
    python=Translation(
        """
        @@ append


        def append(items, *added):
            return [*as_list(items), *added]
        """,
    ),
    java=Translation(
        """
        @@ append

            static Object append(Object items, Object... added) {
                return merge(items, List.of(added));
            }
        """,
    ),
)


def _put(state: RunState, table: Value, key: Value, value: Value) -> Value:
    return _map_for("put", table).put(text_of(key, state), value, state)


PUT = Builtin(
    name="put",
    usage="put(map, key, value)",
    least=3,
    most=3,
    evaluate=_put,
    perform=_discarded("put"),
    typed=typed_as("put", VALUE, VALUE),
    typed_statement=_typed_discarded("put"),
    traits=(Trait.MAP,),
    python=Translation(
        """
        @@ as_map


        def as_map(value):
            if isinstance(value, dict):
                return value
            return {} if is_nil(value) else fail_with(f"{show(value)} is not a map", {})
        @@ put


        def put(table, key, value):
            return {**as_map(table), show(key): value}
        """,
    ),
    java=Translation(
        """
        @@ asMap

            static Map<?, ?> asMap(Object value) {
                if (value instanceof Map) return (Map<?, ?>) value;
                return isNil(value) ? Map.of() : failWith(show(value) + " is not a map", Map.of());
            }
        @@ put

            static Object put(Object table, Object key, Object value) {
                Map<Object, Object> entries = new LinkedHashMap<>(asMap(table));
                entries.put(show(key), value);
                return entries;
            }
        """,
    ),
)


def _get(state: RunState, container: Value, key: Value, default: Value = NIL) -> Value:
    if isinstance(container, Items):
        place = integer_for("get", key)
        return container.item(place, state) if 0 <= place < container.length else default
    name = text_of(key, state)
    return _map_for("get", container).entries(state).get(name, default)


GET = Builtin(
    name="get",
    usage="get(map, key)",
    least=2,
    most=3,
    evaluate=_get,
    typed=lambda operands: apply("get", VALUE, VALUE, (*operands, text(NIL))[:3]),
    python=Translation(
        """
        @@ get


        def get(container, key, default):
        ?lists     if isinstance(container, list):
        ?lists         place = whole(as_number(key))
        ?lists         return container[place] if 0 <= place < len(container) else default
            return as_map(container).get(show(key), default)
        """,
    ),
    java=Translation(
        """
        @@ get

            static Object get(Object container, Object key, Object otherwise) {
                if (container instanceof List) {
                    int place = whole(asNumber(key));
                    return place >= 0 && place < asList(container).size() ? asList(container).get(place) : otherwise;
                }
                Object item = asMap(container).get(show(key));
                return item == null ? otherwise : item;
            }
        """,
    ),
)
