"""What is asked of a submission in any language, and the plain reasons why one does not build."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import PurePosixPath

from grader.diagnostics import Diagnostic, Severity, Unusable, error
from grader.look_alikes import first_look_alike
from grader.messages import Message, message
from grader.sandbox.building.folder import OURS, as_bytes
from grader.sandbox.building.source import allowance, code_of, having, span_at
from grader.sandbox.language import Language
from grader.sandbox.recipes.model import Start

MOST_MESSAGES = 20
LONGEST_MESSAGE = 600
LONGEST_PATH = 3000  # bytes; Linux takes 4,096
# A warning, a note or a fix-it of any tool's, or the line that says in which function the next message is.
ASIDE = re.compile(
    r"(?:^|: )(?:warning(?:\(\d++\))?|note): |: (?:In \w++ .{0,999}|At top level|At global scope):$|^fix-it:",
    re.IGNORECASE,
)
NOT_THE_ENTRY = re.compile(r"test|__init__|setup\.py", re.IGNORECASE)
SAMPLE_FOLDER = re.compile(
    r"tests?(?:[-_ ]?(?:cases?|files?|data))?|examples|samples|cases|inputs?|data|测试\w{0,2}|样例", re.I
)
READS_INPUT = re.compile(
    r"\b(?:stdin|cin|scanf(?:_s)?|getchar|gets(?:_s)?|input|read_line|input_line|System\s*\.\s*in)\b"
)
# Words and marks of the textbook's notation, where a program would have others.
PSEUDOCODE_MARKS = [
    re.compile(mark, re.IGNORECASE | re.MULTILINE)
    for mark in (
        r"^[ \t]*+(?:procedure|function|algorithm)[ \t]++\w",
        r"(?<![\w.])begin[ \t]*+$",
        r"^[ \t]*+end(?:[ \t]*+(?:if|while|for|procedure|function))?[ \t]*+[;.]?[ \t]*+$",
        r"\bthen\b",
        r":=|←|≠|≤|≥|∈|→",
        r"如果|否则|那么|返回|调用|报错|匹配|输出",
    )
]


def checked_files(files: Mapping[str, str]) -> dict[str, str]:
    """The files in a fixed order, with plain line ends. Raises Unusable for those that cannot be laid in a folder."""
    for path in files:
        if not is_plain_path(path) or any(str(folder) in files for folder in PurePosixPath(path).parents):
            raise Unusable(error("file-name", message("sandbox.file-name", name=ascii(path[:200]))))
    return {path: re.sub(r"\r\n?", "\n", files[path].removeprefix("\ufeff")) for path in sorted(files)}


def choose_entry(
    mains: Mapping[str, str],
    starts: Sequence[Start] = (),
    names: Callable[[Start, str], bool] = lambda start, path: path in start.sources,
) -> tuple[str, list[Diagnostic]]:
    """Of the files that have a main, each with its code, the one to start. Raises Unusable where nothing tells.

    `starts` are the programs that the build files name, and `names` says whether one of them is that of a file.
    """
    by_goal = groupby(starts, lambda start: (start.recipe, start.goal, start.is_sure))
    named = [(key, {path for start in group for path in mains if names(start, path)}) for key, group in by_goal]
    signs = [
        *((recipe, paths) for (recipe, _, is_sure), paths in named if is_sure),
        ("", {path for path in mains if not NOT_THE_ENTRY.search(PurePosixPath(path).name)}),
        ("", {path for path in mains if PurePosixPath(path).stem.strip("_").lower() == "main"}),
        ("", {path for path in mains if not is_among_samples(path)}),
        *((recipe, paths) for (recipe, _, is_sure), paths in named if not is_sure),
        ("", {path for path in mains if READS_INPUT.search(mains[path])}),
    ]
    candidates, decided_by = list(mains), ""
    for recipe, paths in signs:
        if 0 < len(fewer := [path for path in candidates if path in paths]) < len(candidates):
            candidates, decided_by = fewer, recipe
    if len({mains[path] for path in candidates}) > 1:
        raise Unusable(error("several-mains", message("sandbox.several-mains", files=tuple(candidates))))
    chosen = candidates[0]
    if decided_by:
        return chosen, [allowance(message("building.named-main", file=chosen, recipe=decided_by), chosen)]
    return chosen, [allowance(message("sandbox.chose-main", file=chosen), chosen)] if len(mains) > 1 else []


def is_among_samples(path: str) -> bool:
    """Whether the file lies in a folder of tests or of sample inputs."""
    return any(map(SAMPLE_FOLDER.fullmatch, path.split("/")[:-1]))


def no_main(how: Message) -> Diagnostic:
    return error("no-main", message("sandbox.no-main"), None, how)


def tool_says(text: str) -> Message:
    """A tool's own words, which are not translated."""
    return message("sandbox.tool-says", text=text if len(text) <= LONGEST_MESSAGE else text[:LONGEST_MESSAGE] + "…")


