"""How operations are written, as far as the three languages agree."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

CHOICE, LOGIC, NOT, COMPARISON, SUM, PRODUCT, SIGN, ATOM = range(8)
TABLE_WIDTH = 100
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


class Spelt(NamedTuple):
    text: str
    level: int = ATOM  # how tightly it binds

    def at(self, least: int) -> str:
        return self.text if self.level >= least else f"({self.text})"


Spelling = Callable[[Sequence[Spelt]], Spelt]


def shape(form: str, level: int, *least: int) -> Spelling:
    """A format with a place for each operand, and for each the loosest level that needs no parentheses there."""
    return lambda operands: Spelt(form.format(*map(Spelt.at, operands, least)), level)


def infix(operator: str, level: int) -> Spelling:
    """Arithmetic groups to the left; tests within tests get parentheses, which compilers ask for."""
    first = level if level > COMPARISON else level + 1
    return lambda operands: Spelt(
        f" {operator} ".join([operands[0].at(first), *(each.at(level + 1) for each in operands[1:])]), level
    )


def called(function: str, brackets: str = "()") -> Spelling:
    return lambda operands: Spelt(f"{function}{brackets[0]}{', '.join(each.text for each in operands)}{brackets[1]}")


def itself(operands: Sequence[Spelt]) -> Spelt:
    return operands[0]


def inline(form: str) -> Spelling:
    """A call such as `abs({})` or `{}.max({})`, or `{}` for the operand itself."""
    after_operands = form.split("{}")[1:]
    return (
        itself if form == "{}" else shape(form, ATOM, *(ATOM if each[:1] == "." else CHOICE for each in after_operands))
    )


def compared(kind: str, form: str, *least: int) -> dict[str, Spelling]:
    """The six comparisons by a function that gives a sign."""
    return {f"{kind} {operator}": shape(f"{form} {operator} 0", COMPARISON, *least) for operator in COMPARISONS}


def quoted(text: str, escape: Callable[[str], str | None]) -> str:
    """A string literal. `escape` gives the language's form for a character that may not stand in one as it is."""
    common = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}
    return '"' + "".join(common.get(character) or escape(character) or character for character in text) + '"'


def rows(items: Iterable[str]) -> list[str]:
    """The items of a table, as many a line as fit."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) < TABLE_WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{item},")
    return lines


def printable(text: str) -> str:
    """For a comment: one line, with nothing invisible."""
    return "".join(character if character.isprintable() else f"<U+{ord(character):04X}>" for character in text)


EVERYWHERE: dict[str, Spelling] = {"end": shape("END", ATOM)}
C_FAMILY: dict[str, Spelling] = {
    "and": infix("&&", LOGIC),
    "or": infix("||", LOGIC),
    "not": shape("!{}", SIGN, ATOM),
    "choice": shape("{} ? {} : {}", CHOICE, LOGIC, LOGIC, CHOICE),
}
# Where no text has edges, these have nothing to do.
WITHOUT_EDGES: dict[str, Spelling] = {"plain": itself, "instruction": itself, "label_word": shape('"label"', ATOM)}
UNBOXED: dict[str, Spelling] = dict.fromkeys(("box_boolean", "box_number", "box_text"), itself)
