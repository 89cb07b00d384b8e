"""Translators in Java 11. The source is ASCII, so it compiles whatever the platform's encoding."""

import re
from collections.abc import Sequence

from grader.builtins.typed import ProgramVariable, Type
from grader.transform.programs import spelling as form
from grader.transform.programs.braces import BracesWriter, character, defined
from grader.transform.programs.operations import NonterminalFunction
from grader.transform.programs.scanner import Scanner
from grader.transform.programs.spelling import Spelling, infix, shape
from grader.transform.programs.writer import Lines, indented

_KEYWORDS = """abstract assert boolean break byte case catch char class const continue default do double else enum
    extends false final finally float for goto if implements import instanceof int interface long native new null
    package private protected public record return short static strictfp super switch synchronized this throw throws
    transient true try var void volatile while yield"""
_TYPES = {Type.BOOLEAN: "boolean", Type.TEXT: "String", Type.VALUE: "Object"}


class JavaWriter(BracesWriter):
    language = "java"
    reserved = frozenset(_KEYWORDS.split())

    def spellings(self) -> dict[str, Spelling]:
        return {
            **form.C_FAMILY,
            **form.UNBOXED,
            **{name: form.inline(f"{{}}.{name}({{}})") for name in ("add", "subtract", "multiply")},
            **form.compared("numbers", "{}.compareTo({})", form.ATOM, form.CHOICE),
            **form.compared("values", "compare({}, {})", form.CHOICE, form.CHOICE),
            **({} if "edges" in self.program.features else {"join": infix("+", form.SUM)}),
            "texts ==": shape("{}.equals({})", form.ATOM, form.ATOM, form.CHOICE),
            "texts !=": shape("!{}.equals({})", form.SIGN, form.ATOM, form.CHOICE),
            "negate": shape("{}.negate()", form.ATOM, form.ATOM),
            "show_boolean": form.called("String.valueOf"),
            "either": shape("{} | {}", form.LOGIC, form.ATOM, form.ATOM),
        }

    def support_name(self, name: str) -> str:
        return re.sub(r"_(\w)", lambda letter: letter[1].upper(), name)

    def literal(self, value: bool | int) -> str:
        return str(value).lower() if isinstance(value, bool) else f"{self.use('number')}({value})"

    def string(self, text: str) -> str:
        return form.quoted(text, lambda letter: None if " " <= letter <= "~" else _escaped(letter))

    def comment(self, text: str) -> str:
        """The compiler reads \\u even in a comment, unless the backslash is doubled."""
        shown = form.printable(text).replace("\\", "\\\\").replace("ε", "epsilon")
        return f"// {''.join(letter if letter.isascii() else _escaped(letter) for letter in shown)}".rstrip()

    def type_name(self, wanted: Type) -> str:
        return _TYPES.get(wanted) or self.use("Rational" if "fractions" in self.program.features else "BigInteger")

    def tables(self, scanner: Scanner) -> Lines:
        pairs = (f"new Token({self.string(name)}, {self.string(spelling)})" for spelling, name in scanner.literals)
        lines = ["static final Token[] LITERALS = {", *indented(form.rows(pairs)), "};"]
        if scanner.patterns:
            edges = (f"{{{e.source}, {character(e.low)}, {character(e.high)}, {e.target}}}" for e in scanner.edges)
            lines += [*map(self.comment, scanner.legend), "static final int[][] EDGES = {", *indented(form.rows(edges))]
            lines += ["};", f"static final String[] ACCEPTED = {{{', '.join(map(self.string, scanner.accepted))}}};"]
        return indented(lines)

    def translator(self) -> Lines:
        return indented([*self.types_and_globals(), *defined(self.functions_with_headings())])

    def record(self, name: str, fields: dict[ProgramVariable, str]) -> Lines:
        declarations = [self.declaration(*field) for field in fields.items()]
        stores = [f"this.{field} = {field};" for field in fields.values()]
        members = [*(f"final {each};" for each in declarations), "", f"{name}({', '.join(declarations)}) {{"]
        return ["", f"static final class {name} {{", *indented([*members, *indented(stores), "}"]), "}"]

    def returned(self, procedure: NonterminalFunction, values: Sequence[str]) -> str:
        return f"new {self.records[procedure.nonterminal][0]}({', '.join(values)})"

    def rejection(self) -> str:
        return "throw new SyntaxError();"


def _escaped(letter: str) -> str:
    units = letter.encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[start : start + 4]}" for start in range(0, len(units), 4))
