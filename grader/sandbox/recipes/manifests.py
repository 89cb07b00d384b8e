"""The files that declare a program: those of CMake, Cargo, dune, and Java's build tools."""

import posixpath
import re
import tomllib
from typing import Any

from grader.sandbox.recipes.model import SourceTree, Start

MAIN_CLASS = re.compile(
    r"""(?:Main-Class["']?(?:\s++value)?|mainClass(?:Name)?(?:\.set)?|main\.class)[\s:=>("']{1,40}+([\w.$]{1,600}+)"""
)
CMAKE_COMMAND = re.compile(r"\b(\w++)\s*+\(([^()]*+)\)")
DUNE_PROGRAM = re.compile(r"\(executables?\b[^;]{0,400}?\(names?\s([^()]*+)\)")


def starts_in_java_manifest(text: str, tree: SourceTree) -> list[Start]:
    return [Start(tree.recipe, main_class=name) for name in MAIN_CLASS.findall(text)]


def starts_in_dune(text: str, tree: SourceTree) -> list[Start]:
    names = [name for names in DUNE_PROGRAM.findall(re.sub(";.*", "", text)) for name in names.split()]
    return [Start(tree.recipe, sources=(path,)) for name in names for path in tree.find(f"{name}.ml")]


def starts_in_cargo(text: str, tree: SourceTree) -> list[Start]:
    package, listed = cargo_table(text, "package"), _toml(text).get("bin")
    paths = {str(package.get("name")): "src/main.rs"} if package else {}
    for each in listed if isinstance(listed, list) else ():
        if isinstance(each, dict):
            name = str(each.get("name"))
            paths[name] = str(each.get("path", paths.get(name, f"src/bin/{name}.rs")))
    if default := package.get("default-run"):
        paths = {"": paths.get(str(default), f"src/bin/{default}.rs")}
    return [Start(tree.recipe, sources=(path,)) for name in paths.values() for path in tree.find(name)]


def cargo_table(text: str, name: str) -> dict[str, Any]:
    table = _toml(text).get(name)
    return table if isinstance(table, dict) else {}


def starts_in_cmake(text: str, tree: SourceTree) -> list[Start]:
    """Each executable, with all the libraries that the file makes."""
    values: dict[str, list[str]] = {}
    programs: dict[str, list[str]] = {}
    libraries: list[str] = []

    def expanded(word: str) -> list[str]:
        word = re.sub(r"\$\{(?:CMAKE|PROJECT)_\w*DIR\}/?", "./", word.strip('"'))
        words = values.get(word[2:-1], []) if re.fullmatch(r"\$\{\w+\}", word) else [word]
        tree.spend(1 + len(words))
        return words or [word]

    for command, arguments in CMAKE_COMMAND.findall(re.sub("#.*", "", text)):
        match command.lower(), [each for word in arguments.split() for each in expanded(word)]:
            case "set", [name, *words]:
                values[name] = words
            case "list", ["APPEND", name, *words]:
                values[name] = [*values.get(name, []), *words]
            case "file", ["GLOB" | "GLOB_RECURSE" as how, name, *patterns]:
                values[name] = [path for each in patterns for path in tree.matching(each, deep=how != "GLOB")]
            case "aux_source_directory", [folder, name]:
                values[name] = [*values.get(name, []), *tree.matching(posixpath.join(folder, "*.c*"))]
            case "add_executable", [name, *words]:
                programs[name] = words
            case "target_sources", [name, *words]:
                programs.get(name, libraries).extend(words)
            case "add_library", [_, *words]:
                libraries += words
    tree.spend(len(programs) * len(libraries))
    linked = ([path for word in (*words, *libraries) for path in tree.find(word)] for words in programs.values())
    return [Start(tree.recipe, sources=tuple(sources)) for sources in linked if sources]


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        return {}
