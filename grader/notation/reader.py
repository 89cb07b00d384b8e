"""Text as people type it to a Scheme, in stages that each keep the positions of the author's own text.

1. Decode: `grader.files`.
2. Strip markup: `markup`.
3. Split productions: `layout`.
4. Resolve symbols: `symbols`.
5. Parse actions, and tie their labels to the symbols: `rules`.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from types import MappingProxyType

from grader.diagnostics import Diagnostic
from grader.files.documents import document_text
from grader.grammar.model import Precedence
from grader.notation.actions import Call, walk
from grader.notation.faults import Findings, ReadingStopped, unreadable
from grader.notation.layout.columns import with_columns_mended
from grader.notation.layout.declarations import Declarations, check_pattern, read_declarations
from grader.notation.layout.drafts import Layout, RawAlternative
from grader.notation.layout.productions import split_productions
from grader.notation.layout.ranges import with_ranges_filled
from grader.notation.layout.versions import the_answer, without_restatements
from grader.notation.limits import MAX_CHARACTERS, MAX_WORDS
from grader.notation.markup.stripping import plain_text
from grader.notation.patterns import label_of
from grader.notation.rules.assembly import Assembler
from grader.notation.rules.parser import check_size, parse_expression
from grader.notation.rules.resolution import Spellings
from grader.notation.scheme import Alternative, Form, Function, Scheme, form_by_layout
from grader.notation.source import Source
from grader.notation.symbols.bodies import Body, BodyReader
from grader.notation.symbols.lexicon import Lexicon
from grader.notation.vocabulary import DEFAULT_TOKENS
from grader.spelling import did_you_mean

_WORD_OR_MARK = re.compile(r"\w{1,20}|-{1,20}|\S")
_MARKUP_LINE = re.compile(
    r"\s*(?:\\(?:begin|end)\{(?!document)|\\(?:re)?newcommand|\\[\[\]]|\${1,2}\s*$|</?t(?:able|[rdh])\b|\|.*\|\s*$"
    r"|/\*|.*\*/)"
)


@dataclass(frozen=True)
class Reading:
    scheme: Scheme | None  # None exactly when there is an `unreadable` error
    diagnostics: tuple[Diagnostic, ...]


def read_scheme(
    text: str,
    *,
    form: Form | None = None,
    tokens: Mapping[str, str] = MappingProxyType({}),
    reference: Scheme | None = None,
    lender: Scheme | None = None,
) -> Reading:
    """With no `form`, the text decides. The `reference` gives tokens, precedences and functions that the text lacks.

    `lender` is the name under which `reference` was released.
    """
    reference = reference or lender
    findings = Findings()
    scheme = None
    with suppress(ReadingStopped):
        for name, pattern in tokens.items():
            with findings.independent():
                check_pattern(name, pattern, None)
        scheme = _scheme(_layout(text, findings, reference), form, tokens, reference, findings)
    return Reading(None if findings.faults else scheme, findings.in_order())


def scheme_text(name: str, data: bytes) -> str:
    """The lines of a file that are its scheme, or all of them where that would read differently."""
    text = document_text(name, data)
    layout = Layout()
    with suppress(ReadingStopped):
        layout = _layout(text, Findings())
    spans = [part.span for part in (*(draft.text for draft in layout.drafts), *layout.declarations, *layout.unread)]
    wanted = {number for span in spans for number in range(span.line, span.end_line + 1)}
    lines = text.split("\n")
    if not wanted:
        return text
    whole = read_scheme(text)
    if any(found.code in ("several-exercises", "several-schemes") for found in whole.diagnostics):
        return text  # which of them is the answer depends on the exercise
    # Markup such as a table's ruler or `\begin{array}` stands on lines that hold no part of the scheme.
    markup = {number for number, line in enumerate(lines, 1) if _MARKUP_LINE.match(line)}
    for kept in (wanted, wanted | markup):
        own = "".join(f"{line}\n" for number, line in enumerate(lines, 1) if number in kept)
        part = read_scheme(own)
        if part.scheme == whole.scheme and (whole.scheme or len(part.diagnostics) == len(whole.diagnostics)):
            return own
    return text


def _layout(text: str, findings: Findings, reference: Scheme | None = None) -> Layout:
    if len(text) > MAX_CHARACTERS:
        findings.stop(unreadable(Source("").span(0, 0), "long-text", size=len(text), limit=MAX_CHARACTERS))
    source = Source(text)
    if beyond := next(islice(_WORD_OR_MARK.finditer(text), MAX_WORDS, None), None):
        findings.stop(unreadable(source.span(*beyond.span()), "many-words", limit=MAX_WORDS))
    layout = split_productions(plain_text(source), findings)
    if not layout.drafts and not findings.faults:
        findings.stop(unreadable(source.span(0, 0), "no-productions" if text.strip() else "empty-text"))
    protected = {word for line in layout.declarations if line.text.startswith("%nterm") for word in line.text.split()}
    terminals = [terminal.spelling or terminal.name for terminal in reference.terminals] if reference else []
    drafts = with_columns_mended(layout.drafts, terminals, findings)
    return replace(layout, drafts=the_answer(drafts, protected, terminals, findings))


def _scheme(
    layout: Layout, form: Form | None, tokens: Mapping[str, str], reference: Scheme | None, findings: Findings
) -> Scheme | None:
    declared = read_declarations(layout.declarations, findings)
    drafts = _start_first(with_ranges_filled(layout.drafts, findings), declared, findings)
    if not drafts:
        return None
    definitions = (definition.body for definition in declared.definitions.values())
    check_size(chain(definitions, *(draft.actions for draft in drafts)), findings)
    lexicon = _lexicon(drafts, declared, tokens, reference)
    body_reader = BodyReader(lexicon, findings)
    bodies: list[tuple[RawAlternative, Body]] = []
    for draft in drafts:
        with findings.independent():
            bodies.append((draft, body_reader.read(draft)))
    offered = {function.name: function for function in (reference.functions if reference else ())}
    names = {*offered, *declared.definitions}
    alternatives = without_restatements(Assembler(lexicon, names, findings).alternatives(bodies), findings)
    own = _functions(declared, names, findings)
    levels = tuple(Precedence(side, tuple(map(body_reader.declared_name, names))) for side, names in declared.levels)
    return Scheme(
        alternatives,
        form or declared.form or form_by_layout(alternatives),
        tuple(body_reader.terminals.values()),
        levels or (reference.precedences if reference else ()),
        _with_called(own, offered, alternatives),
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
