"""Building with GCC, for C, C++ and what Bison generates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from grader.diagnostics import Diagnostic, Unusable
from grader.messages import message
from grader.sandbox.building.folder import OURS, PRECOMPILED, BuildFolder, Built, Executable, ToolRun, supplied
from grader.sandbox.building.gcc_messages import diagnostics_of, remarks
from grader.sandbox.building.habits import HABITS_HEADER, MAIN, wanted_names, with_habits_mended
from grader.sandbox.building.includes import STAND_INS, Resolved, resolve_includes
from grader.sandbox.building.refusals import choose_entry, no_main
from grader.sandbox.building.repairs import RepairedBuild, repair
from grader.sandbox.building.source import code_of, definition, extension, having
from grader.sandbox.model import Ending, Execution

SOURCES = (".c", ".cpp", ".cc", ".cxx")
HEADERS = (".h", ".hpp", ".hh", ".hxx", ".inc")
COMPANIONS = (".h", ".hh", ".hpp", ".hxx", ".l", ".lex")  # taken along whether or not a source includes them
WHOLE_LIBRARY = "<bits/stdc++.h>"
EXECUTABLE = ".attrigrade-program"
MOST_ATTEMPTS = 4
SIGABRT = 6
# No optimizing and no hardening: a program with a harmless slip is to behave as it did for its author.
COMMON_OPTIONS = ("-pipe", "-fno-stack-protector", "-fno-diagnostics-show-caret", "-fmax-errors=100", "-Winvalid-pch")
OPTIONS_SINCE = {
    11: "-fdiagnostics-column-unit=byte",
    12: "-ftrivial-auto-var-init=zero",  # an unset variable must not make the score vary
    13: "-fno-unreachable-traps",  # a function may fall off its end
}


@dataclass(frozen=True)
class GccCompiler:
    tool: str
    language: str  # as -x names it
    dialect: tuple[str, ...]

    @property
    def is_cpp(self) -> bool:
        return self.language == "c++"


def compiler_survey(program: str) -> str:
    """A compiler without the C library's start-up files counts as missing."""
    facts = f"$({program} -dumpfullversion)||$(stat -Lc %Y /usr/bin/{program})"
    return f'[ -e "$({program} -print-file-name=crt1.o)" ] && echo "{facts}"'


def build_with_gcc(
    folder: BuildFolder, files: Mapping[str, str], compiler: GccCompiler, originals: Mapping[str, str] | None = None
) -> Built:
    """`originals` are the student's own texts, where some of the files are generated from them."""
    originals = files if originals is None else originals
    resolved = resolve_includes(files)
    units, notes, has_main = _units(resolved)
    used = [path for path in resolved.reach(*units) if path in files]
    draft = RepairedBuild(dict(resolved.texts))
    for path in used:
        draft.texts[path], mended = with_habits_mended(path, draft.texts[path], cpp=compiler.is_cpp)
        notes += mended
    names, supplying = wanted_names({path: draft.texts[path] for path in used}, cpp=compiler.is_cpp)
    notes += [*(found for found in resolved.notes if found.file in used), *supplying]
    folder.write({f"{OURS}/include/{name}": STAND_INS[name] for name in _stand_ins(resolved)})
    for attempts_left in reversed(range(MOST_ATTEMPTS)):
        wrappers = [_wrapper(unit, resolved, names, draft, compiler) for unit in units]
        step = _compile(folder, compiler, draft, wrappers, link=has_main)
        if not attempts_left or not repair(draft, remarks(step.stderr)):
            break
    missing = [] if has_main else [no_main(message("sandbox.add-c-main"))]
    diagnostics = (*missing, *diagnostics_of(step.stderr, originals, failed=not step.ok), *notes, *draft.notes.values())
    if missing or not step.ok:
        return Built(None, diagnostics)
    data = [path for path in originals if path in files and extension(path) not in SOURCES + HEADERS]
    return Built(Executable("spawned", (f"./{EXECUTABLE}",), (EXECUTABLE, *data)), diagnostics)


