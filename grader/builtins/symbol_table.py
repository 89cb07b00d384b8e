"""One symbol table for the whole run."""

from collections.abc import Sequence

from grader.builtins.entry import Builtin, Translation
from grader.builtins.output import print_line
from grader.builtins.state import OUTPUT, SYMBOLS, RunState
from grader.builtins.typed import VALUE, VOID, Code, Operation, apply, converted, plain
from grader.values.model import NIL, Value
from grader.values.printing import text_of


def _enter(state: RunState, *arguments: Value) -> Value:
    """`enter(name, type)`, with an offset after it, or with a table before those three."""
    name, *entry = arguments[1:] if len(arguments) == 4 else arguments
    state.symbols[text_of(name, state)] = entry[0] if entry else name
    return name


def _typed_enter(operands: Sequence[Code]) -> Code:
    name, *entry = operands[1:] if len(operands) == 4 else operands
    return apply("enter", VALUE, VALUE, (name, entry[0] if entry else name))


ENTER = Builtin(
    name="enter",
    usage="enter(name, type)",
    least=1,
    most=4,
    evaluate=_enter,
    changes=(SYMBOLS,),
    typed=_typed_enter,
    python=Translation(
        """
        @@ symbols


        symbols = {}
        @@ enter


        def enter(name, entry):
            symbols[show(name)] = entry
            return name
        """,
    ),
    java=Translation(
        """
        @@ symbols

            static final Map<String, Object> symbols = new HashMap<>();
        @@ enter

            static Object enter(Object name, Object entry) {
                symbols.put(show(name), entry);
                return name;
            }
        """,
    ),
    c=Translation(
        """
        @@ symbols Symbol

        typedef struct Symbol { Text name; Value entry; const struct Symbol *older; } Symbol;
        static const Symbol *symbols;
        @@ enter

        static Value enter(Value name, Value entry) {
            Symbol *symbol = resized(NULL, sizeof(Symbol));
            *symbol = (Symbol){show(name), entry, symbols};
            symbols = symbol;
            return name;
        }
        """,
    ),
)


def _addtype(state: RunState, name: Value, kind: Value, *rest: Value) -> Value:
    _enter(state, name, kind)
    return print_line(state, name, ":", kind)


ADDTYPE = Builtin(
    name="addtype",
    usage="addtype(name, type)",
    least=2,
    most=3,
    evaluate=_addtype,
    changes=(SYMBOLS, OUTPUT),
    prints=True,
    typed_statement=lambda operands: Operation("add_type", (plain(operands[0]), converted(operands[1], VALUE)), VOID),
    python=Translation(
        """
        @@ add_type


        def add_type(name, entry):
            enter(name, entry)
            print_line(spaced(name, ":", show(entry)))
        """,
    ),
    java=Translation(
        """
        @@ addType

            static void addType(String name, Object entry) {
                enter(name, entry);
                printLine(spaced(name, ":", show(entry)));
            }
        """,
    ),
    c=Translation(
        """
        @@ add_type

        static void add_type(Text name, Value entry) {
        ?lookup     enter(box_text(name), entry);
            print_line(spaced(name, ":", show(entry)));
        }
        """,
    ),
)


def _lookup(state: RunState, *arguments: Value) -> Value:
    return state.symbols.get(text_of(arguments[-1], state), NIL)


LOOKUP = Builtin(
    name="lookup",
    usage="lookup(name)",
    least=1,
    most=2,
    evaluate=_lookup,
    reads=(SYMBOLS,),
    typed=lambda operands: Operation("lookup", (plain(operands[-1]),), VALUE),
    python=Translation(
        """
        @@ lookup


        def lookup(name):
            return symbols.get(name, "nil")
        """,
    ),
    java=Translation(
        """
        @@ lookup

            static Object lookup(String name) {
                return symbols.getOrDefault(name, "nil");
            }
        """,
    ),
    c=Translation(
        """
        @@ lookup

        static Value lookup(Text name) {
            const Symbol *symbol = symbols;
            while (symbol && strcmp(symbol->name, name)) symbol = symbol->older;
            return symbol ? symbol->entry : box_text("nil");
        }
        """,
    ),
)
