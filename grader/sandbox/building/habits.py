"""Habits from Visual C++, Dev-C++ and old textbooks, made to work under GCC. Every line keeps its number."""

import re
from collections.abc import Mapping

from grader.diagnostics import Diagnostic
from grader.messages import message
from grader.sandbox.building.folder import supplied
from grader.sandbox.building.source import (
    PARAMETERS,
    allowance,
    blank,
    code_of,
    definition,
    replace_in_code,
    without_comments,
)

HABITS_HEADER = supplied("habits.h")
SUPPLIED_NAMES = re.compile(rf"\b(?:{'|'.join(sorted(set(re.findall(r'WANTS_([A-Za-z_0-9]+)', HABITS_HEADER))))})\b")
SUPPLIED_TYPES = ("__int64", "errno_t", "TCHAR", "_TCHAR")
STANDARD_IN_CPP = ("max", "min")
MAIN = "main|_tmain"
CONSOLE_COMMAND = re.compile(
    r"(?:\bstd::|::|(?<![\w.>]))system[ \t]*+\([ \t]*+"
    r'"[ @]*+(pause|cls|color|title|mode|chcp)\b[^"\n]{0,200}+"[ \t]*+\)',
    re.IGNORECASE,
)
OUTPUT_TO_A_FILE = re.compile(
    r'(?:\bstd::|(?<![\w.>]))freopen[ \t]*+\([^,;\n]{1,200}+,[ \t]*+"[wa][^"\n]{0,3}"[ \t]*+,[ \t]*+stdout[ \t]*+\)'
)
OLD_STYLE = re.compile(
    r"^main\s*+\(|\b(?!if\b|while\b|for\b|switch\b)\w++[ \t]*+\([\w\s,]{1,200}+\)"
    r"\s*+(?:[A-Za-z_][\w\s,*\[\]]{1,200}+;\s*+){1,12}+\{",
    re.MULTILINE,
)


def with_habits_mended(path: str, text: str, *, cpp: bool) -> tuple[str, list[Diagnostic]]:
    code = code_of(text)
    notes = []
    if found := re.search(rf"\bvoid\s++(?:{MAIN})\s*+{PARAMETERS}", code):
        notes.append(allowance(message("sandbox.void-main"), path, text, found.start()))
    if not cpp and (found := _old_style(code)):
        notes.append(allowance(message("sandbox.old-style-c"), path, text, found.start()))
    if found := CONSOLE_COMMAND.search(without_comments(text)):
        notes.append(allowance(message("sandbox.console-command", command=found[1]), path, text, found.start()))
    if found := OUTPUT_TO_A_FILE.search(without_comments(text)):
        notes.append(allowance(message("habits.output-to-a-file"), path, text, found.start()))
    if found := re.search(r"%\d{0,3}I64[diuxX]", without_comments(text)):
        notes.append(allowance(message("sandbox.supplied", name=found[0]), path, text, found.start()))
    if found := re.search(r"\b_tmain\b", code):
        notes.append(allowance(message("sandbox.supplied", name=found[0]), path, text, found.start()))
    if cpp:
        text = replace_in_code(text, rf"\bvoid(?=\s++(?:{MAIN})\s*+\()", lambda _: "int ", code)
    text = replace_in_code(text, r"\b_tmain\b", lambda _: "  main", code)
    text = CONSOLE_COMMAND.sub(lambda call: _instead("0", call, code), text)
    text = OUTPUT_TO_A_FILE.sub(lambda call: _instead("stdout", call, code), text)
    return re.sub(r"(%\d{0,3})I64(?=[diuxX])", r"\1ll", text), notes


def wanted_names(texts: Mapping[str, str], *, cpp: bool) -> tuple[list[str], list[Diagnostic]]:
    """The names of habits.h that the files use and do not themselves define."""
    codes = {path: code_of(text) for path, text in texts.items()}
    uses: dict[str, tuple[str, int]] = {}
    for path, code in codes.items():
        for found in SUPPLIED_NAMES.finditer(code):
            is_call = code[found.end() : found.end() + 40].lstrip().startswith("(")
            if (is_call or found[0] in SUPPLIED_TYPES) and not code.endswith((".", "->"), 0, found.start()):
                uses.setdefault(found[0], (path, found.start()))
    everything = "\n".join(codes.values())
    standard = STANDARD_IN_CPP if cpp else ()
    wanted = {name: at for name, at in uses.items() if name not in standard and not _is_defined(name, everything)}
    notes = [
        allowance(
            message("sandbox.gets") if name == "gets" else message("sandbox.supplied", name=name), path, texts[path], at
        )
        for name, (path, at) in wanted.items()
    ]
    return list(wanted), notes


def _old_style(code: str) -> re.Match[str] | None:
    """A definition with its parameters' types after the parentheses, or a main with no type on the line before."""
    return next((found for found in OLD_STYLE.finditer(code) if not _follows_type(code, found)), None)


def _follows_type(code: str, found: re.Match[str]) -> bool:
    return found[0].endswith("(") and code[max(found.start() - 80, 0) : found.start()].rstrip().endswith(
        ("int", "void")
    )


def _instead(value: str, call: re.Match[str], code: str) -> str:
    return call[0] if code[call.start()] == " " else value + blank(call[0][len(value) :])


def _is_defined(name: str, code: str) -> bool:
    """As a function, a macro, a type or a pointer to a function."""
    otherwise = rf"#[ \t]*+define[ \t]++{name}\b|\btypedef\b[^;]{{0,200}}\b{name}\s*+;|\(\s*+\*\s*+{name}\s*+\)"
    return bool(definition(name, code) or re.search(otherwise, code))
