"""What an exercise may `require` of a scheme, and why a scheme falls short."""

from collections import Counter
from collections.abc import Iterator

from grader.analysis.analyze import Analysis
from grader.analysis.dependencies import is_of_nonterminal
from grader.analysis.markers import is_copy
from grader.analysis.names import names_of, uses_stack
from grader.analysis.placement import placed
from grader.analysis.properties import PROPERTIES, inner_rules
from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, Unusable, error, note
from grader.grammar.correspondence import correspondence, marker_names, shapes_of, without_markers
from grader.messages import message
from grader.notation.actions import Attribute, Name
from grader.notation.scheme import Scheme

RECURSIVE_DESCENT = "recursive-descent"  # it binds programs alone, and the others bind schemes alone
OF_SCHEMES = (*PROPERTIES, "same-grammar", "no-globals", "stack-code", "markers")
REQUIREMENTS = (*OF_SCHEMES, RECURSIVE_DESCENT)


def unmet(name: str, scheme: Scheme, analysis: Analysis, reference: Scheme) -> Diagnostic | None:
    """The first reason that the requirement fails. It quotes the scheme, and never the reference."""
    reason = next(_reasons(name, scheme, analysis, reference), None) if name in OF_SCHEMES else None
    return reason and failed_requirement(name, reason)


def failed_requirement(name: str, reason: Diagnostic) -> Diagnostic:
    said = message("analysis.required", name=name, what=message(f"analysis.requirement-{name}"))
    return error("requirement-failed", said, reason.span, reason.message, *reason.hints, file=reason.file)


def _reasons(name: str, scheme: Scheme, analysis: Analysis, reference: Scheme) -> Iterator[Diagnostic]:
    match name:
        case "same-grammar":
            yield from _differences(scheme, reference)
        case "no-globals":
            yield from _globals(scheme)
        case "stack-code":
            yield from _attributes_by_name(scheme)
            yield from analysis.why_not("postfix")
        case "markers":
            yield from _inner_computations(scheme)
        case _:
            yield from analysis.why_not(name)


def _differences(scheme: Scheme, reference: Scheme) -> Iterator[Diagnostic]:
    """Where the reference has markers, where they go is part of the answer and not of the grammar."""
    own, wanted = scheme.grammar, reference.grammar
    if marker_names(wanted):
        own, wanted = without_markers(own), without_markers(wanted)
    if correspondence(own, wanted):
        return
    shapes, unclaimed = shapes_of(own), Counter(shapes_of(wanted).values())
    # Productions that are the reference's to the letter claim their shapes first.
    for index in sorted(shapes, key=lambda index: own.productions[index] not in wanted.productions):
        unclaimed[shapes[index]] -= 1
        if unclaimed[shapes[index]] < 0:
            words = Wording(scheme, index)
            yield note("same-grammar", message("analysis.foreign-production", production=words.production), words.span)
    if unclaimed.total() > 0:
        yield note("same-grammar", message("analysis.productions-lacking", count=unclaimed.total()))
    changed = [index for index in shapes if own.productions[index] not in wanted.productions]
    if changed and own.alternatives.keys() == wanted.alternatives.keys():
        words = Wording(scheme, changed[0])
        yield note("same-grammar", message("analysis.foreign-production", production=words.production), words.span)
    yield note("same-grammar", message("analysis.other-structure"), Wording(scheme, 0).span)


def _globals(scheme: Scheme) -> Iterator[Diagnostic]:
    shared = names_of(scheme).globals
    for rule in (rule for rules in rules_of(scheme) for rule in rules):
        for part in (*rule.reads, *rule.writes):
            if isinstance(part, Name) and part.word in shared:
                yield note("no-globals", message("analysis.global", name=part.word), part.span)


def _attributes_by_name(scheme: Scheme) -> Iterator[Diagnostic]:
    """Stack code may name a token's value (`digit.lexval`) and what a marker sets, as the textbook's does."""
    for index, rules in enumerate(rules_of(scheme)):
        words = Wording(scheme, index)
        is_marker = uses_stack(scheme) and len(words.alternative.symbols) == 1
        for part in (part for rule in rules for part in (*(() if is_marker else rule.writes), *rule.reads)):
            if isinstance(part, Attribute) and is_of_nonterminal(part, words.alternative, scheme):
                yield note("stack-code", message("analysis.not-on-stack", attribute=words.value(part)), part.span)
    if not uses_stack(scheme):
        yield note("stack-code", message("analysis.no-stack"), Wording(scheme, 0).span)


def _inner_computations(scheme: Scheme) -> Iterator[Diagnostic]:
    """Writing a definition does not hide them: its rules are judged where they belong."""
    try:
        rules = inner_rules(placed(scheme))
    except Unusable as unusable:
        yield from unusable.diagnostics
        return
    for rule, words in rules:
        if not is_copy(rule.statement):
            said = message("analysis.needs-marker", rule=words.statement(rule.statement), production=words.production)
            yield note("markers", said, words.span_of(rule.statement))
