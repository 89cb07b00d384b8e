"""The layout of a translator, which is the same in every language: a function a nonterminal, a branch a production."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field

from grader.analysis.names import unused
from grader.builtins.registry import BUILTINS
from grader.builtins.typed import Code, Operation, ProgramVariable, Type, zero
from grader.diagnostics import Span
from grader.messages import message
from grader.notation.actions import HEAD, Located
from grader.notation.scheme import Alternative, Scheme
from grader.transform.programs.lookahead import Choice
from grader.transform.programs.operations import (
    Branch,
    Descend,
    Instruction,
    Match,
    NonterminalFunction,
    Program,
    Store,
    UserFunction,
    within,
)
from grader.transform.programs.operators import choice_test
from grader.transform.programs.runtime import template
from grader.transform.programs.scanner import Scanner
from grader.transform.programs.spelling import EVERYWHERE, WITHOUT_EDGES, Spelling, Spelt, called, inline
from grader.transform.programs.tree_first import FIRST_PASS
from grader.transform.refusal import refusal

TRANSLATE = "$translate"  # the nonterminal above the root; no scheme can spell this name
INDENT = "    "

Lines = list[str]
Case = tuple[str | None, str, Lines]  # a test or None for "else", a comment, and a body


@dataclass
class Frame:
    """The variables of one function, or of one production's branch in it."""

    taken: set[str]
    labels: Sequence[str] = ()
    read: Set[ProgramVariable] = frozenset()
    names: dict[ProgramVariable, str] = field(default_factory=dict)
    declared: set[ProgramVariable] = field(default_factory=set)
    before: Lines = field(default_factory=list)  # declarations that the statement being written needs

    def fresh(self, wanted: str) -> str:
        self.taken.add(name := unused(wanted, self.taken))
        return name


