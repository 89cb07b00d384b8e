"""One reading of one answer, from its stripped text to a Scheme."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain

from grader.diagnostics import Diagnostic, Span, note
from grader.grammar.model import Precedence
from grader.messages import Argument, message
from grader.notation.actions import Call, walk
from grader.notation.faults import Findings, ReadingStopped, unreadable
from grader.notation.given import Given
from grader.notation.layout.columns import with_columns_mended
from grader.notation.layout.declarations import Declarations, read_declarations
from grader.notation.layout.drafts import Layout, RawAlternative
from grader.notation.layout.productions import split_productions
from grader.notation.layout.ranges import with_ranges_filled
from grader.notation.layout.restatements import without_restatements, without_titles
from grader.notation.patterns import label_of
from grader.notation.rules.assembly import Assembler
from grader.notation.rules.inference import with_meanings_inferred
from grader.notation.rules.parser import check_size, parse_expression
from grader.notation.rules.resolution import Spellings
from grader.notation.scheme import Alternative, Form, Function, Scheme, form_by_layout
from grader.notation.source import Excerpt
from grader.notation.symbols.bodies import Body, BodyReader
from grader.notation.symbols.lexicon import Lexicon
from grader.notation.vocabulary import DEFAULT_TOKENS
from grader.spelling import did_you_mean


@dataclass(frozen=True)
class Trial:
    """A text, and all that is assumed in reading it."""

    text: Excerpt
    form: Form | None = None
    tokens: Mapping[str, str] = field(default_factory=dict)
    reference: Scheme | None = None
    given: Given | None = None  # what the text extends
    joins_neighbours: bool = False  # values that stand side by side are joined as text
    changes: tuple[Callable[[Scheme], Scheme], ...] = ()  # of its symbols, once it is read
    notes: tuple[Diagnostic, ...] = ()  # one for each guess that led to it

    @property
    def spellings(self) -> list[str]:
        """Of the exercise's terminals."""
        return [each.spelling or each.name for each in self.reference.terminals] if self.reference else []

    def rewritten(self, text: Excerpt, key: str, span: Span | None, **arguments: Argument) -> "Trial | None":
        """None if the text is as it was."""
        return replace(self, text=text).guessing(key, span, **arguments) if text.text != self.text.text else None

    def guessing(self, key: str, span: Span | None, **arguments: Argument) -> "Trial":
        """With the note that tells the student of a guess."""
        return replace(
            self, notes=(*self.notes, note("assumed-reading", message(f"notation.{key}", **arguments), span))
        )


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    scheme: Scheme | None  # None exactly when the findings hold a fault
    findings: Findings

    def faults(self, *keys: str) -> list[Diagnostic]:
        """Those of the given kinds, or all."""
        found = self.findings.in_order() if self.findings.faults else ()
        return [each for each in found if not keys or each.message.id.removeprefix("notation.") in keys]


def read_trial(trial: Trial) -> Outcome:
    findings, scheme = Findings(), None
    with suppress(ReadingStopped):
        scheme = _scheme(_layout(trial, findings), trial, findings)
    if scheme is None or findings.faults:
        return Outcome(trial, None, findings)
    for change in trial.changes:
        scheme = change(scheme)
    return Outcome(trial, with_meanings_inferred(scheme, findings), findings)


def _layout(trial: Trial, findings: Findings) -> Layout:
    layout, source = split_productions(trial.text, findings), trial.text.source
    if not layout.drafts and not findings.faults:
        findings.stop(unreadable(source.span(0, 0), "no-productions" if source.text.strip() else "empty-text"))
    protected = {word for line in layout.declarations if line.text.startswith("%nterm") for word in line.text.split()}
    protected |= trial.given.nonterminals if trial.given else set()
    drafts = with_columns_mended(layout.drafts, trial.spellings, findings)
    return replace(layout, drafts=without_titles(drafts, protected, findings))


