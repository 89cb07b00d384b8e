"""Run in the sandbox: prints a Python literal of what each named file imports and does, or its syntax error.

It runs none. Loading `ast` and `json` would take twice as long as all the rest.
"""

from __future__ import annotations

import _ast
import sys

DEFINITIONS = (_ast.FunctionDef, _ast.AsyncFunctionDef, _ast.ClassDef, _ast.Import, _ast.ImportFrom)


def inspect(path: str) -> dict[str, object]:
    with open(path, "rb") as file:
        source = file.read()
    try:
        tree = compile(source, path, "exec", _ast.PyCF_ONLY_AST, dont_inherit=True)
        compile(source, path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as problem:
        return broken(source.decode(), problem)
    assert isinstance(tree, _ast.Module)
    statements = [statement for statement in tree.body if not isinstance(statement, DEFINITIONS)]
    return {
        "imports": sorted({part for name in imported(tree) for part in name.split(".")}),
        "acts": any(isinstance(node, (_ast.Call, _ast.While, _ast.Raise)) for node in walk(*statements)),
        "error": None,
    }


def broken(text: str, problem: Exception) -> dict[str, object]:
    import re

    line, column = getattr(problem, "lineno", None) or 1, getattr(problem, "offset", None) or 1
    words = f"{type(problem).__name__}: {getattr(problem, 'msg', problem)}"
    importing = " ".join(re.findall(r"(?m)^[ \t]*(?:import|from)\b(.*)", text))
    return {"imports": re.findall(r"\w+", importing), "acts": False, "error": (words, line, column)}


def walk(*roots: _ast.AST) -> list[_ast.AST]:
    nodes = list(roots)
    for node in nodes:
        for field in vars(node).values():
            nodes += [part for part in (field if isinstance(field, list) else [field]) if isinstance(part, _ast.AST)]
    return nodes


def imported(tree: _ast.AST) -> list[str]:
    nodes = [node for node in walk(tree) if isinstance(node, (_ast.Import, _ast.ImportFrom))]
    modules = [node.module or "" for node in nodes if isinstance(node, _ast.ImportFrom)]
    return [*modules, *(alias.name for node in nodes for alias in node.names)]


def precompile(path: str) -> None:
    """So that no input has to compile an imported file again."""
    import py_compile

    py_compile.compile(path, quiet=2, invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)


if __name__ == "__main__":
    found = {path: inspect(path) for path in sys.argv[1:]}
    for path, facts in found.items():
        if len(found) > 1 and not facts["error"]:
            precompile(path)
    print(ascii(list(found.values())))
