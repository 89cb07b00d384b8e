"""`print` and `error`."""

from grader.builtins.entry import Builtin, Translation
from grader.builtins.state import OUTPUT, RunState
from grader.builtins.typed import NOTHING, VOID, Operation, spaced
from grader.messages import Message, message
from grader.values.limits import CHARACTERS_A_STEP, Fault
from grader.values.model import Value
from grader.values.printing import one_line, text_of


def line_of(state: RunState, arguments: tuple[Value, ...]) -> str:
    words, length = [], 0
    for argument in arguments:
        if word := argument if isinstance(argument, str) else text_of(argument, state):
            words.append(word)
            length += len(word)
            state.check_size(length)
    state.spend(length // CHARACTERS_A_STEP)
    return " ".join(words)


def print_line(state: RunState, *arguments: Value) -> Value:
    state.print(line_of(state, arguments))
    return ""


PRINT = Builtin(
    name="print",
    usage="print(x, ...)",
    other_names=("printf", "println"),
    statement_names=("write", "writeln", "output", "puts", "putchar", "输出", "打印"),
    evaluate=print_line,
    changes=(OUTPUT,),
    prints=True,
    typed_statement=lambda operands: Operation("print_line", (spaced(operands),), VOID),
    python=Translation(
        """
        @@ print_line lines


        def print_line(text):
            lines.append(text)
        """,
    ),
    java=Translation(
        """
        @@ printLine lines

            /** The output, held back until the input is known to be right. */
            static final List<String> lines = new ArrayList<>();

            static void printLine(String text) {
                lines.add(text);
            }
        """,
    ),
    c=Translation(
        """
        @@ print_line lines line_count

        /* The output, held back until the input is known to be right. */
        static Text *lines;
        static size_t line_count;

        static void print_line(Text text) {
            lines = resized(lines, (line_count + 1) * sizeof(Text));
            lines[line_count++] = text;
        }
        """,
    ),
)


class ErrorCalled(Fault):
    """The scheme itself stops the run. `text` has the arguments as `print` would show them."""

    def __init__(self, problem: Message, text: str) -> None:
        super().__init__("error-called", problem)
        self.text = text


def _error(state: RunState, *arguments: Value) -> Value:
    said = " ".join(one_line(argument, 200) for argument in arguments)
    try:
        text = line_of(state, arguments)
    except Fault:  # too long to show, but an error all the same
        text = said
    raise ErrorCalled(message("evaluation.error-said", text=said) if said else message("evaluation.error"), text)


ERROR = Builtin(
    name="error",
    usage="error(text)",
    may_be_attribute=True,
    evaluate=_error,
    changes=(OUTPUT,),
    # Any program can fail, so the templates have `fail`. The value is the reason: it fails where it is converted.
    typed=lambda operands: Operation("reason", (spaced(operands),), NOTHING),
    typed_statement=lambda operands: Operation("fail", (spaced(operands),), VOID),
    python=Translation(inline={"reason": "{}"}),
    java=Translation(inline={"reason": "{}"}),
    c=Translation(inline={"reason": "{}"}),
)
