"""The built-in functions. Each takes the machine and then its arguments."""

from collections.abc import Callable
from dataclasses import dataclass

from grader.evaluation.actions.machine import Machine
from grader.messages import message
from grader.values.dag import branches, dag_listing
from grader.values.limits import CHARACTERS_A_STEP, Fault
from grader.values.model import NIL, Items, Map, Term, Tree, Value, is_nil
from grader.values.numbers import admit, magnitude_of
from grader.values.operators import compare, described, index, integer_for, number_for, wrong_kind
from grader.values.printing import as_text, one_line, text_of
from grader.values.text import LINE, Rope, edged, length_of

Operation = Callable[..., Value]


@dataclass(frozen=True)
class Builtin:
    as_value: Operation
    usage: str
    least: int = 0
    most: int | None = None
    as_statement: Operation | None = None  # where that differs


def _spaced(machine: Machine, arguments: tuple[Value, ...]) -> str:
    words, length = [], 0
    for argument in arguments:
        if word := argument if isinstance(argument, str) else text_of(argument, machine):
            words.append(word)
            length += len(word)
            machine.check_size(length)
    machine.spend(length // CHARACTERS_A_STEP)
    return " ".join(words)


def _print(machine: Machine, *arguments: Value) -> Value:
    machine.print(_spaced(machine, arguments))
    return ""


def _instruction(machine: Machine, *arguments: Value) -> Value:
    return edged(_spaced(machine, arguments), LINE, LINE)


def _emit(machine: Machine, *arguments: Value) -> Value:
    machine.emit(_spaced(machine, arguments))
    return ""


def _mknode(machine: Machine, label: Value, *children: Value) -> Value:
    return Tree(label, children)


def _mkleaf(machine: Machine, *arguments: Value) -> Value:
    return Tree(arguments[-1])


def _head(machine: Machine, value: Value) -> Value:
    """A constant is its own head, so that `head(t) == array` can be asked of any type."""
    return index(machine, value, 0) if isinstance(value, Items) else branches(value)[0]


def _arg(machine: Machine, value: Value, place: Value) -> Value:
    arguments, number = branches(value)[1], integer_for("arg", place)
    if not 1 <= number <= len(arguments):
        shown = one_line(place, 40)
        problem = message("evaluation.no-such-argument", index=shown, term=described(value), count=len(arguments))
        raise Fault("no-such-item", problem)
    return arguments[number - 1]


def _enter(machine: Machine, *arguments: Value) -> Value:
    """`enter(name, type)`, with an offset after it, or with a table before those three."""
    name, *entry = arguments[1:] if len(arguments) == 4 else arguments
    machine.symbols[text_of(name, machine)] = entry[0] if entry else name
    return name


def _addtype(machine: Machine, name: Value, kind: Value, *rest: Value) -> Value:
    _enter(machine, name, kind)
    return _print(machine, name, ":", kind)


def _lookup(machine: Machine, *arguments: Value) -> Value:
    return machine.symbols.get(text_of(arguments[-1], machine), NIL)


def _list_for(user: str, value: Value) -> Items:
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


def _merge(machine: Machine, *lists: Value) -> Value:
    merged = Items([])
    for items in lists:
        merged = merged.followed_by(_list_for("merge", items), machine)
    return merged


def _backpatch(machine: Machine, jumps: Value, target: Value) -> Value:
    shown = text_of(target, machine)
    for number in _list_for("backpatch", jumps).all(machine):
        machine.patch(integer_for("backpatch", number), shown)
    return ""


def _append(machine: Machine, items: Value, *added: Value) -> Value:
    return _list_for("append", items).followed_by(Items(list(added)), machine)


def _put(machine: Machine, table: Value, key: Value, value: Value) -> Value:
    return _map_for("put", table).put(text_of(key, machine), value, machine)


def _get(machine: Machine, container: Value, key: Value, default: Value = NIL) -> Value:
    if isinstance(container, Items):
        place = integer_for("get", key)
        return container.item(place, machine) if 0 <= place < container.length else default
    name = text_of(key, machine)
    return _map_for("get", container).entries(machine).get(name, default)


def _extreme(name: str, sign: int) -> Operation:
    def choose(machine: Machine, first: Value, *rest: Value) -> Value:
        candidates = first.all(machine) if isinstance(first, Items) and not rest else [first, *rest]
        if not candidates:
            raise wrong_kind(name, message("evaluation.needs-number"), first)
        best = candidates[0]
        for candidate in candidates[1:]:
            if sign * compare(machine, name, candidate, best) > 0:
                best = candidate
        return best

    return choose


def _len(machine: Machine, value: Value) -> Value:
    match value:
        case Items():
            length = value.length
        case Map():
            length = len(value.entries(machine))
        case Term() | Tree():
            length = len(branches(value)[1])
        case _:
            length = length_of(as_text(value, machine))
    return admit(length, machine)


def _repeat(machine: Machine, value: Value, times: Value) -> Value:
    if isinstance(value, int) and isinstance(times, str | Rope):
        value, times = times, value
    count = max(0, integer_for("repeat", times))
    if isinstance(value, Items):
        machine.check_size(max(1, value.length) * count)
        machine.spend(value.length * count // 8)
        return Items(value.all(machine) * count)
    text = text_of(value, machine)
    if isinstance(value, Rope) and count:
        gap = ("", " ", "\n")[max(value.opening, value.closing)]
        return edged(_repeated(machine, text + gap, count).removesuffix(gap), value.opening, value.closing)
    return _repeated(machine, text, count)


def _repeated(machine: Machine, text: str, count: int) -> str:
    machine.check_size(len(text) * count)
    machine.spend(len(text) * count // CHARACTERS_A_STEP)
    return text * count if text else ""


def _error(machine: Machine, *arguments: Value) -> Value:
    said = " ".join(one_line(argument, 200) for argument in arguments)
    raise Fault("error-called", message("evaluation.error-said", text=said) if said else message("evaluation.error"))


def _discarded(name: str) -> Operation:
    def complain(machine: Machine, *arguments: Value) -> Value:
        raise Fault("discarded-value", message("evaluation.discarded", function=name))

    return complain


BUILTINS = {
    "print": Builtin(_print, "print(x, ...)"),
    "gen": Builtin(_instruction, "gen(x, ...)", as_statement=_emit),
    "label": Builtin(
        lambda machine, name: _instruction(machine, text_of(name, machine) + ":"),
        "label(L)",
        least=1,
        most=1,
        as_statement=lambda machine, name: _emit(machine, text_of(name, machine) + ":"),
    ),
    "newtemp": Builtin(lambda machine, *_: machine.new_name("t"), "newtemp()"),
    "newlabel": Builtin(lambda machine, *_: machine.new_name("L"), "newlabel()"),
    "mknode": Builtin(_mknode, "mknode(op, child, ...)", 1),
    "mkleaf": Builtin(_mkleaf, "mkleaf(kind, value)", 1),
    "dag": Builtin(lambda machine, tree: edged(dag_listing(tree, machine), LINE, LINE), "dag(tree)", 1, 1),
    "head": Builtin(_head, "head(term)", 1, 1),
    "arg": Builtin(_arg, "arg(term, i)", 2, 2),
    "addtype": Builtin(_addtype, "addtype(name, type)", 2, 3),
    "enter": Builtin(_enter, "enter(name, type)", 1, 4),
    "lookup": Builtin(_lookup, "lookup(name)", 1, 2),
    "makelist": Builtin(lambda machine, *items: Items(list(items)), "makelist(i)"),
    "merge": Builtin(_merge, "merge(list, list)", 1, as_statement=_discarded("merge")),
    "backpatch": Builtin(_backpatch, "backpatch(list, target)", 2, 2),
    "nextinstr": Builtin(lambda machine: admit(machine.next_instruction, machine), "nextinstr", 0, 0),
    "append": Builtin(_append, "append(list, x)", 2, as_statement=_discarded("append")),
    "put": Builtin(_put, "put(map, key, value)", 3, 3, as_statement=_discarded("put")),
    "get": Builtin(_get, "get(map, key)", 2, 3),
    "max": Builtin(_extreme("max", 1), "max(x, y)", 1),
    "min": Builtin(_extreme("min", -1), "min(x, y)", 1),
    "abs": Builtin(lambda machine, value: admit(magnitude_of(number_for("abs", value)), machine), "abs(x)", 1, 1),
    "len": Builtin(_len, "len(x)", 1, 1),
    "repeat": Builtin(_repeat, "repeat(text, n)", 2, 2),
    "error": Builtin(_error, "error(text)"),
}
