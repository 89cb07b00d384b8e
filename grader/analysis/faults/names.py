"""Symbols, words, functions and stack slots that are not what their author took them for."""

from collections.abc import Iterator

from grader.analysis.attributes import attributes_of
from grader.analysis.names import names_of, uses_stack
from grader.analysis.rules import Rule, rules_of
from grader.analysis.wording import Wording, quoted
from grader.builtins.registry import BUILTINS, RESERVED
from grader.diagnostics import Diagnostic, Span, error, warning
from grader.messages import Message, message
from grader.notation.actions import (
    Assign,
    Attribute,
    Binary,
    Call,
    ForeignAttribute,
    Name,
    Number,
    Perform,
    StackField,
    walk,
)
from grader.notation.scheme import Form, Scheme
from grader.notation.vocabulary import NUMBERS_OF_TOKENS, NUMERIC_ATTRIBUTES, PLACE_ATTRIBUTES
from grader.spelling import LIKELY, closest, did_you_mean, suggest

MOST_SUSPECTS = 100  # names of one kind to look for a likeness of
# Usual names of terms that happen to look like a built-in.
USUAL_TERMS = frozenset({"array", "pointer", "record", "ptr", "list", "node", "leaf", "add", "mul", "let", "set"})


def name_faults(scheme: Scheme) -> Iterator[Diagnostic]:
    for index, rules in enumerate(rules_of(scheme)):
        words = Wording(scheme, index)
        yield from _unknown_symbols(rules, words)
        yield from _bare_nonterminals(rules, words)
        if uses_stack(scheme):
            yield from _stack_height(rules, words)
    yield from _calls(scheme)
    yield from _undeclared_tokens(scheme)
    yield from _misspelt_words(scheme)
    yield from _misspelt_fields(scheme)
    if scheme.form is Form.DEFINITION:
        yield from _accidental_globals(scheme)


def _all_rules(scheme: Scheme) -> Iterator[tuple[int, Rule]]:
    return ((index, rule) for index, rules in enumerate(rules_of(scheme)) for rule in rules)


def _unknown_symbols(rules: tuple[Rule, ...], words: Wording) -> Iterator[Diagnostic]:
    symbols = words.alternative.symbols
    if uses_stack(words.scheme) and len(symbols) == 1:
        return  # a marker's `C.true = L2` sets a field of its slot
    mentioned = [part for rule in rules for part in (*rule.writes, *rule.reads)]
    foreign = {part.label: part for part in reversed(mentioned) if isinstance(part, ForeignAttribute)}
    for part in reversed(foreign.values()):
        said = message("analysis.unknown-symbol", label=part.label, production=words.production)
        used = {other.position for other in mentioned if isinstance(other, Attribute) and other.name == part.name}
        yield error("unknown-symbol", said, words.span_of(part), _symbol_meant(part, used, words))


def _symbol_meant(part: ForeignAttribute, used: set[int], words: Wording) -> Message:
    """A label that is spelt alike, or else the one symbol whose attribute of that name no rule here uses."""
    attributes, symbols = attributes_of(words.scheme), words.alternative.symbols
    stem = part.label.rstrip("0123456789_").casefold()
    unused = [position for position in range(len(symbols)) if position not in used]
    alike = [at for at in (*unused, *sorted(used)) if symbols[at].name.casefold() == stem]
    having = [
        at
        for at in unused
        if (own := attributes.get(symbols[at].name)) and part.name in own.inherited + own.synthesized
    ]
    meant = words.labels[alike[0]] if alike else closest(part.label, words.labels)
    meant = meant or (words.labels[having[0]] if len(having) == 1 else None)
    if meant:
        return suggest(f"{meant}.{part.name}")[0]
    return message("analysis.own-symbols", labels=quoted(label for label in words.labels if label[0] not in "'\""))


def _bare_nonterminals(rules: tuple[Rule, ...], words: Wording) -> Iterator[Diagnostic]:
    """`print(T)` prints the letter. As the label of a tree's node, that may well be meant."""
    attributes, constants = attributes_of(words.scheme), names_of(words.scheme).constants
    values = {
        symbol.label or symbol.name: Attribute(position, attributes[symbol.name].synthesized[0])
        for position, symbol in enumerate(words.alternative.symbols)
        if symbol.name in attributes and attributes[symbol.name].synthesized
    }
    plain = (rule for rule in rules if not any(call.function in ("mknode", "mkleaf") for call in rule.calls))
    for read in (read for rule in plain for step in rule.steps for read in step.reads):
        if isinstance(read, Name) and read.word in constants and (meant := values.pop(read.word, None)):
            said = message("analysis.unassigned-word", name=read.word)
            yield warning("unassigned-name", said, read.span, *suggest(words.value(meant)))


