"""Is a program a recursive-descent parser? What is found is shown to staff, and never changes a score."""

from collections.abc import Iterable

from grader.judge.answers.program.descent.flags import flags_for
from grader.judge.answers.program.descent.procedures import match_procedures
from grader.judge.answers.program.descent.source import survey
from grader.judge.running.marking import Marking
from grader.messages import Message
from grader.report.model import Procedure
from grader.sandbox.language import Language


def inspect_program(
    language: Language, sources: Iterable[str], marking: Marking
) -> tuple[tuple[Procedure, ...], tuple[Message, ...]]:
    """Which function stands for which nonterminal, and the signs that something else does the parsing."""
    if not language.tree_sitter:
        return (), ()
    program = survey(language, sources)
    procedures = match_procedures(program, marking.exercise.reference.grammar)
    return procedures, tuple(flags_for(program, procedures, marking))
