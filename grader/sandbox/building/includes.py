"""Finds the file that an #include means, as a compiler on Windows would have."""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.diagnostics import Diagnostic
from grader.messages import message
from grader.sandbox.building.source import allowance, without_comments

INCLUDE = re.compile(r'^[ \t]*+#[ \t]*+include[ \t]*+(?P<name><[^>\n]{1,3000}+>|"[^"\n]{1,3000}+")', re.MULTILINE)
STANDARD_HEADERS = {
    *("assert.h", "ctype.h", "errno.h", "float.h", "limits.h", "locale.h", "math.h", "signal.h", "stddef.h"),
    *("stdio.h", "stdlib.h", "string.h", "time.h"),
}
_IOSTREAM = "#include <iostream>\nusing std::cin; using std::cout; using std::cerr; using std::endl;\n"
_WINDOWS = """#pragma once
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
typedef int BOOL;
typedef unsigned int DWORD, UINT;
#define TRUE 1
#define FALSE 0
#define CP_UTF8 65001
"""
# Headers that only Windows has. The functions that they would declare are in supplied/habits.h.
STAND_INS = {
    **dict.fromkeys(("conio.h", "tchar.h", "io.h", "direct.h", "dos.h", "pch.h", "targetver.h", "sdkddkver.h"), ""),
    "process.h": "#include <stdlib.h>\n",
    "stdafx.h": "#include <stdio.h>\n",
    "windows.h": _WINDOWS,
    "iostream.h": _IOSTREAM,
}


@dataclass
class Resolved:
    texts: dict[str, str] = field(default_factory=dict)  # with each #include rewritten, on the same line
    includes: dict[str, list[str]] = field(default_factory=dict)  # of each file: the student's paths, and other names
    notes: list[Diagnostic] = field(default_factory=list)

    def reach(self, *paths: str) -> list[str]:
        """Those files, and all that they include."""
        reached = dict.fromkeys(paths)
        waiting = list(paths)
        while waiting:
            fresh = [name for name in self.includes.get(waiting.pop(), []) if name not in reached]
            reached.update(dict.fromkeys(fresh))
            waiting += fresh
        return list(reached)


def resolve_includes(files: Mapping[str, str]) -> Resolved:
    resolved = Resolved()
    by_name: dict[str, list[str]] = {}
    for path in files:
        by_name.setdefault(posixpath.basename(path).lower(), []).append(path)
    noted = set()
    for path, text in files.items():
        pieces, position = [], 0
        for found in INCLUDE.finditer(without_comments(text)):
            written = found["name"]
            name = re.sub(r"\\+", "/", written[1:-1].strip())
            own = _own_file(name, written[0], path, by_name.get(posixpath.basename(name).lower(), []))
            if not own and name.lower() in {*STAND_INS, *STANDARD_HEADERS}:
                name = name.lower()
            if (own or name) not in noted and ((own and written[0] == "<") or (not own and name in STAND_INS)):
                noted.add(own or name)
                what = message("sandbox.own-header", name=name) if own else message("sandbox.stand-in", name=name)
                resolved.notes.append(allowance(what, path, text, found.start("name")))
            pieces += [text[position : found.start("name")], f'"/tmp/{own}"' if own else f"<{name}>"]
            position = found.end()
            resolved.includes.setdefault(path, []).append(own or f"<{name}>")
        resolved.texts[path] = "".join([*pieces, text[position:]])
    return resolved


def _own_file(name: str, bracket: str, includer: str, namesakes: list[str]) -> str | None:
    if bracket == "<" and (name.lower() in STANDARD_HEADERS or name.startswith(("sys/", "bits/")) or "." not in name):
        return None
    beside = posixpath.normpath(posixpath.join(posixpath.dirname(includer), name))

    def closeness(path: str) -> tuple[bool, ...]:
        return path == beside, path.lower() == beside.lower(), f"/{path}".lower().endswith(f"/{name}".lower())

    return max((path for path in namesakes if path != includer), key=closeness, default=None)
