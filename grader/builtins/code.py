"""Three-address code: instructions, labels, temporaries and backpatching."""

from collections.abc import Sequence

from grader.builtins.collections import list_for
from grader.builtins.entry import Builtin, Translation
from grader.builtins.output import line_of
from grader.builtins.state import LABELS, OUTPUT, TEMPORARIES, RunState
from grader.builtins.typed import (
    NUMBER,
    TEXT,
    VALUE,
    VOID,
    Code,
    Operation,
    Trait,
    converted,
    joined,
    plain,
    spaced,
    text,
)
from grader.values.model import Value
from grader.values.numbers import admit
from grader.values.operators import integer_for
from grader.values.printing import text_of
from grader.values.text import LINE, edged


def _instruction(state: RunState, *arguments: Value) -> Value:
    return edged(line_of(state, arguments), LINE, LINE)


def _emit(state: RunState, *arguments: Value) -> Value:
    state.emit(line_of(state, arguments))
    return ""


GEN = Builtin(
    name="gen",
    usage="gen(x, ...)",
    other_names=("emit",),
    evaluate=_instruction,
    perform=_emit,
    prints=True,
    typed=lambda operands: Operation("instruction", (spaced(operands),), TEXT),
    typed_statement=lambda operands: Operation("emit", (spaced(operands),), VOID),
    traits=(Trait.EDGED,),
    python=Translation(
        """
        @@ instruction


        def instruction(text):
            return text and LINE + text + LINE
        @@ emit instructions


        instructions = []  # the line of each; the first is instruction 100


        def emit(text):
            instructions.append(len(lines))
            print_line(text)
        """,
    ),
    java=Translation(
        """
        @@ instruction

            static String instruction(String text) {
                return text.isEmpty() ? text : LINE + text + LINE;
            }
        @@ emit instructions

            /** The line of each; the first is instruction 100. */
            static final List<Integer> instructions = new ArrayList<>();

            static void emit(String text) {
                instructions.add(lines.size());
                printLine(text);
            }
        """,
    ),
    c=Translation(
        """
        @@ instruction

        static Text instruction(Text text) {
            return *text ? glued(LINE, text, LINE) : text;
        }
        @@ instruction_count

        static long long instruction_count;
        @@ emit

        static void emit(Text text) {
        ?next_instruction     instruction_count++;
            print_line(text);
        }
        """,
    ),
)


def _typed_label(operands: Sequence[Code]) -> tuple[Code]:
    return (joined(plain(operands[0]), text(":")),)


LABEL = Builtin(
    name="label",
    usage="label(L)",
    least=1,
    most=1,
    evaluate=lambda state, name: _instruction(state, text_of(name, state) + ":"),
    perform=lambda state, name: _emit(state, text_of(name, state) + ":"),
    prints=True,
    # The operations are those of `gen`, so they need no translation here.
    typed=lambda operands: Operation("instruction", _typed_label(operands), TEXT),
    typed_statement=lambda operands: Operation("emit", _typed_label(operands), VOID),
    traits=(Trait.EDGED,),
)

NEWTEMP = Builtin(
    name="newtemp",
    usage="newtemp()",
    bare=True,
    evaluate=lambda state, *_: state.new_name("t"),
    changes=(TEMPORARIES,),
    typed=lambda operands: Operation("new_temp", (), TEXT),
    traits=(Trait.EDGED,),
    python=Translation(
        """
        @@ new_name


        name_counts = {}


        def new_name(prefix):
            name_counts[prefix] = name_counts.get(prefix, 0) + 1
        ?edges     return f"{BLANK}{prefix}{name_counts[prefix]}{BLANK}"
        ?!edges     return f"{prefix}{name_counts[prefix]}"
        @@ new_temp


        def new_temp():
            return new_name("t")
        """,
    ),
    java=Translation(
        """
        @@ newName

            static final Map<String, Integer> nameCounts = new HashMap<>();

            static String newName(String prefix) {
        ?edges         return BLANK + prefix + nameCounts.merge(prefix, 1, Integer::sum) + BLANK;
        ?!edges         return prefix + nameCounts.merge(prefix, 1, Integer::sum);
            }
        @@ newTemp

            static String newTemp() {
                return newName("t");
            }
        """,
    ),
    c=Translation(
        """
        @@ new_name

        static Text new_name(char prefix, int count) {
            char name[20];
        ?edges     return copied(name, (size_t)sprintf(name, BLANK "%c%d" BLANK, prefix, count));
        ?!edges     return copied(name, (size_t)sprintf(name, "%c%d", prefix, count));
        }
        @@ new_temp

        static Text new_temp(void) {
            static int count;
            return new_name('t', ++count);
        }
        """,
    ),
)

