"""Signs that something other than recursive descent does the work."""

import re
from collections.abc import Iterator, Sequence

from grader.judge.answers.program.descent.evidence import EVALUATORS, Evidence
from grader.judge.answers.program.descent.source import ProgramOutline, last_name
from grader.judge.running.marking import Marking
from grader.messages import Message, message
from grader.report.model import Procedure
from grader.sandbox.language import Language

MATCHERS = re.compile(r"re\.\w+|(?:std::)?regex_(?:match|search)|regexec|Pattern\.\w+")
JAVAS_MATCHER = ".matches"  # Rust's method of this name looks for plain text
MATCHING_MODULES = frozenset({"re", "regex"})
PARSER_LIBRARIES = frozenset({"ply", "lark", "pyparsing", "sly", "antlr4", "parsimonious", "ast"})
TABLE_SIZE = 3
SHORTEST_QUOTED_INPUT = 2


def flags_for(
    language: Language, program: ProgramOutline, procedures: Sequence[Procedure], marking: Marking
) -> Iterator[Message]:
    calls = {call for function in program.functions.values() for call in function.calls}
    # A function that the student wrote may well be called `eval`.
    for call in sorted(calls):
        if last_name(call) in EVALUATORS - program.functions.keys():
            yield message("judge.flag-eval", call=call)
    for library in sorted(program.imported & PARSER_LIBRARIES):
        yield message("judge.flag-library", name=library)
    literals = {literal.strip() for function in program.functions.values() for literal in function.literals}
    spellings = {terminal.spelling for terminal in marking.exercise.reference.terminals}
    quoted = {case.input for case in marking.shown if len(case.input) >= SHORTEST_QUOTED_INPUT} & literals - spellings
    descends = _descends(program, procedures, len(marking.exercise.reference.grammar.alternatives))
    if len(quoted) >= TABLE_SIZE or (len(quoted) > 1 and not descends):
        yield message("judge.flag-table", count=len(quoted))
    evidence = Evidence(program, procedures, marking.exercise.reference.grammar)
    if descends and evidence.nests and not evidence.may_descend:
        yield message("judge.flag-no-recursion")
    if not descends:
        # Beside a parser, a regular expression is only its lexer.
        uses_patterns = program.imported & MATCHING_MODULES or any(map(MATCHERS.fullmatch, calls))
        if language.name == "java":
            uses_patterns = uses_patterns or any(call.endswith(JAVAS_MATCHER) for call in calls)
        yield message("judge.flag-regex") if uses_patterns else message("judge.flag-no-descent")


def _descends(program: ProgramOutline, procedures: Sequence[Procedure], nonterminals: int) -> bool:
    """Some procedure calls a procedure. A loop may stand for tail recursion, so none need call itself."""
    names = {procedure.function for procedure in procedures}
    return len(names) == nonterminals == 1 or any(program.callees(name) & names for name in names) or len(names) > 1
