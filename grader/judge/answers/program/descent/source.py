"""A program's functions, with what each calls and which literals it holds. It is parsed, never run."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

import tree_sitter
from tree_sitter import Node

from grader.sandbox.language import Language

TOP_LEVEL = ""  # the name of what stands outside every function
LARGEST_SOURCE = 100_000  # characters; tree-sitter's recovery from errors can be slow
DEFINITIONS = frozenset({"function_definition", "method_declaration", "constructor_declaration"})
CALLS = frozenset({"call", "call_expression", "method_invocation"})
LITERALS = frozenset({"string", "string_literal", "char_literal", "character_literal"})
IMPORTS = frozenset({"import_statement", "import_from_statement", "import_declaration", "preproc_include"})
# tree-sitter does not know K&R's `E() { ... }`, with no type.
_IMPLICIT_INT = re.compile(r"^(?!(?:if|while|switch)\b)(?=\w+ ?\([\w, ]*\)(?!;)[\w\s,;*]{0,200}\{)", re.MULTILINE)
_LAST_NAME = re.compile(r"(\w+)\W*$")
_QUOTED = re.compile(r"""\w*(['"]{3}|['"])(.*)\1""", re.DOTALL)


@dataclass
class SourceFunction:
    calls: list[str] = field(default_factory=list)  # as written, such as `re.match`
    literals: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class ProgramOutline:
    functions: Mapping[str, SourceFunction]
    imported: frozenset[str]  # every word of an import or an #include

    def callees(self, name: str) -> set[str]:
        """The program's own functions that this one calls."""
        return {last_name(call) for call in self.functions[name].calls} & self.functions.keys() - {TOP_LEVEL}


def survey(language: Language, sources: Iterable[str]) -> ProgramOutline:
    functions = {TOP_LEVEL: SourceFunction()}
    imported: set[str] = set()
    room = LARGEST_SOURCE
    for source in sources:
        text = _IMPLICIT_INT.sub("int ", source[:room]) if language.name == "c" else source[:room]
        tree = tree_sitter.Parser(_grammar(language.tree_sitter)).parse(text.encode(errors="replace"))
        room = max(room - len(source), 0)
        pending = [(tree.root_node, functions[TOP_LEVEL])]
        while pending:
            node, owner = pending.pop()
            if name := _defined_name(node):
                owner = functions.setdefault(name, SourceFunction())
            elif node.type in CALLS:
                owner.calls.append(_callee(node))
            elif node.type in IMPORTS:
                imported.update(re.findall(r"\w+", _text(node)))
            elif node.type in LITERALS and (quoted := _QUOTED.fullmatch(_text(node))):
                owner.literals.add(quoted[2])
            pending.extend((child, owner) for child in reversed(node.named_children))
    return ProgramOutline(functions, frozenset(imported))


def last_name(qualified: str) -> str:
    found = _LAST_NAME.search(qualified[-80:])
    return found[1] if found else ""


@cache
def _grammar(module: str) -> tree_sitter.Language:
    return tree_sitter.Language(import_module(module).language())


def _defined_name(node: Node) -> str:
    if node.type not in DEFINITIONS:
        return ""
    # In C the name lies under a chain of declarators: `char *name(void)`.
    named = node.child_by_field_name("name") or node.child_by_field_name("declarator")
    return last_name(_text(named).partition("(")[0])


def _callee(call: Node) -> str:
    if call.type == "method_invocation":
        parts = (call.child_by_field_name("object"), call.child_by_field_name("name"))
        return ".".join(_text(part)[-40:] for part in parts if part)
    return _text(call.child_by_field_name("function"))[-80:]


def _text(node: Node | None) -> str:
    return (node.text or b"").decode(errors="replace") if node else ""
