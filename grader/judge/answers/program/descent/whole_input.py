"""Which expressions of a Python program are the whole input, rather than a token of it. It errs towards a token."""

import re
from collections import defaultdict

from tree_sitter import Node

from grader.judge.answers.program.descent.source import (
    TOP_LEVEL,
    ProgramOutline,
    last_name,
    nodes_in,
    parameters_of,
    text_of,
)

READERS = frozenset({"input", "raw_input", "readline", "read"})
KEEP_IT_WHOLE = frozenset({"strip", "rstrip", "lstrip", "replace", "lower", "translate", "decode", "removesuffix"})
PASS_IT_ON = frozenset({"sub", "compile", "str"})  # functions of the input that give all of it again
JOINS = frozenset({"string", "interpolation", "binary_operator", "parenthesized_expression"})
DEEPEST, MOST_VALUES, MOST_STEPS = 12, 3, 500
_TRIMMED = re.compile(rf"(?:self\.)?(\w+)(?:\.(?:{'|'.join(sorted(KEEP_IT_WHOLE))})\([^()]*\))*")


class WholeInput:
    def __init__(self, program: ProgramOutline, root: Node) -> None:
        self._program, self._steps = program, 0
        # By name, whatever the scope: a name that is ever given anything else is not taken for the input.
        self._values: dict[str, list[Node | None]] = defaultdict(list)
        for node in nodes_in(root):
            if node.type in ("assignment", "augmented_assignment", "for_statement", "for_in_clause"):
                target, value = node.child_by_field_name("left"), node.child_by_field_name("right")
                is_plain = node.type == "assignment" or text_of(value) == "sys.stdin"
                if target and target.type in ("identifier", "attribute"):
                    self._values[last_name(text_of(target))].append(value if is_plain else None)
                elif target:
                    for name in nodes_in(target):
                        self._values[text_of(name)].append(None)
        for function in program.functions.values():
            for site in function.sites:
                self._pass_arguments(last_name(site.callee), _arguments(site.node))

    def is_passed_to(self, call: Node) -> bool:
        return any(self._is_whole(argument, frozenset()) for argument in _arguments(call)[:1])

    def _pass_arguments(self, name: str, arguments: list[Node]) -> None:
        function = self._program.functions.get(name)
        for definition in function.definitions if function and name != TOP_LEVEL else ():
            names = (each for each in parameters_of(definition) if each != "self")
            for parameter, argument in zip(names, arguments, strict=False):
                self._values[parameter].append(argument)

    def _is_whole(self, node: Node | None, asked: frozenset[str], depth: int = 0) -> bool:
        self._steps += 1
        if node is None or depth > DEEPEST or self._steps > MOST_STEPS:
            return False
        if node.type in ("identifier", "attribute"):
            name = last_name(text_of(node))
            if text_of(node) == "sys.stdin":
                return True
            # `line = line.strip()` changes nothing, but `word = word + letter` never makes a line of a token.
            values = [each for each in self._values.get(name, []) if not _only_trims(each, name)]
            if name in asked or not 0 < len(values) <= MOST_VALUES:
                return False
            return all(self._is_whole(each, asked | {name}, depth + 1) for each in values)
        if node.type in JOINS:
            parts = node.named_children
            return any(self._is_whole(part, asked, depth + 1) for part in parts)
        if node.type != "call":
            return False
        callee, arguments = node.child_by_field_name("function"), _arguments(node)
        called = last_name(text_of(callee))
        if called in self._program.functions:
            return False
        if called in READERS:
            return called == "input" or not arguments
        if called in KEEP_IT_WHOLE and callee:
            return self._is_whole(callee.child_by_field_name("object"), asked, depth + 1)
        return called in PASS_IT_ON and any(self._is_whole(each, asked, depth + 1) for each in arguments[:3])


def _only_trims(value: Node | None, name: str) -> bool:
    """Whether the value is the variable of that name again, perhaps without its blanks."""
    found = _TRIMMED.fullmatch(text_of(value)[:200])
    return found is not None and found[1] == name


def _arguments(call: Node) -> list[Node]:
    listed = call.child_by_field_name("arguments")
    return listed.named_children if listed else []
