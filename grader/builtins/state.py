"""What the built-ins look at and change in one run."""

import re

from grader.messages import message
from grader.values.limits import Budget, Fault, Limit, Limits
from grader.values.model import Value
from grader.values.text import BLANK, Text, edged

# The parts of the state, as an entry names them. The brackets keep these apart from the names of globals.
OUTPUT, TEMPORARIES, LABELS, SYMBOLS = "<output>", "<temporaries>", "<labels>", "<symbols>"

FIRST_INSTRUCTION = 100
_HOLE = re.compile(r"(?<!\w)__?(?!\w)")


class RunState(Budget):
    __slots__ = ("_counts", "_instructions", "lines", "names", "patched", "printed", "symbols")

    def __init__(self, limits: Limits, input_length: int = 0) -> None:
        super().__init__(limits, input_length)
        self.lines: list[str] = []
        self.printed = 0
        self.symbols: dict[str, Value] = {}
        self.names: list[str] = []
        self.patched: list[int] = []  # the lines, in the order of their patching
        self._instructions: list[int] = []  # the line of each
        self._counts = {"t": 0, "L": 0}

    @property
    def next_instruction(self) -> int:
        return FIRST_INSTRUCTION + len(self._instructions)

    def take_over(self, other: "RunState") -> None:
        """Goes on from where the other is, without changing it. The budget stays this one's."""
        self.lines, self.names, self.patched = other.lines.copy(), other.names.copy(), other.patched.copy()
        self._instructions, self._counts = other._instructions.copy(), other._counts.copy()
        self.symbols, self.printed = other.symbols.copy(), other.printed

    def written(self) -> tuple[object, ...]:
        """Equal for runs that have printed the same and made the same names."""
        return tuple(self.lines), tuple(self._instructions), tuple(sorted(self.names))

    def output_text(self) -> str:
        return "\n".join(self.lines) + "\n" if self.lines else ""

    def new_name(self, prefix: str) -> Text:
        self._counts[prefix] += 1
        name = f"{prefix}{self._counts[prefix]}"
        self.names.append(name)
        return edged(name, BLANK, BLANK)

    def print(self, line: str) -> None:
        self._count_output(len(line) + 1)
        self.lines.append(line)

    def emit(self, instruction: str) -> None:
        self.print(instruction)
        self._instructions.append(len(self.lines) - 1)

    def patch(self, number: int, target: str) -> None:
        """Fills the instruction's last hole: a jump's target comes last, after any empty operands."""
        if not FIRST_INSTRUCTION <= number < self.next_instruction:
            shown = number if abs(number) < 10**18 else "…"
            raise Fault("backpatch", message("evaluation.no-instruction", number=shown, next=self.next_instruction))
        line = self._instructions[number - FIRST_INSTRUCTION]
        text = self.lines[line]
        self.spend(1 + len(text) // 16)
        holes = list(_HOLE.finditer(text))
        if not holes:
            raise Fault("backpatch", message("evaluation.no-hole", number=number, instruction=text[:80]))
        self._count_output(len(target) - len(holes[-1][0]))
        self.lines[line] = text[: holes[-1].start()] + target + text[holes[-1].end() :]
        self.patched.append(line)

    def _count_output(self, characters: int) -> None:
        self.printed += characters
        if self.printed > self.output:
            raise Fault("output-limit", message("evaluation.output-limit", limit=self.output), limit=Limit.OUTPUT)
