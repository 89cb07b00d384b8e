"""A program's run-time support, cut out of a template so that it holds only what the scheme needs.

In a template, a line `@@ name other_name` opens a fragment that defines those names, and `@@` alone one that every
program has. A fragment is taken when taken code uses one of its names. A line that starts with `?name ` is kept only
if that feature or fragment is present, and one with `?!name ` only if it is not; after `@@`, such a guard names a
feature and holds for the whole fragment. A line `$name` is a slot.

The built-ins bring fragments of their own. A line `@@ = name other_name` says where those stand, and `@@ = *` stands
for all that no such line names.
"""

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from textwrap import dedent

from grader.builtins.registry import BUILTINS

TEMPLATES = Path(__file__).parent / "templates"
_GUARD = re.compile(r"\?(!?)(\w+)(?: |$)")
_SLOT = re.compile(r"^\$(\w+)\n", re.MULTILINE)
# Comments, strings and members are matched first, so that their words count as no use of a name.
_USE = re.compile(r'/\*.*?\*/|""".*?"""|(?:^|\s)# [^\n]*|\'(?:\\.|[^\'\\\n])\'|"(?:\\.|[^"\\])*"|\.\w+|(\w+)', re.S)


@dataclass(frozen=True)
class Fragment:
    names: tuple[str, ...]
    lines: tuple[str, ...]

    def text(self, present: Set[str]) -> str:
        return "".join(f"{kept}\n" for line in self.lines if (kept := _kept(line, present)) is not None)


@dataclass(frozen=True)
class Template:
    fragments: tuple[Fragment, ...]
    features: frozenset[str]

    @property
    def defined(self) -> set[str]:
        return {name for fragment in self.fragments for name in fragment.names}

    def assemble(self, used: Set[str], slots: Mapping[str, str]) -> str:
        """The slots are filled last and in one pass, so nothing in them is read as a part of the template."""
        present = set(self.features)
        while True:
            taken = self._closure(used, present)
            found = {name for fragment in taken for name in fragment.names}
            if found <= present:
                break
            present |= found
        text = "".join(fragment.text(present) for fragment in taken)
        return _SLOT.sub(lambda slot: slots[slot[1]], text)

    def _closure(self, used: Set[str], present: Set[str]) -> list[Fragment]:
        wanted = set(used)
        while True:
            taken = [
                fragment for fragment in self.fragments if not fragment.names or wanted.intersection(fragment.names)
            ]
            uses = {word for fragment in taken for word in _USE.findall(fragment.text(present))}
            if uses <= wanted:
                return taken
            wanted |= uses


@cache
def template(language: str, features: frozenset[str]) -> Template:
    """The files of the language's folder, in the order of their names, with the built-ins' fragments in place."""
    text = "".join(file.read_text("utf-8") for file in sorted((TEMPLATES / language).glob("*.txt")))
    supports = (dedent(builtin.translation(language).support) for builtin in BUILTINS.values())
    brought = {each.names[0]: each for support in supports for each in _fragments(support, features)}
    fragments: list[Fragment] = []
    for fragment in _fragments(text, features):
        match fragment.names:
            case ["=", "*"]:
                fragments += brought.values()
            case ["=", *names]:
                fragments += map(brought.pop, names)
            case _:
                fragments.append(fragment)
    return Template(tuple(fragments), features)


def _fragments(text: str, features: frozenset[str]) -> list[Fragment]:
    blocks = [block.splitlines() for block in re.split(r"^@@", text, flags=re.MULTILINE)[1:]]
    opened = ((_kept(opening.strip(), features), tuple(lines)) for opening, *lines in blocks)
    return [Fragment(tuple(names.split()), lines) for names, lines in opened if names is not None]


def _kept(line: str, present: Set[str]) -> str | None:
    while guard := _GUARD.match(line):
        if (guard[2] in present) == bool(guard[1]):
            return None
        line = line[guard.end() :]
    return line
