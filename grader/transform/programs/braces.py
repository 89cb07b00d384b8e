"""What translators in C and in Java have in common: braces, declared types, and a record for several results."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property

from grader.builtins.typed import ProgramVariable, Type, converted, zero
from grader.transform.programs.operations import Descend, NonterminalFunction
from grader.transform.programs.writer import Case, Frame, Lines, Writer, indented


class BracesWriter(Writer):
    no_parameters = ""

    @abstractmethod
    def type_name(self, wanted: Type) -> str: ...

    @abstractmethod
    def record(self, name: str, fields: dict[ProgramVariable, str]) -> Lines: ...

    @cached_property
    def records(self) -> dict[str, tuple[str, dict[str, str]]]:
        """For each nonterminal with several results, its record's name and a field for each attribute."""
        found = {}
        for procedure in (each for each in self.program.procedures if each.results[1:]):
            name = self.global_name(f"{self.functions[procedure.nonterminal].partition('_')[2]}_Attributes")
            members = Frame(set(self.reserved))
            fields = {r.name: self.variable(self.identifier(r.name) or "value", members) for r in procedure.results}
            found[procedure.nonterminal] = (name, fields)
        return found

    def types_and_globals(self) -> Lines:
        lines: Lines = []
        for procedure in (each for each in self.program.procedures if each.nonterminal in self.records):
            name, fields = self.records[procedure.nonterminal]
            lines += self.record(name, {result: fields[result.name] for result in procedure.results})
        return lines + [f"static {self.declaration(slot, name)};" for slot, name in self.globals.items()]

    def functions_with_headings(self) -> list[tuple[str, Lines]]:
        functions = []
        for definition in self.program.definitions:
            frame = self.frame_of(definition.parameters)
            heading = self._heading(self.type_name(definition.value.type), self.defined[definition.name], frame)
            functions.append((heading, self.definition_body(definition, frame)))
        for procedure in self.program.procedures:
            frame = self.frame_of(procedure.parameters, procedure.nonterminal)
            heading = self._heading(self._result_type(procedure), self.functions[procedure.nonterminal], frame)
            first = [] if procedure is not self.program.procedures[0] else self._first_values(frame)
            functions.append((heading, [*first, *self.body(procedure, frame)]))
        return functions

    def _first_values(self, frame: Frame) -> Lines:
        values = {name: converted(zero(Type.NUMBER), slot.type) for slot, name in self.globals.items()}
        return [f"{name} = {self.expression(value, frame)};" for name, value in values.items()]

    def _result_type(self, procedure: NonterminalFunction) -> str:
        if procedure.nonterminal in self.records:
            return self.records[procedure.nonterminal][0]
        return self.type_name(procedure.results[0].type) if procedure.results else "void"

    def _heading(self, result: str, name: str, frame: Frame) -> str:
        parameters = ", ".join(self.declaration(*named) for named in frame.names.items())
        return f"static {result} {name}({parameters or self.no_parameters})"

    def cases(self, cases: Sequence[Case]) -> Lines:
        lines: Lines = []
        for test, comment, body in cases:
            opening = ("} else " if lines else "") + ("" if test is None else f"if ({test}) ")
            lines += [f"{opening}{{ {comment}".rstrip(), *indented(body)]
        return [*lines, "}"]

    def declaration(self, slot: ProgramVariable, name: str) -> str:
        return f"{self.type_name(slot.type)} {name}"

    def several_results(self, descend: Descend, call: str, frame: Frame) -> str:
        record, fields = self.records[descend.nonterminal]
        name = self.variable(frame.labels[descend.position], frame)
        frame.names.update({result: f"{name}.{fields[result.name]}" for result in descend.results})
        return f"{record} {name} = {call};"


def defined(functions: Iterable[tuple[str, Lines]]) -> Lines:
    return [line for heading, body in functions for line in ("", f"{heading} {{", *indented(body), "}")]


def character(code: int) -> str:
    """A code point in a table: as a literal where that is plain to read."""
    return f"'{chr(code)}'" if 32 <= code < 127 and chr(code) not in "\\'" else str(code)