def _calls(scheme: Scheme) -> Iterator[Diagnostic]:
    defined = {function.name: function for function in scheme.functions}
    calls = [call for _, rule in _all_rules(scheme) for call in rule.calls]
    calls += [part for function in scheme.functions for part in walk(function.body) if isinstance(part, Call)]
    statements = (step.statement for _, rule in _all_rules(scheme) for step in rule.steps)
    performed = {statement.call.function for statement in statements if isinstance(statement, Perform)}
    seen = set(BUILTINS) - (performed - set(RESERVED))  # as a statement, `log(x)` does nothing
    for call in calls:
        name = call.function
        if name in defined:
            if len(call.arguments) != len(defined[name].parameters):
                usage = f"{name}({', '.join(defined[name].parameters)})"
                said = message("analysis.wrong-arguments", usage=usage, count=len(call.arguments))
                yield error("wrong-arguments", said, call.span)
        elif name not in seen and len(seen) < MOST_SUSPECTS:
            seen.add(name)
            meant = None if name.lower() in USUAL_TERMS else closest(name, (*RESERVED, *defined), LIKELY)
            if meant or name in performed:
                kind = "analysis.unknown-procedure" if name in performed else "analysis.unknown-function"
                yield warning("unknown-function", message(kind, name=name), call.span, *suggest(meant))


def _undeclared_tokens(scheme: Scheme) -> Iterator[Diagnostic]:
    """A word with no production is its own spelling, so its `val` is no number."""
    literals = {each.name for each in scheme.terminals if each.pattern is None and each.name.isidentifier()}
    for index, rule in _all_rules(scheme):
        for read in rule.reads:
            if (
                isinstance(read, Attribute)
                and read.name not in PLACE_ATTRIBUTES
                and (symbol := scheme.alternatives[index].symbols[read.position]).name in literals
            ):
                meant = closest(symbol.name, (*scheme.grammar.alternatives, "digit", "num", "id"), LIKELY)
                if read.name in NUMERIC_ATTRIBUTES or (meant and meant != "id"):
                    literals.remove(symbol.name)
                    hints = suggest(meant) or (message("analysis.declare-token", name=symbol.name),)
                    said = message("analysis.undeclared-token", name=symbol.name, attribute=read.name)
                    yield warning("undeclared-token", said, symbol.span or read.span, *hints)


def _misspelt_words(scheme: Scheme) -> Iterator[Diagnostic]:
    names = names_of(scheme)
    variables = [word for word in names.locals | names.globals if len(word) > 2]
    suspects = {
        word: closest(word, variables, LIKELY) for word in sorted(names.constants)[:MOST_SUSPECTS] if len(word) > 2
    }
    if not any(suspects.values()):
        return
    for _, rule in _all_rules(scheme):
        for read in (read for step in rule.steps for read in step.reads if isinstance(read, Name)):
            if meant := suspects.pop(read.word, None):
                said = message("analysis.unassigned-word", name=read.word)
                yield warning("unassigned-name", said, read.span, *suggest(meant))


def _accidental_globals(scheme: Scheme) -> Iterator[Diagnostic]:
    """A definition's attributes may be written in any order, so authors expect the same of its variables."""
    shared = names_of(scheme).globals
    owners: dict[Name, set[int]] = {}
    first_read: dict[Name, Span | None] = {}
    counters = set()
    for index, rule in _all_rules(scheme):
        for part in (*rule.reads, *rule.writes):
            if isinstance(part, Name) and part.word in shared:
                owners.setdefault(part, set()).add(index)
                first_read.setdefault(part, part.span)
                if part in rule.writes and not rule.calls:
                    counters.add(part)
    for name, productions in owners.items():
        if len(productions) == 1 and name not in counters:
            yield warning(
                "read-before-assigned", message("analysis.accidental-global", name=name.word), first_read[name]
            )


def _misspelt_fields(scheme: Scheme) -> Iterator[Diagnostic]:
    """Any field of a token's slot has a value, so one that nothing sets is suspect only if it is close to another."""
    targets = [target for _, rule in _all_rules(scheme) for target in rule.writes]
    known = {target.word if isinstance(target, Name) else target.name for target in targets} - {"top", "ntop"}
    seen = {*known, *NUMBERS_OF_TOKENS, "lexeme", "entry", "name"}
    for _, rule in _all_rules(scheme):
        for read in rule.reads:
            if isinstance(read, StackField) and read.name not in seen and len(seen) < MOST_SUSPECTS:
                seen.add(read.name)
                if hints := did_you_mean(read.name, known, LIKELY):
                    yield warning(
                        "undefined-attribute", message("analysis.unset-field", name=read.name), read.span, *hints
                    )


def _stack_height(rules: tuple[Rule, ...], words: Wording) -> Iterator[Diagnostic]:
    size = len(words.alternative.symbols) - 1
    lowerings = [rule.statement for rule in rules if Name("top") in rule.writes]
    match lowerings:
        case [Assign(_, Binary("-", Name("top"), Number(by))) as statement] if size and by != size - 1:
            said = message("analysis.stack-height", production=words.production, size=size, by=size - 1)
            yield warning("stack-height", said, words.span_of(statement))
