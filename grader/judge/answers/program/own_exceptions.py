"""Tells an exception that a program throws on purpose from an accident, such as an index out of range."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from grader.sandbox.model import StackTrace

# How the C++ library words its own: `stoi`, `vector::_M_range_check`, `basic_string::substr`.
_FROM_THE_LIBRARY = re.compile(r"what\(\):\s*(?:sto[a-z]{1,3}\s*$|(?!std::exception)[\w ]+::)", re.MULTILINE)
_THROWS = re.compile(r"\b(?:raise|throw|assert|new)\b")


def is_own(name: str, report: str, trace: StackTrace | None, sources: Mapping[str, str]) -> bool:
    """`report` is what the run-time system said of it."""
    short, code = re.split(r"[.$:]", name)[-1], "\n".join(sources.values())
    if not short:
        return False
    if re.search(rf"\b(?:class|struct)\s+{re.escape(short)}\b", code):
        return True
    if not trace or not trace.frames:
        is_thrown = re.search(rf"\bthrow\b[^;]{{0,40}}\b{re.escape(short)}\b", code)
        is_plain = not name.startswith("std::") or "basic_string" in name  # a text or a number
        return "throwing an instance" in report and bool(is_thrown or is_plain) and not _FROM_THE_LIBRARY.search(report)
    path, number = trace.frames[0]
    text = next((text for file, text in sources.items() if PurePosixPath(file).name == PurePosixPath(path).name), "")
    line = "".join(text.split("\n")[number - 1 : number])
    return bool(_THROWS.search(line)) and (short in line or (short == "AssertionError" and "assert" in line))