def without_warnings(output: str) -> str:
    """A failed tool's messages are cut short, and its warnings must not push the error out."""
    return "\n".join(line for line in output.split("\n") if "error: " in line or not ASIDE.search(line))


def tool_failed(output: str) -> Diagnostic:
    """For a failure that names no place."""
    lines = without_warnings(output).split("\n")
    output = "\n".join(line for line in lines if not line.startswith("In file included from")).strip() or output
    return error("compile", tool_says(output.strip()) if output.strip() else message("sandbox.tool-died"))


def explained(
    diagnostics: Sequence[Diagnostic], files: Mapping[str, str], language: Language
) -> tuple[Diagnostic, ...]:
    """Of a failed build, its errors, then its notes. Pseudocode gets one error in place of many."""
    faulty = {found.file for found in diagnostics if found.code == "compile" and found.severity is Severity.ERROR}
    codes = {path: code_of(files[path], language.not_code) for path in sorted(faulty) if path in files}
    for path, code in having(codes, language.extensions).items():
        if (offset := _pseudocode_offset(code, language.statement)) is not None:
            what = message("sandbox.pseudocode", language=language.title)
            return (error("pseudocode", what, span_at(code, offset), file=path),)
    telling = [found for found in diagnostics if found.severity is not Severity.WARNING]
    hinted = [_with_full_width_hint(found, codes.get(found.file, "")) for found in telling]
    return tuple(sorted(hinted, key=lambda found: found.severity is not Severity.ERROR))


def is_plain_path(path: str) -> bool:
    parts = path.split("/")
    odd = re.search(r'[\x00-\x1f"\\\ud800-\udfff]', path) or path.startswith(OURS) or len(as_bytes(path)) > LONGEST_PATH
    return not odd and all(part not in ("", ".", "..") and len(as_bytes(part)) <= 200 for part in parts)


def _pseudocode_offset(code: str, statement: re.Pattern[str] | None) -> int | None:
    """Real code with a slip in it has at most one of the marks, and is mostly statements."""
    marks = [found.start() for mark in PSEUDOCODE_MARKS if (found := mark.search(code))]
    lines = [line for line in code.split("\n") if line.strip()]
    is_prose = statement is not None and 4 * sum(bool(statement.search(line)) for line in lines) < len(lines)
    if len(marks) >= 2 or is_prose:
        return min(marks, default=len(code) - len(code.lstrip()))
    return None


def _with_full_width_hint(diagnostic: Diagnostic, code: str) -> Diagnostic:
    lines = code.split("\n")
    if diagnostic.code != "compile" or not diagnostic.span or diagnostic.span.line > len(lines):
        return diagnostic
    found = first_look_alike(lines[diagnostic.span.line - 1])
    if not found:
        return diagnostic
    hint = message("sandbox.full-width", character=found, number=f"{ord(found):04X}")
    return replace(diagnostic, hints=(*diagnostic.hints, hint))
