"""Translators in Python."""

import builtins
import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence

from grader.builtins.typed import ProgramVariable
from grader.transform.programs import spelling as form
from grader.transform.programs.operations import Branch, Descend, Instruction, NonterminalFunction, Store, within
from grader.transform.programs.scanner import Scanner
from grader.transform.programs.spelling import Spelling, called, infix, shape
from grader.transform.programs.writer import Case, Frame, Lines, Writer, indented


class PythonWriter(Writer):
    language = "python"
    reserved = frozenset({*keyword.kwlist, *dir(builtins)})
    terminator = ""

    def spellings(self) -> dict[str, Spelling]:
        return {
            **form.UNBOXED,
            **{f"{k} {op}": infix(op, form.COMPARISON) for k in ("numbers", "texts") for op in form.COMPARISONS},
            **form.compared("values", "compare({}, {})", form.CHOICE, form.CHOICE),
            **({} if "edges" in self.program.features else {"join": infix("+", form.SUM)}),
            "add": infix("+", form.SUM),
            "subtract": infix("-", form.SUM),
            "multiply": infix("*", form.PRODUCT),
            "negate": shape("-{}", form.SIGN, form.ATOM),
            "and": infix("and", form.LOGIC),
            "or": infix("or", form.LOGIC),
            "either": shape("any([{}, {}])", form.ATOM, form.CHOICE, form.CHOICE),
            "not": shape("not {}", form.NOT, form.COMPARISON),
            "choice": shape("{1} if {0} else {2}", form.CHOICE, form.LOGIC, form.LOGIC, form.CHOICE),
            "make_list": called("", "[]"),
            "make_map": called("", "{}"),
            "discard": form.itself,
        }

    def literal(self, value: bool | int) -> str:
        return str(value)

    def string(self, text: str) -> str:
        return form.quoted(text, lambda character: None if character.isprintable() else ascii(character)[1:-1])

    def comment(self, text: str) -> str:
        return f"# {form.printable(text)}".rstrip()

    def identifier(self, name: str) -> str:
        """Python takes letters of any script, and reads them in their NFKC form."""
        letters = unicodedata.normalize("NFKC", name.replace("'", "_prime"))
        kept = re.sub(r"^[\d_]+", "", "".join(letter for letter in letters if f"a{letter}".isidentifier()))
        return kept if kept.isidentifier() else ""

    def tables(self, scanner: Scanner) -> Lines:
        pairs = (f"({self.string(spelling)}, {self.string(name)})" for spelling, name in scanner.literals)
        lines = ["LITERALS = [  # spelling, terminal", *indented(form.rows(pairs)), "]"]
        if not scanner.patterns:
            return lines
        edges = (
            f"({e.source}, {self.string(chr(e.low))}, {self.string(chr(e.high))}, {e.target})" for e in scanner.edges
        )
        return [
            *lines,
            *map(self.comment, scanner.legend),
            "EDGES = [",
            *indented(form.rows(edges)),
            "]",
            f"ACCEPTED = [{', '.join(map(self.string, scanner.accepted))}]",
        ]

    def translator(self) -> Lines:
        lines = [f"{name} = 0" for name in self.globals.values()]
        for definition in self.program.definitions:
            frame = self.frame_of(definition.parameters)
            lines += self._function(self.defined[definition.name], frame, self.definition_body(definition, frame))
        for procedure in self.program.procedures:
            frame = self.frame_of(procedure.parameters, procedure.nonterminal)
            body = [*self._assigned_globals(procedure), *self.body(procedure, frame)]
            lines += self._function(self.functions[procedure.nonterminal], frame, body)
        return lines

    def _function(self, name: str, frame: Frame, body: Lines) -> Lines:
        return ["", "", f"def {name}({', '.join(frame.names.values())}):", *_suite(body)]

    def _assigned_globals(self, procedure: NonterminalFunction) -> Lines:
        parts = (part for body in procedure.bodies.values() for step in body for part in within(step))
        names = sorted({self.globals[part.slot] for part in parts if isinstance(part, Store) and part.slot.is_global})
        return [f"global {', '.join(names)}"] if names else []

    def cases(self, cases: Sequence[Case]) -> Lines:
        lines: Lines = []
        for test, comment, body in cases:
            opening = "else" if test is None else f"{'elif' if lines else 'if'} {test}"
            lines += [f"{opening}:  {comment}".rstrip(), *_suite(body)]
        return lines

    def declaration(self, slot: ProgramVariable, name: str) -> str:
        return name

    def needs_declaring(self, slot: ProgramVariable, branch: Branch) -> bool:
        return not _always_stores(slot, [branch])

    def several_results(self, descend: Descend, call: str, frame: Frame) -> str:
        return (
            f"{', '.join(self.name(each, frame) if each in frame.read else '_' for each in descend.results)} = {call}"
        )

    def returned(self, procedure: NonterminalFunction, values: Sequence[str]) -> str:
        return ", ".join(values)

    def rejection(self) -> str:
        return "raise SyntaxError"


def _suite(lines: Lines) -> Lines:
    return indented(lines if any(not line.startswith("#") for line in lines) else [*lines, "pass"])


def _always_stores(slot: ProgramVariable, instructions: Iterable[Instruction]) -> bool:
    return any(
        (isinstance(each, Store) and each.slot == slot)
        or (isinstance(each, Branch) and _always_stores(slot, each.then) and _always_stores(slot, each.otherwise))
        for each in instructions
    )
