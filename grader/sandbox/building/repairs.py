"""Faults that a program has only under this compiler and library. GCC's messages show them, and it is built again."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from grader.diagnostics import Diagnostic, note
from grader.messages import Message, message
from grader.sandbox.building.gcc_messages import Remark, characters_before
from grader.sandbox.building.source import NOT_CODE, code_of, definition, replace_in_code, span_of_line

OTHER_KIND = re.compile(r"'(?:[^']*? \**)?(\w+)(?: \[\d*\])*(?:\([^']*\))?' redeclared as different kind")
OTHER_TYPE = re.compile(
    r"(?:conflicting types for|static declaration of"
    r"|(?:ambiguating new|conflicting) declaration(?: of(?: C function)?)?)"
    r" '(?:[^'(]*? \**)?(\w+)[('\s]"
)
AMBIGUOUS = re.compile(r"reference to '(\w+)' is ambiguous")
INCLUSION = re.compile(r"#include <([\w./]+)>")
QUOTED_NAME = re.compile(r"'(?:std::)?(\w+)'")
TOO_LONG = re.compile(r"initializer-string for .* is too long")
# Functions that GCC names no header for, or whose result C would cut to an int.
HEADERS = {
    **dict.fromkeys(
        ("pow", "sqrt", "fabs", "floor", "ceil", "fmod", "round", "log", "log10", "exp", "ldexp"), "math.h"
    ),
    **dict.fromkeys(("atof", "atol", "atoll", "strtod", "strtof", "strtol", "strtoll"), "stdlib.h"),
    **dict.fromkeys(("strtok", "strdup"), "string.h"),
}
CPP_HEADERS = {
    **HEADERS,
    **dict.fromkeys(("reverse", "max", "min", "find", "find_if", "count", "fill", "copy", "sort"), "algorithm"),
    # GCC 12's headers bring these along, and later ones do not.
    **dict.fromkeys(("all_of", "any_of", "none_of", "count_if", "for_each", "remove_if", "transform"), "algorithm"),
    **{f"{sign}int{bits}_t": "cstdint" for sign in ("", "u") for bits in (8, 16, 32, 64)},
}


@dataclass
class RepairedBuild:
    """A build as repaired so far."""

    texts: dict[str, str]
    is_cpp: bool
    headers: list[str] = field(default_factory=list)
    notes: dict[Message, Diagnostic] = field(default_factory=dict)

    def record(self, what: Message, remark: Remark) -> None:
        span = span_of_line(self.texts[remark.file], remark.line)
        self.notes.setdefault(what, note("allowance", what, span, file=remark.file))


def repair(draft: RepairedBuild, remarks: list[Remark]) -> bool:
    """Whether anything was changed. Columns are used first, since the other repairs move them."""
    own = [remark for remark in remarks if remark.file in draft.texts]
    clashed = any([_qualify(draft, own), _rename(draft, remarks)])
    return any([clashed, _include(draft, own, by_name=not clashed), _narrow_strings(draft, own)])


def _qualify(draft: RepairedBuild, remarks: list[Remark]) -> bool:
    """A global such as `next` or `data` beside `using namespace std`: `::next` is the student's."""
    places = {remark: found[1] for remark in remarks if (found := AMBIGUOUS.search(remark.text))}
    changed = False
    for remark in sorted(places, key=lambda remark: -remark.column)[:500]:
        lines = draft.texts[remark.file].split("\n")
        line = "".join(lines[remark.line - 1 : remark.line])
        at = characters_before(draft.texts[remark.file], remark)
        if line.startswith(places[remark], at) and not line.endswith("::", 0, at):
            lines[remark.line - 1] = f"{line[:at]} ::{line[at:]}"
            draft.texts[remark.file] = "\n".join(lines)
            draft.record(message("sandbox.name-clash", name=places[remark]), remark)
            changed = True
    return changed


def _rename(draft: RepairedBuild, remarks: list[Remark]) -> bool:
    """A name of the student's own, such as `index`, `y1` or `getline`, that this C library also declares."""
    clashes: dict[str, Remark] = {}
    code = "\n".join(map(code_of, draft.texts.values())) if any(remark.kind == "error" for remark in remarks) else ""
    for remark, following in pairwise(remark for remark in remarks if remark.kind):
        if remark.kind == "error" and remark.file in draft.texts and following.file.startswith("/"):
            found = OTHER_KIND.search(remark.text) or OTHER_TYPE.search(remark.text)
            if found and len(clashes) < 20 and (found.re is OTHER_KIND or definition(found[1], code)):
                clashes[found[1]] = remark
    for name, remark in clashes.items():
        draft.record(message("sandbox.name-clash", name=name), remark)
        for path, text in draft.texts.items():
            draft.texts[path] = replace_in_code(text, rf"(?<!std::)\b{name}\b(?!\.h>)", lambda found: found[0] + "_")
    return bool(clashes)


def _include(draft: RepairedBuild, remarks: list[Remark], *, by_name: bool) -> bool:
    """Other libraries' headers include more of each other than this one's do.

    An error that begins with a library's name shows it too, unless that name may be one of the student's that clashed.
    """
    before = len(draft.headers)
    failed = None
    for remark in remarks:
        failed = {"error": remark, "warning": None}.get(remark.kind, failed)
        header, place = None, remark
        if remark.option == "-Wimplicit-function-declaration" and (found := QUOTED_NAME.search(remark.text)):
            header = HEADERS.get(found[1])
        # GCC gives a header's fix-it only once, and that may have been after a mere warning.
        elif failed and (found := INCLUSION.match(remark.fix) or INCLUSION.search(remark.text)):
            header, place = found[1], failed
        elif by_name and remark is failed and (found := QUOTED_NAME.match(remark.text)):
            header = (CPP_HEADERS if draft.is_cpp else HEADERS).get(found[1])
        if header and header not in draft.headers:
            draft.headers.append(header)
            draft.record(message("sandbox.missing-header", name=header), place)
    return len(draft.headers) > before


def _narrow_strings(draft: RepairedBuild, remarks: list[Remark]) -> bool:
    """An array sized for Chinese text in GBK, where a character takes two bytes and not three."""
    for remark in remarks:
        if TOO_LONG.search(remark.text):
            line = "".join(draft.texts[remark.file].split("\n")[remark.line - 1 : remark.line])
            if re.search(r"[\u3000-\u9fff\uff00-\uffef]", line):
                draft.record(message("sandbox.gbk-strings"), remark)
                before, draft.texts = (
                    draft.texts,
                    {path: NOT_CODE.sub(_in_gbk, text) for path, text in draft.texts.items()},
                )
                return draft.texts != before
    return False


def _in_gbk(found: re.Match[str]) -> str:
    """A narrow literal, with escapes for its bytes. Not every GCC is built with what -fexec-charset needs."""
    if found[0][0] not in "\"'" or found.string.endswith(("L", "u", "U", "u8"), 0, found.start()):
        return found[0]
    return re.sub(
        r"[^\0-\x7f]", lambda at: "".join(f"\\{byte:03o}" for byte in at[0].encode("gbk", "replace")), found[0]
    )
