"""Which function may call which. Where the source leaves doubt there is an edge, so a missing cycle is sure."""

import re
from collections.abc import Iterable
from functools import cached_property

from grader.judge.answers.program.descent.source import TOP_LEVEL, ProgramOutline, last_name

MAIN = frozenset({TOP_LEVEL, "main", "_tmain"})
REFLECTION = frozenset({"getattr", "globals", "locals", "vars", "methodcaller", "getMethod", "getDeclaredMethod"})
HIDE_THEIR_CALLS = frozenset({"__call__", "__getattr__", "operator()", "operator>>"})
MOST_FUNCTIONS = 400
_IMPLICIT = re.compile(r"__\w+__|operator\W+")  # what runs with no call that names it
# `def push(x): stack.push(x)` is no recursion.
_LIBRARY_METHOD = re.compile(
    r"push|pop|peek|top|size|length|empty|isEmpty|append|add|get|put|clear|next|hasNext|read(?:[Ll]ine)?|print(?:ln|f)?"
    r"|write|close|toString|equals|hashCode|is[A-Za-z]+|exit|parseInt|new|from|len|is_empty|clone|to_string|__\w+__"
)
_FUNCTIONAL_METHOD = re.compile(r"apply\w*|get(?:As\w+)?|call|run|accept|test|invoke")  # of Java's interfaces
_NAMED_CALLEE = re.compile(r"(.*[\w'])\s*(?:<[^()]*>)?", re.DOTALL)
_ON_ITSELF = re.compile(r"(?:self\.|this\.|this->|Self::)?\w+")


class CallGraph:
    def __init__(self, program: ProgramOutline) -> None:
        self._program, functions = program, program.functions
        self._mentioned = {name for function in functions.values() for name in function.mentions}
        self._variables = {name for function in functions.values() for name in function.variables}
        self._roots = {name for name, each in functions.items() if name in MAIN or each.is_offered}
        self._roots.update(filter(_IMPLICIT.fullmatch, functions))
        has_no_start = functions.keys() & MAIN == {TOP_LEVEL} and not functions[TOP_LEVEL].sites
        if has_no_start or any(last_name(call) in REFLECTION for each in functions.values() for call in each.calls):
            self._roots.update(functions)
        # What a variable or a table may hold.
        self._values = {name for each in functions for name in self._used_as_values(each)} | self._roots - MAIN
        self._edges = {name: self._called_by(name) for name in functions}

    @cached_property
    def is_sure(self) -> bool:
        """Whether no call can be hidden from it."""
        program, functions = self._program, self._program.functions
        makes_functions = any(words & {"##", "fn"} or name in functions for name, words in program.macros.items())
        is_plain = HIDE_THEIR_CALLS.isdisjoint(functions) and not makes_functions
        return program.is_whole and is_plain and len(functions) <= MOST_FUNCTIONS

    @cached_property
    def live(self) -> set[str]:
        """The functions that may run."""
        return self._roots | self.reached_from(self._roots)

    @cached_property
    def recursive(self) -> set[str]:
        """The functions that may run and may call themselves, directly or not."""
        return {name for name in sorted(self.live)[:MOST_FUNCTIONS] if name in self.reached_from([name])}

    def reached_from(self, names: Iterable[str]) -> set[str]:
        reached: set[str] = set()
        pending = list(names)
        while pending:
            fresh = self._edges[pending.pop()] - reached
            reached |= fresh
            pending += fresh
        return reached

    def _used_as_values(self, name: str) -> set[str]:
        program, function = self._program, self._program.functions[name]
        own_type = program.classes & {name}
        return (function.mentions - function.variables - own_type) & program.functions.keys() - MAIN

    def _called_by(self, name: str) -> set[str]:
        program, function = self._program, self._program.functions[name]
        named = self._used_as_values(name)
        for call in set(function.calls):
            named |= self._targets_of(call, name)
        pending = [word for word in named | function.mentions if word in program.macros]
        while pending:
            fresh = program.macros[pending.pop()] - named
            named |= fresh
            pending += fresh & program.macros.keys()
        return named & program.functions.keys() - {TOP_LEVEL}

    def _targets_of(self, call: str, caller: str) -> set[str]:
        program, written = self._program, _NAMED_CALLEE.fullmatch(call)
        called = last_name(written[1]) if written else ""
        if called == caller and _LIBRARY_METHOD.fullmatch(called) and not _ON_ITSELF.fullmatch(call):
            return set()
        if called == "cls":
            return set(program.classes)
        if called == "__init__" or called in program.classes - program.functions.keys():  # a base class's constructor
            return (self._values & program.classes) - {caller}
        if not written or ("." in call and _FUNCTIONAL_METHOD.fullmatch(called)):
            return {called, *self._values}
        if called not in program.functions:
            return {called, *(self._values if called in self._mentioned else ())}
        is_abstract = any(each.child_by_field_name("body") is None for each in program.functions[called].definitions)
        return {called, *(self._values if is_abstract or called in self._variables else ())}
