"""Translators in C11. They cover numbers, booleans and text: the run-time support has no terms, lists or maps."""

import re
from collections.abc import Iterable, Sequence

from grader.builtins.typed import Code, Operation, ProgramVariable, Trait, Type
from grader.diagnostics import Span
from grader.transform.programs import spelling as form
from grader.transform.programs.braces import BracesWriter, character, defined
from grader.transform.programs.operations import NonterminalFunction, within
from grader.transform.programs.scanner import Scanner
from grader.transform.programs.spelling import Spelling, Spelt, infix, shape
from grader.transform.programs.writer import Frame, Lines, indented

_KEYWORDS = """alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern
    false float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert
    struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while"""
_MACROS_AND_TYPES = "errno stdin stdout stderr unix linux i386 L_tmpnam L_ctermid L_cuserid P_tmpdir Text strcmp"
_LIKE_A_MACRO = re.compile(r"[A-Z][A-Z0-9_]*[A-Z][A-Z0-9_]*[A-Z0-9]")
_TYPES = {Type.BOOLEAN: "bool", Type.NUMBER: "Number", Type.TEXT: "Text", Type.VALUE: "Value"}
_IN_ORDER_ALREADY = {"and", "or", "choice"}


class CWriter(BracesWriter):
    language = "c"
    reserved = frozenset(f"{_KEYWORDS} {_MACROS_AND_TYPES}".split())
    no_parameters = "void"

    def spellings(self) -> dict[str, Spelling]:
        plain_numbers = {f"numbers {operator}": infix(operator, form.COMPARISON) for operator in form.COMPARISONS}
        return {
            **form.C_FAMILY,
            **form.compared("numbers", "compare_numbers({}, {})", form.CHOICE, form.CHOICE),
            **form.compared("texts", "strcmp({}, {})", form.CHOICE, form.CHOICE),
            **form.compared("values", "compare({}, {})", form.CHOICE, form.CHOICE),
            **({} if "fractions" in self.program.features else plain_numbers),
            "either": shape("{} | {}", form.LOGIC, form.ATOM, form.ATOM),
            "discard": shape("(void){}", form.SIGN, form.ATOM),
        }

    def applied(self, operation: Operation, operands: Sequence[Spelt], frame: Frame, span: Span | None) -> Spelt:
        """C leaves the order of arguments open, so those that make or look up names are evaluated beforehand."""
        stateful = [place for place, operand in enumerate(operation.operands) if _is_stateful(operand)]
        if len(stateful) < 2 or (operation.name in _IN_ORDER_ALREADY and not operation.defined):
            return super().applied(operation, operands, frame, span)
        operands, first = list(operands), []
        for place in stateful[:-1]:
            name = frame.fresh("earlier")
            frame.before.append(f"{self.type_name(operation.operands[place].type)} {name};")
            first.append(f"{name} = {operands[place].text}")
            operands[place] = Spelt(name)
        return Spelt(f"({', '.join(first)}, {super().applied(operation, operands, frame, span).text})")

    def literal(self, value: bool | int) -> str:
        if isinstance(value, bool) or "fractions" not in self.program.features:
            return str(value).lower()
        return f"{self.use('number')}({value})"

    def string(self, text: str) -> str:
        """Two question marks could start a trigraph."""
        return form.quoted(text, _escaped).replace("??", "?\\?").replace("??", "?\\?")

    def comment(self, text: str) -> str:
        return f"/* {re.sub(r'(?<=[*])(?=/)|(?<=/)(?=[*])|(?<=[?])(?=[?])', ' ', form.printable(text))} */"

    def variable(self, wanted: str, frame: Frame) -> str:
        return frame.fresh(f"{wanted}_" if _LIKE_A_MACRO.fullmatch(wanted) else wanted)

    def type_name(self, wanted: Type) -> str:
        return self.use(_TYPES[wanted])

    def unread(self, names: Iterable[str]) -> Lines:
        return [f"(void){name};" for name in names]

    def tables(self, scanner: Scanner) -> Lines:
        pairs = [f"{{{self.string(name)}, {self.string(spelling)}}}" for spelling, name in scanner.literals]
        lines = ["static const Token LITERALS[] = {", *indented(form.rows([*pairs, "{NULL, NULL}"])), "};"]
        if not scanner.patterns:
            return lines
        edges = [f"{{{e.source}, {character(e.low)}, {character(e.high)}, {e.target}}}" for e in scanner.edges]
        return [
            *lines,
            *map(self.comment, scanner.legend),
            "static const Edge EDGES[] = {",
            *indented(form.rows([*edges, "{-1, 0, 0, 0}"])),
            "};",
            f"static const Text ACCEPTED[] = {{{', '.join(map(self.string, scanner.accepted))}}};",
        ]

    def translator(self) -> Lines:
        declarations, functions = self.types_and_globals(), self.functions_with_headings()
        return [*declarations, *(f"{heading};" for heading, _ in functions), *defined(functions)]

    def record(self, name: str, fields: dict[ProgramVariable, str]) -> Lines:
        return [f"typedef struct {{ {' '.join(f'{self.declaration(*field)};' for field in fields.items())} }} {name};"]

    def returned(self, procedure: NonterminalFunction, values: Sequence[str]) -> str:
        return f"({self.records[procedure.nonterminal][0]}){{{', '.join(values)}}}"

    def rejection(self) -> str:
        return "syntax_error();"


def _escaped(letter: str) -> str | None:
    return None if letter.isprintable() else "".join(f"\\{byte:03o}" for byte in letter.encode("utf-8", "replace"))


def _is_stateful(code: Code) -> bool:
    return any(isinstance(part, Operation) and (part.defined or Trait.ORDERED in part.traits) for part in within(code))
