"""The outline of a Java file: its package, its public class and its mains."""

import re
from dataclasses import dataclass

from grader.sandbox.building.source import PARAMETERS, blank, code_of, replace_in_code

PACKAGE = re.compile(r"\bpackage\s++([\w.\s]{1,300}+);")
LANDMARK = re.compile(
    r"(?P<public>\bpublic\s++(?:(?:final|abstract|strictfp|sealed)\s++){0,4})?"
    r"(?<![.\w])(?:class|interface|enum|record(?=\s++\w++\s*+[(<]))\s++(?P<name>[\w$]++)"
    rf"|(?P<main>\bvoid\s++main\s*+(?P<parameters>{PARAMETERS}))|(?P<brace>[{{}}])"
)
MAIN_PARAMETERS = re.compile(r"\(\s*+(?:(?:final\s++)?(?:java\.lang\.)?String\b[^,]*+)?\)?$")
FOREIGN_IMPORT = r"\bimport\s++(?!java\.|static\b)[\w.]{1,300}\.(\w++)\s*+;"


@dataclass(frozen=True)
class Main:
    owner: str  # the class's name in its package, such as Outer$Inner; empty outside any class
    offset: int
    standard: bool  # it takes the arguments


@dataclass(frozen=True)
class Outline:
    package: str
    package_offset: int
    public_class: str
    mains: tuple[Main, ...]


def outline(code: str) -> Outline:
    package = PACKAGE.search(code)
    public_class, pending = "", ""
    blocks: list[str] = []  # for each open brace, the class that it opens, if any
    mains = []
    for found in LANDMARK.finditer(code):
        if found["name"]:
            pending = found["name"]
            public_class = public_class or (pending if found["public"] and not blocks else "")
        elif found["brace"] == "{":
            blocks.append(pending)
            pending = ""
        elif found["brace"]:
            del blocks[-1:]
        elif len(blocks) < 20 and all(blocks) and MAIN_PARAMETERS.match(found["parameters"]):
            mains.append(Main("$".join(blocks), found.start(), "String" in found["parameters"]))
    name, offset = ("".join(package[1].split()), package.start()) if package else ("", 0)
    return Outline(name, offset, public_class, tuple(mains))


def without_idle_imports(text: str) -> str:
    """An editor adds imports from libraries that are not here; those that nothing uses can go."""
    code = code_of(text)
    words = set(re.findall(r"\w++", re.sub(FOREIGN_IMPORT, "", code)))
    return replace_in_code(text, FOREIGN_IMPORT, lambda found: found[0] if found[1] in words else blank(found[0]), code)