def _scheme(layout: Layout, trial: Trial, findings: Findings) -> Scheme | None:
    reference, given = trial.reference, trial.given
    declared = read_declarations(layout.declarations, findings)
    drafts = with_ranges_filled(layout.drafts, findings, extends=given is not None)
    drafts = drafts if given else _start_first(drafts, declared, findings)
    if not drafts:
        return None
    definitions = (definition.body for definition in declared.definitions.values())
    check_size(chain(definitions, *(draft.actions for draft in drafts)), findings)
    lexicon = _lexicon(drafts, declared, trial.tokens, reference)
    if given:
        lexicon = replace(lexicon, given_nonterminals=given.nonterminals)
    body_reader = BodyReader(lexicon, findings)
    bodies: list[tuple[RawAlternative, Body]] = []
    for draft in drafts:
        with findings.independent():
            bodies.append((draft, body_reader.read(draft)))
    offered = {function.name: function for function in (reference.functions if reference else ())}
    offered |= {function.name: function for function in (given.scheme.functions if given else ())}
    names = {*offered, *declared.definitions}
    assembler = Assembler(lexicon, names, findings, joins_neighbours=trial.joins_neighbours)
    assembler.variables = given.variables if given else set()
    alternatives = without_restatements(assembler.alternatives(bodies), findings)
    own = _functions(declared, names, findings)
    levels = tuple(Precedence(side, tuple(map(body_reader.declared_name, names))) for side, names in declared.levels)
    scheme = Scheme(
        alternatives,
        trial.form or declared.form or form_by_layout(alternatives),
        tuple(body_reader.terminals.values()),
        levels or (reference.precedences if reference else ()),
        _with_called(own, offered, alternatives),
        tuple(dict.fromkeys(declared.ignored)) or (reference.ignored if reference else ()),
    )
    return (
        given.completed_by(scheme, trial.form or declared.form, findings) if given and not findings.faults else scheme
    )


def _lexicon(
    drafts: list[RawAlternative], declared: Declarations, tokens: Mapping[str, str], reference: Scheme | None
) -> Lexicon:
    terminals = reference.terminals if reference else ()
    of_reference = {terminal.name: terminal.pattern for terminal in terminals if terminal.pattern is not None}
    literals = {terminal.spelling or terminal.name for terminal in terminals if terminal.pattern is None}
    patterns = DEFAULT_TOKENS | of_reference | dict(tokens) | declared.tokens
    return Lexicon(drafts, patterns, declared.nonterminals, declared.words, literals if reference else None)


def _start_first(drafts: list[RawAlternative], declared: Declarations, findings: Findings) -> list[RawAlternative]:
    if declared.start is None:
        return drafts
    start, heads = label_of(declared.start.text), {draft.name for draft in drafts}
    if start not in heads:
        findings.add(
            unreadable(declared.start.span, "unknown-start", *did_you_mean(start, heads), name=str(declared.start))
        )
    return sorted(drafts, key=lambda draft: draft.name != start)


def _functions(declared: Declarations, names: set[str], findings: Findings) -> list[Function]:
    functions = []
    for definition in declared.definitions.values():
        with findings.independent():
            body = Spellings(names, definition.parameters).expression(parse_expression(definition.body))
            functions.append(Function(definition.name, definition.parameters, body, span=definition.span))
    return functions


def _with_called(
    own: list[Function], offered: dict[str, Function], alternatives: tuple[Alternative, ...]
) -> tuple[Function, ...]:
    """Adds only the reference's functions that are called: the normal form is shown, and the others are secret."""
    functions = {function.name: function for function in own}
    pending = [*alternatives, *own] if offered else []
    while pending:
        for node in walk(pending.pop()):
            if isinstance(node, Call) and node.function in offered and node.function not in functions:
                functions[node.function] = offered[node.function]
                pending.append(offered[node.function])
    return tuple(functions.values())
