"""What is wrong with a reference on its face, before any input is drawn."""

import re
from collections.abc import Iterator
from dataclasses import replace

from grader.analysis.analyze import analyze
from grader.analysis.requirements import unmet
from grader.diagnostics import Diagnostic, Severity, error, note, warning
from grader.exercise.languages import SCHEME
from grader.exercise.model import REFERENCE_FILE, Exercise
from grader.grammar.lexer import lexer_for
from grader.messages import message
from grader.notation.layout.heads import NUMBERING
from grader.notation.patterns import NAME, WRITTEN_ARROW
from grader.notation.unknown_declarations import unknown_declarations
from grader.notation.vocabulary import NUMERIC_ATTRIBUTES
from grader.report.model import Verdict
from grader.suite.reference.oracle import OUTPUT

# A student is only warned of these. In a reference they are rules that no case can test, or that do nothing.
DEAD_RULES = ("analysis.unreachable", "analysis.unproductive", "analysis.unknown-procedure")
SKIPPED = ("notation.skipped-line", "notation.skipped-rule")
_HEAD_AND_ARROW = re.compile(rf"{NUMBERING}(?:{NAME}|<[^<>]+>|\w+(?:-\w+)+)\s*(?:{WRITTEN_ARROW})")


def about_the_reference(exercise: Exercise) -> Iterator[Diagnostic]:
    settings, reference = exercise.settings, exercise.reference
    for remark in exercise.remarks:
        yield replace(remark, severity=Severity.ERROR) if _skips_a_production(remark, exercise) else remark
    for name, span in unknown_declarations(exercise.texts[REFERENCE_FILE], reference):
        yield error("unknown-declaration", message("verify.unknown-declaration", name=name), span, file=REFERENCE_FILE)
    analysis = analyze(
        reference, inherit=settings.inherit, result=None if settings.result == OUTPUT else settings.result
    )
    for diagnostic in analysis.diagnostics:
        is_fault = diagnostic.message.id in DEAD_RULES or _is_missing_token(diagnostic, exercise)
        yield replace(diagnostic, file=REFERENCE_FILE, severity=Severity.ERROR if is_fault else diagnostic.severity)
    # The reference need not be a model answer, but then nothing else shows that there is one.
    has_model = any(
        name.startswith(f"solutions/{Verdict.ACCEPTED}/") and name.endswith(".sdt") for name in exercise.files
    )
    for name in () if has_model else settings.required_of_schemes:
        if why := unmet(name, reference, analysis, reference):
            what = message("verify.reference-unmet", name=name)
            yield warning("reference-unmet", what, why.span, why.message, file=REFERENCE_FILE)
    if settings.required_of_schemes and set(settings.accept) - {SCHEME}:
        yield warning("require-bypassed", message("verify.require-bypassed"))
    for name in sorted(settings.tokens.keys() - {terminal.name for terminal in reference.terminals}):
        yield note("unused-token", message("verify.unused-token", name=name))


def _skips_a_production(remark: Diagnostic, exercise: Exercise) -> bool:
    """The lab would then have another language than its author wrote."""
    if remark.message.id not in SKIPPED or remark.span is None:
        return False
    line = exercise.texts[REFERENCE_FILE].split("\n")[remark.span.line - 1 : remark.span.line]
    return any(map(_HEAD_AND_ARROW.match, line))


def _is_missing_token(diagnostic: Diagnostic, exercise: Exercise) -> bool:
    """A word whose value is read is a token that lacks its pattern, unless the author writes it out in an input."""
    said, settings = diagnostic.message.arguments, exercise.settings
    if diagnostic.code != "undeclared-token" or said["attribute"] not in NUMERIC_ATTRIBUTES:
        return False
    lexer = lexer_for(exercise.reference.grammar)
    return all(
        token.symbol != said["name"] for text in (*settings.examples, *settings.inputs) for token in lexer.scan(text)
    )