NEWLABEL = Builtin(
    name="newlabel",
    usage="newlabel()",
    other_names=("new",),
    bare=True,
    evaluate=lambda state, *_: state.new_name("L"),
    changes=(LABELS,),
    typed=lambda operands: Operation("new_label", (), TEXT),
    traits=(Trait.EDGED,),
    python=Translation(
        """
        @@ new_label


        def new_label():
            return new_name("L")
        """,
    ),
    java=Translation(
        """
        @@ newLabel

            static String newLabel() {
                return newName("L");
            }
        """,
    ),
    c=Translation(
        """
        @@ new_label

        static Text new_label(void) {
            static int count;
            return new_name('L', ++count);
        }
        """,
    ),
)

NEXTINSTR = Builtin(
    name="nextinstr",
    usage="nextinstr",
    most=0,
    other_names=("nextquad",),
    bare=True,
    evaluate=lambda state: admit(state.next_instruction, state),
    reads=(OUTPUT,),
    typed=lambda operands: Operation("next_instruction", (), NUMBER),
    python=Translation(
        """
        @@ next_instruction


        def next_instruction():
            return 100 + len(instructions)
        """,
    ),
    java=Translation(
        """
        @@ nextInstruction

        ?fractions     static Rational nextInstruction() {
        ?!fractions     static BigInteger nextInstruction() {
                return number(100 + instructions.size());
            }
        """,
    ),
    c=Translation(
        """
        @@ next_instruction

        static Number next_instruction(void) {
            return number(100 + instruction_count);
        }
        """,
    ),
)


def _backpatch(state: RunState, jumps: Value, target: Value) -> Value:
    shown = text_of(target, state)
    for number in list_for("backpatch", jumps).all(state):
        state.patch(integer_for("backpatch", number), shown)
    return ""


BACKPATCH = Builtin(
    name="backpatch",
    usage="backpatch(list, target)",
    least=2,
    most=2,
    evaluate=_backpatch,
    changes=(OUTPUT,),
    typed_statement=lambda operands: Operation("backpatch", (converted(operands[0], VALUE), plain(operands[1])), VOID),
    python=Translation(
        r'''
        @@ backpatch


        def backpatch(jumps, target):
            """Fills the last hole of each instruction."""
            for jump in as_list(jumps):
                place = whole(as_number(jump)) - 100
                line = lines[instructions[place]] if 0 <= place < len(instructions) else ""
                holes = list(re.finditer(r"(?<!\w)__?(?!\w)", line))
                if holes:
                    lines[instructions[place]] = line[: holes[-1].start()] + target + line[holes[-1].end() :]
                else:
                    fail(f"instruction {place + 100} has no hole to patch")
        ''',
    ),
    java=Translation(
        r"""
        @@ backpatch

            /** Fills the last hole of each instruction. */
            static void backpatch(Object jumps, String target) {
                for (Object jump : asList(jumps)) {
                    int place = whole(asNumber(jump)) - 100;
                    String line = place >= 0 && place < instructions.size() ? lines.get(instructions.get(place)) : "";
                    Matcher hole = Pattern.compile("(?sU)(.*)(?<!\\w)__?(?!\\w)(.*)").matcher(line);
                    if (hole.matches()) lines.set(instructions.get(place), hole.group(1) + target + hole.group(2));
                    else fail("instruction " + (place + 100) + " has no hole to patch");
                }
            }
        """,
    ),
)
