"""Clear evidence that a program is not a recursive-descent parser. What is less than clear is only a flag."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import PurePosixPath

from grader.diagnostics import Diagnostic, note
from grader.grammar.model import Grammar
from grader.grammar.sets import nullable
from grader.judge.answers.program.descent.call_graph import MAIN, CallGraph
from grader.judge.answers.program.descent.source import ProgramOutline, SourceCall, last_name, parameters_of
from grader.judge.answers.program.descent.whole_input import WholeInput
from grader.messages import message
from grader.report.model import Procedure
from grader.suite.derivations.shapes import Shapes

EVALUATORS = frozenset({"eval", "exec", "literal_eval", "sympify", "popen", "getEngineByName"})
# Functions that parse, each with the libraries that it may come from.
LIBRARY_PARSERS = {
    "loads": {"json", "tomllib"},
    "raw_decode": {"json"},
    "safe_load": {"yaml"},
    "parse": {"ast"},
    "fromstring": {"xml"},
    "Lark": {"lark"},
    "yacc": {"ply"},
    "parseString": {"pyparsing", "xml"},
    "parse_string": {"pyparsing"},
    "phrase_parse": {"spirit"},
}
MOST_CALLS_TRACED = 8
GENERATED_TABLES = frozenset({"yypact", "yydefact"})
WHOLE_MATCHERS = frozenset({"fullmatch", "matches", "regex_match"})
_REPEATED_GROUP = re.compile(r"(?<=[^^])\(((?:[^()]|\\[()]){1,200})\)[*+]")
_QUANTIFIER = re.compile(r"(\w|\])[*+?]|^\?:")
_TOKEN_KIND = re.compile(r"[A-Z][A-Z_0-9]+|(?:tok|Tok|TK|T_)\w*|[LlRr]_?(?:[Pp]aren|[Bb]ra)\w*")


class Evidence:
    def __init__(
        self, program: ProgramOutline, procedures: Sequence[Procedure], grammar: Grammar, files: Sequence[str] = ()
    ) -> None:
        self._files, self._own_modules = files, {PurePosixPath(file).stem for file in files}
        self._program, self._graph, self._grammar = program, CallGraph(program), grammar
        self._procedures = {procedure.function for procedure in procedures}
        self._spellings = {terminal.spelling for terminal in grammar.terminals if terminal.pattern is None}
        self.nests = _nests(grammar)

    def against(self) -> Iterator[Diagnostic]:
        """Each reason quotes the program, and never the reference."""
        program, graph = self._program, self._graph
        sites = [site for name, function in program.functions.items() if name in graph.live for site in function.sites]
        for site in islice(filter(self._parses_for_it, sites), MOST_CALLS_TRACED):
            # A parser may well use `eval` to turn one token into a number.
            if not self.may_descend or self._gets_the_whole_input(site):
                said = message("judge.descent-call", call=site.callee)
                yield note("descent", said, site.span, file=self._files[site.source])
        if any(function.mentions >= GENERATED_TABLES for function in program.functions.values()):
            yield note("descent", message("judge.descent-generated"))
        if not graph.is_sure:
            return
        if self.nests and not graph.recursive:
            yield note("descent", message("judge.descent-no-recursion"))
        if len(graph.live - MAIN) <= 1 and self._has_a_pattern_for_the_language(sites):
            yield note("descent", message("judge.descent-pattern"))

    @cached_property
    def may_descend(self) -> bool:
        """Whether some functions may be the parser's: they look at tokens, and recur if the grammar nests."""
        graph, functions = self._graph, self._program.functions
        if not graph.is_sure:
            return True
        own = graph.recursive if self.nests else graph.live - MAIN
        if len(own & self._procedures) > 1:
            return True
        # Functions that only walk a finished tree have none of the marks that nest.
        marks = self.nests or self._spellings
        return any(
            any(
                mark in literal and len(literal) <= len(mark) + 8
                for literal in functions[name].literals
                for mark in marks
            )
            or any(map(_TOKEN_KIND.fullmatch, functions[name].mentions | functions[name].literals))
            for name in own | graph.reached_from(own)
        )

    def _parses_for_it(self, site: SourceCall) -> bool:
        program, (first, dot, rest) = self._program, site.callee.partition(".")
        callee = program.aliases.get(first, first) + dot + rest
        called = last_name(callee)
        libraries = LIBRARY_PARSERS.get(called, set()) & program.imported - self._own_modules
        if any(callee == f"{library}.{called}" for library in libraries):
            return True
        if called in program.functions:
            # A method of that name does not hide Python's own function.
            are_methods = all(parameters_of(each)[:1] == ["self"] for each in program.functions[called].definitions)
            return are_methods and callee in EVALUATORS
        if called in program.macros or any(called in function.variables for function in program.functions.values()):
            return False
        return called in EVALUATORS or (bool(libraries) and called != "parse")

    def _gets_the_whole_input(self, site: SourceCall) -> bool:
        root, is_a_check = site.node, False
        while root.parent:
            root, is_a_check = root.parent, is_a_check or root.type == "assert_statement"
        return site.node.type == "call" and not is_a_check and WholeInput(self._program, root).is_passed_to(site.node)

    def _has_a_pattern_for_the_language(self, sites: Sequence[SourceCall]) -> bool:
        """A pattern that repeats a group with one of the language's marks, as `\\d+([-+]\\d+)*` does, is no lexer's."""
        literals = [literal for function in self._program.functions.values() for literal in function.literals]
        if not any(last_name(site.callee) in WHOLE_MATCHERS for site in sites):
            literals = [literal for literal in literals if literal.endswith(("$", r"\Z"))]
        groups = [group for literal in literals for group in _REPEATED_GROUP.findall(literal[:500])]
        # The `+` of `\d+` is no mark of the language.
        return any(mark in _QUANTIFIER.sub(r"\1", group) for group in groups for mark in self._spellings)


def _nests(grammar: Grammar) -> frozenset[str]:
    """The literals before a symbol that recurs between two others, as `(` in `F -> ( E )`. No loop parses that."""
    shapes, empty = Shapes(grammar), nullable(grammar)
    spellings = {terminal.name: terminal.spelling for terminal in grammar.terminals if terminal.pattern is None}
    return frozenset(
        spellings[opener]
        for index in shapes.productions
        for place, symbol in enumerate(shapes.body(index))
        if symbol == shapes.head(index) or shapes.head(index) in shapes.below.get(symbol, ())
        if not empty.issuperset(shapes.body(index)[place + 1 :])
        for opener in shapes.body(index)[:place]
        if opener in spellings
    )