def interpret_native(run: Execution) -> Execution:
    """An uncaught C++ exception ends in abort(), after the library's line about it."""
    if run.signal != SIGABRT or b"terminate called after throwing" not in run.stderr:
        return run
    return replace(run, ending=Ending.MEMORY if b"'std::bad_alloc'" in run.stderr else Ending.EXCEPTION, signal=None)


def _units(resolved: Resolved) -> tuple[list[str], list[Diagnostic], bool]:
    """The files to compile: none that another includes, and only one that has a main."""
    sources = having(resolved.texts, SOURCES)
    included = {name for names in resolved.includes.values() for name in names}
    units = [path for path in sources if path not in included] or list(sources)[:1]
    if not units:
        raise Unusable(no_main(message("sandbox.add-c-main")))
    codes = {path: code_of(text) for path, text in resolved.texts.items()}
    mains = {path: _main_is_conditional(code) for path, code in codes.items() if definition(MAIN, code)}
    certain = {path for path, conditional in mains.items() if not conditional}
    entries = {unit: codes[unit] for unit in units if certain.intersection(resolved.reach(unit))}
    if not entries:
        return units, [], any(re.search(rf"\b(?:{MAIN})\b", code) for code in codes.values())
    entry, notes = choose_entry(entries)
    return [unit for unit in units if unit == entry or unit not in entries], notes, True


def _main_is_conditional(code: str) -> bool:
    found = definition(MAIN, code)
    before = code[: found.start() if found else 0]
    return len(re.findall(r"#[ \t]*+if", before)) > len(re.findall(r"#[ \t]*+endif", before))


def _stand_ins(resolved: Resolved) -> set[str]:
    return {name[1:-1] for names in resolved.includes.values() for name in names} & set(STAND_INS)


def _wrapper(unit: str, resolved: Resolved, names: Sequence[str], draft: RepairedBuild, compiler: GccCompiler) -> str:
    """What is really compiled. So the student's lines keep their numbers, and no file's name reaches a command."""
    reached = resolved.reach(unit)
    lines = []
    if compiler.is_cpp and WHOLE_LIBRARY in reached:
        lines += [f'#if __has_include("{PRECOMPILED}/all.h")', f'#include "{PRECOMPILED}/all.h"', "#endif"]
    lines += [f"#include <{header}>" for header in draft.headers]
    if names:
        lines += [*(f"#define WANTS_{name} 1" for name in names), HABITS_HEADER]
    if compiler.is_cpp and any("throw" in draft.texts.get(path, "") for path in reached):
        lines.append(supplied("uncaught.h"))
    return "\n".join([*lines, f'#include "/tmp/{unit}"', ""])


def _compile(
    folder: BuildFolder, compiler: GccCompiler, draft: RepairedBuild, wrappers: list[str], *, link: bool
) -> ToolRun:
    units = {f"{OURS}/{index}.unit": text for index, text in enumerate(wrappers)}
    folder.write({**draft.texts, **units})
    major = int(folder.tools[compiler.tool].version.partition(".")[0])
    options = [*compiler.dialect, *COMMON_OPTIONS, *draft.options, "-idirafter", f"{OURS}/include"]
    options += [option for since, option in OPTIONS_SINCE.items() if major >= since]
    if not compiler.is_cpp and major >= 14:
        options.append("-fpermissive")  # K&R C, which earlier versions take with a warning
    goal = ("-o", EXECUTABLE, "-Wl,--as-needed", "-lm", "-lpthread") if link else ("-fsyntax-only",)
    arguments = (*options, "-x", compiler.language, *units, *goal)
    step = folder.call(compiler.tool, *arguments)
    if step.flooded and " warning: " in step.stderr:  # it was stopped before it came to an error, or to the end
        quiet = folder.call(compiler.tool, "-w", *arguments)
        return replace(quiet, stderr=f"{quiet.stderr}\n{step.stderr}")
    return step
