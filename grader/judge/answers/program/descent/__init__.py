"""Is a program a recursive-descent parser? Clear evidence fails the requirement; lesser signs are flags for staff."""

from collections.abc import Iterable, Mapping

from grader.analysis.requirements import RECURSIVE_DESCENT, failed_requirement
from grader.diagnostics import Diagnostic, note
from grader.grammar.model import Grammar
from grader.judge.answers.program.descent.evidence import Evidence
from grader.judge.answers.program.descent.flags import flags_for
from grader.judge.answers.program.descent.procedures import match_procedures, well_founded
from grader.judge.answers.program.descent.source import survey
from grader.judge.running.marking import Marking
from grader.messages import Message, message
from grader.report.model import Procedure
from grader.sandbox.language import Language


def why_not_descent(language: Language, sources: Mapping[str, str], grammar: Grammar) -> Diagnostic | None:
    """The first clear reason that the requirement fails."""
    if language.is_generator or language.uses_generator(sources):
        reason: Diagnostic | None = note("descent", message("judge.descent-generated"))
    elif language.tree_sitter:
        program = survey(language, sources.values())
        evidence = Evidence(program, match_procedures(program, grammar), grammar, list(sources))
        reason = next(evidence.against(), None)
    else:
        reason = None
    return reason and failed_requirement(RECURSIVE_DESCENT, reason)


def inspect_program(
    language: Language, sources: Iterable[str], marking: Marking
) -> tuple[tuple[Procedure, ...], tuple[Message, ...]]:
    """Which function stands for which nonterminal, and the signs that something else does the parsing."""
    if not language.tree_sitter:
        return (), ()
    program = survey(language, sources)
    grammar = marking.exercise.reference.grammar
    procedures = match_procedures(program, grammar)
    return well_founded(program, grammar, procedures), tuple(flags_for(language, program, procedures, marking))
