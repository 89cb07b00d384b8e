"""Is a program a recursive-descent parser? What is found is shown to staff, and never changes a score."""

from grader.judge.answers.program.descent.flags import flags_for
from grader.judge.answers.program.descent.procedures import match_procedures
from grader.judge.answers.program.descent.source import DIALECTS, survey
from grader.judge.intake.work import Work
from grader.judge.running.marking import Marking
from grader.messages import Message
from grader.report.model import Procedure


def inspect_program(submission: Work, marking: Marking) -> tuple[tuple[Procedure, ...], tuple[Message, ...]]:
    """Which function stands for which nonterminal, and the signs that something else does the parsing."""
    if submission.language not in DIALECTS:
        return (), ()
    program = survey(submission.language, submission.texts.values())
    procedures = match_procedures(program, marking.exercise.reference.grammar)
    return procedures, tuple(flags_for(program, procedures, marking))
