"""The programs of a hand-in that no name ties to a question, and those that stand in a report."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import PurePosixPath

from grader.judge.sheets.model import Sought
from grader.sandbox.building.source import extension
from grader.sandbox.languages import LANGUAGES, language_of

Files = Mapping[str, bytes]
Trying = Callable[[Sought, Files], float]  # the share of the question's valid examples that a program passes

MOST_PROGRAMS = 12
SOURCES = {suffix for each in LANGUAGES.values() for suffix in (*each.extensions, *each.companions)}
_STARTS = re.compile(rb"\bmain\s*\(")
_FENCED = re.compile(r"^[ \t]*```[ \t]*([\w+]*)[ \t]*\n(.*?)^[ \t]*```", re.MULTILINE | re.DOTALL)


def is_source(name: str) -> bool:
    return extension(name) in SOURCES


def with_helpers(program: Files, others: Files) -> dict[str, bytes]:
    """With the sources that it names and that are no programs themselves, such as a lexer that two answers share."""
    found, pending = dict(program), [name for name in program if is_source(name)]
    helpers = [name for name in others if is_source(name) and not _STARTS.search(others[name])]
    while pending:
        words = set(re.findall(rb"\w+", found[pending.pop()]))
        named = [
            name for name in helpers if name not in found and PurePosixPath(name).stem.encode() in words - {b"main"}
        ]
        found |= {name: others[name] for name in named}
        pending += named
    return found


def programs_among(files: Files) -> list[dict[str, bytes]]:
    """Each folder holds one program, unless several of its files start one."""
    folders: dict[str, dict[str, bytes]] = {}
    for name, content in files.items():
        folders.setdefault(name.partition("/")[0] * ("/" in name), {})[name] = content
    return [each for folder in folders.values() if language_of(folder) for each in _apart(folder, files)][
        :MOST_PROGRAMS
    ]


def _apart(folder: dict[str, bytes], files: Files) -> Iterator[dict[str, bytes]]:
    firsts = [name for name in folder if language_of([name])][: MOST_PROGRAMS * 2]
    wholes = {name: with_helpers({name: folder[name]}, files) for name in firsts}
    starts = [
        name
        for name in firsts
        if _STARTS.search(folder[name])
        or (extension(name) == ".py" and not any(name in whole for other, whole in wholes.items() if other != name))
    ]
    if starts[1:]:
        yield from (wholes[name] for name in starts)
    else:
        yield with_helpers(folder, files)


def fenced_blocks(text: str) -> list[tuple[str, str]]:
    """The language that each block of Markdown names, and its text."""
    return [(tag.lower(), code) for tag, code in _FENCED.findall(text)]


def program_in(text: str, question: Sought) -> dict[str, bytes]:
    """The one block that says it is in a language which the question takes."""
    found = [
        {language.main_file: code.encode()}
        for tag, code in fenced_blocks(text)
        for name, language in LANGUAGES.items()
        if question.takes(name) and (tag.replace("+", "p").rstrip("3") == name or f".{tag}" in language.extensions)
        if name == "python" or re.search(r"\bmain\b|^let \(\)", code, re.MULTILINE)
    ]
    return found[0] if len(found) == 1 else {}


def matched(
    programs: Sequence[Files], questions: Sequence[Sought], empty: Sequence[Sought], trying: Trying | None
) -> tuple[dict[Sought, Files], list[Files]]:
    """Each question's program, and those that are nobody's. `empty` are the questions that have no other answer."""
    taken: dict[Sought, Files] = {}
    unplaced: list[tuple[Files, dict[Sought, float]]] = []
    for program in programs:
        able = [each for each in questions if each.takes(language_of(program))]
        shares = {each: trying(each, program) if trying and able[1:] else 0.0 for each in able}
        right = [each for each in able if shares[each] == 1]
        if first := next((each for each in right if each in empty and each not in taken), None):
            taken[first] = program
        elif not right:
            unplaced.append((program, shares))
    left = []
    for program, shares in unplaced:
        best = [each for each in shares if shares[each] == max(shares.values()) and each in empty and each not in taken]
        is_plain = len(best) == 1 and (len(unplaced) == 1 or shares[best[0]] > 0)
        if is_plain:
            taken[best[0]] = program
        else:
            left.append(program)
    return taken, left