class Writer(ABC):
    language: str
    reserved: frozenset[str]  # keywords, and names that the generated code relies on
    terminator = ";"

    def __init__(self, scheme: Scheme, choices: Mapping[str, Sequence[Choice]], program: Program) -> None:
        self.scheme, self.program, self._choices = scheme, program, choices
        self._template = template(self.language, program.features)
        self._spellings = EVERYWHERE | ({} if "edges" in program.features else WITHOUT_EDGES) | self.spellings()
        for builtin in BUILTINS.values():
            self._spellings |= {name: inline(form) for name, form in builtin.translation(self.language).inline.items()}
        self._used: set[str] = set()
        self._outer = Frame({*self.reserved, *self._template.defined, "translate", "match", "END"})
        self.functions = {each.nonterminal: self._function_name(each.nonterminal) for each in program.procedures}
        self.defined = {d.name: self.global_name(f"def_{self.identifier(d.name)}") for d in program.definitions}
        self.globals = {each: self.global_name(f"global_{self.identifier(each.name)}") for each in program.globals}

    def _function_name(self, nonterminal: str) -> str:
        if nonterminal == TRANSLATE:
            return "translate"
        walks = not nonterminal.startswith(FIRST_PASS) and any(head.startswith(FIRST_PASS) for head in self._choices)
        own = self.identifier(nonterminal.removeprefix(FIRST_PASS)) or "symbol"
        return self.global_name(f"{'walk' if walks else 'parse'}_{own}")

    def global_name(self, wanted: str) -> str:
        return self._outer.fresh(wanted)

    def text(self, scanner: Scanner, header: Iterable[str]) -> str:
        slots = {
            "translator": self.translator(),
            "tokens": self.tables(scanner),
            "header": [self.comment(line) for line in header],
        }
        filled = {name: "".join(f"{line}\n" for line in lines) for name, lines in slots.items()}
        return self._template.assemble(self._used, filled)

    # What each language says in its own way.

    @abstractmethod
    def spellings(self) -> dict[str, Spelling]:
        """For the notation's own operations that are not plain calls of the run-time support."""

    @abstractmethod
    def literal(self, value: bool | int) -> str: ...

    @abstractmethod
    def string(self, text: str) -> str: ...

    @abstractmethod
    def comment(self, text: str) -> str: ...

    @abstractmethod
    def tables(self, scanner: Scanner) -> Lines: ...

    @abstractmethod
    def translator(self) -> Lines:
        """The globals, the scheme's own functions and the nonterminals'."""

    @abstractmethod
    def cases(self, cases: Sequence[Case]) -> Lines: ...

    @abstractmethod
    def declaration(self, slot: ProgramVariable, name: str) -> str: ...

    @abstractmethod
    def several_results(self, descend: Descend, call: str, frame: Frame) -> str: ...

    @abstractmethod
    def returned(self, procedure: NonterminalFunction, values: Sequence[str]) -> str:
        """The value of a function with several results."""

    @abstractmethod
    def rejection(self) -> str: ...

    def support_name(self, name: str) -> str:
        return name

    def identifier(self, name: str) -> str:
        """What can be kept of a name. The comments show the whole of it."""
        return re.sub(r"\W", "", name.replace("'", "_prime"), flags=re.ASCII).lstrip("_0123456789")

    def unread(self, names: Iterable[str]) -> Lines:
        """What keeps a compiler from warning that these variables are not used."""
        return []

    def needs_declaring(self, slot: ProgramVariable, branch: Branch) -> bool:
        return True

    # The layout.

    def frame_of(self, parameters: Iterable[ProgramVariable], nonterminal: str = "") -> Frame:
        frame = Frame(set(self._outer.taken), labels=[self.identifier(nonterminal) or "head"])
        for parameter in parameters:
            self.name(parameter, frame)
            frame.declared.add(parameter)
        return frame

    def body(self, procedure: NonterminalFunction, frame: Frame) -> Lines:
        cases: list[Case] = []
        for choice in self._choices[procedure.nonterminal]:
            alternative = self.scheme.alternatives[choice.production]
            test = self.expression(code, frame) if (code := choice_test(choice)) else None
            production = str(alternative.production).replace(FIRST_PASS, "")
            comment = "" if procedure.nonterminal == TRANSLATE else self.comment(production)
            cases.append((test, comment, self._production(procedure, choice.production, frame)))
        read = _read_by(step for body in procedure.bodies.values() for step in body)
        unread = self.unread(frame.names[each] for each in procedure.parameters if each not in read)
        if len(cases) == 1:
            return [*unread, *filter(None, [cases[0][1]]), *cases[0][2]]
        return [*unread, *self.cases(cases if cases[-1][0] is None else [*cases, (None, "", [self.rejection()])])]

    def definition_body(self, definition: UserFunction, frame: Frame) -> Lines:
        read, value = _read_by([definition.value]), self.expression(definition.value, frame)
        unread = self.unread(frame.names[each] for each in definition.parameters if each not in read)
        return [*unread, *frame.before, f"return {value}{self.terminator}"]

    def name(self, slot: ProgramVariable, frame: Frame) -> str:
        if slot.is_global:
            return self.globals[slot]
        if slot not in frame.names:
            own = self.identifier(slot.name) or "value"
            frame.names[slot] = self.variable(
                own if slot.position is None else f"{frame.labels[slot.position]}_{own}", frame
            )
        return frame.names[slot]

    def variable(self, wanted: str, frame: Frame) -> str:
        return frame.fresh(wanted)

    def _production(self, procedure: NonterminalFunction, production: int, outer: Frame) -> Lines:
        body = procedure.bodies[production]
        labels = self._labels(self.scheme.alternatives[production], outer.labels[HEAD])
        read = _read_by([*body, *procedure.results])
        frame = Frame(set(outer.taken), labels, read, dict(outer.names), set(outer.declared))
        lines = [*self._block(body, frame), *self._declared(procedure.results, frame)]
        lines += self.unread(
            frame.names[each] for each in frame.names if each in frame.declared - outer.declared - read
        )
        if values := [self.name(result, frame) for result in procedure.results]:
            lines.append(f"return {self.returned(procedure, values) if values[1:] else values[0]}{self.terminator}")
        return lines

    def _labels(self, alternative: Alternative, head: str) -> list[str]:
        names = [head, *(self.identifier(symbol.name) or "token" for symbol in alternative.symbols[1:])]
        seen, labels = Counter[str](), [head]
        for name in names[1:]:
            seen[name] += 1
            labels.append(f"{name}{seen[name]}" if names.count(name) > 1 else name)
        return labels

    def _block(self, instructions: Iterable[Instruction], frame: Frame) -> Lines:
        lines: Lines = []
        for instruction in instructions:
            lines += self._declared(_touched_first(instruction, self), frame)
            outer, frame.before = frame.before, []
            written = self._instruction(instruction, frame)
            lines += [*frame.before, *written]
            frame.before = outer
        return lines

    def _declared(self, slots: Iterable[ProgramVariable], frame: Frame) -> Lines:
        """Gives a first value to each variable that may be read before it has one."""
        new = (slot for slot in slots if not slot.is_global and slot not in frame.declared)
        return [self._stored(slot, self.expression(zero(slot.type), frame), frame) for slot in new]

    def _stored(self, slot: ProgramVariable, value: str, frame: Frame) -> str:
        name = self.name(slot, frame)
        target = name if slot.is_global or slot in frame.declared else self.declaration(slot, name)
        if not slot.is_global:
            frame.declared.add(slot)
        return f"{target} = {value}{self.terminator}"

    def _instruction(self, instruction: Instruction, frame: Frame) -> Lines:
        match instruction:
            case Store(slot, value):
                return [self._stored(slot, self.expression(value, frame), frame)]
            case Branch():
                return self.cases(list(self._branches(instruction, frame)))
            case Match(terminal, text):
                return [self._call(f"match({self.string(terminal)})", [text], frame)]
            case Descend(nonterminal, _, arguments, results):
                call = f"{self.functions[nonterminal]}({', '.join(self.name(each, frame) for each in arguments)})"
                if results[1:] and not frame.read.isdisjoint(results):
                    line = self.several_results(instruction, call, frame)
                    frame.declared.update(result for result in results if result in frame.read)
                    return [line]
                return [self._call(call, results, frame)]
        return [self.expression(instruction, frame) + self.terminator]

    def _call(self, call: str, results: Sequence[ProgramVariable], frame: Frame) -> str:
        return self._stored(results[0], call, frame) if results and results[0] in frame.read else call + self.terminator

    def _branches(self, branch: Branch, frame: Frame) -> Iterator[Case]:
        yield self.expression(branch.test, frame), "", self._block(branch.then, frame)
        match branch.otherwise:
            case [Branch() as further]:
                yield from self._branches(further, frame)
            case [_, *_]:
                yield None, "", self._block(branch.otherwise, frame)

    def expression(self, code: Code, frame: Frame) -> str:
        return self.spelt(code, frame, None).text

    def spelt(self, code: Code, frame: Frame, span: Span | None) -> Spelt:
        if isinstance(code, Operation):
            span = code.span or span
            return self.applied(code, [self.spelt(each, frame, span) for each in code.operands], frame, span)
        if isinstance(code, ProgramVariable):
            return Spelt(self.name(code, frame))
        if code.type is Type.COUNT:
            return Spelt(str(code.value))
        return Spelt(self.string(code.value) if isinstance(code.value, str) else self.literal(code.value))

    def applied(self, operation: Operation, operands: Sequence[Spelt], frame: Frame, span: Span | None) -> Spelt:
        if operation.defined:
            return called(self.defined[operation.name])(operands)
        if spelling := self._spellings.get(operation.name):
            # Spelt with no operands in it, so that the scheme's own text names nothing.
            self._used.update(re.findall(r"(?<![.\w])(\w+)\(", spelling([Spelt("")] * len(operands)).text))
            return spelling(operands)
        name = self.support_name(operation.name)
        if name not in self._template.defined:
            raise refusal(message("transform.beyond-c"), Located(span=span), message("transform.hint-other-language"))
        return called(self.use(name))(operands)

    def use(self, name: str) -> str:
        """Notes that the program needs this part of the run-time support."""
        self._used.add(name)
        return name


def indented(lines: Iterable[str]) -> Lines:
    return [line and INDENT + line for line in lines]


def _read_by(wholes: Iterable[Instruction | Code]) -> set[ProgramVariable]:
    return {part for whole in wholes for part in within(whole) if isinstance(part, ProgramVariable)}


def _touched_first(instruction: Instruction, writer: Writer) -> list[ProgramVariable]:
    """The variables that must exist before the instruction: those that it reads, and those that its branches set."""
    stored = [part.slot for part in within(instruction) if isinstance(part, Store)]
    read = [part for part in within(instruction) if isinstance(part, ProgramVariable)]
    if not isinstance(instruction, Branch):
        return read
    return [*(s for s in read if s not in stored), *(s for s in stored if writer.needs_declaring(s, instruction))]
