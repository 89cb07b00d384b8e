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
from grader.sandbox.building.source import allowance, code_of, definition, extension, having
from grader.sandbox.model import Ending, Execution
from grader.sandbox.recipes.model import Start

SOURCES = (".c", ".cpp", ".cc", ".cxx")
HEADERS = (".h", ".hpp", ".hh", ".hxx", ".inc")
COMPANIONS = (".h", ".hh", ".hpp", ".hxx", ".l", ".lex")  # taken along whether or not a source includes them
WHOLE_LIBRARY = "<bits/stdc++.h>"
EXECUTABLE = ".attrigrade-program"
MOST_ATTEMPTS = 5
SIGABRT = 6
# No optimizing and no hardening: a program with a harmless slip is to behave as it did for its author.
COMMON_OPTIONS = (
    *("-pipe", "-fno-stack-protector", "-fmax-errors=100", "-Winvalid-pch"),
    *("-fno-diagnostics-show-caret", "-fdiagnostics-parseable-fixits"),
)
OPTIONS_SINCE = {
    11: ("-fdiagnostics-plain-output", "-fdiagnostics-column-unit=byte"),  # GCC 16 would nest its notes
    12: ("-ftrivial-auto-var-init=zero",),  # an unset variable must not make the score vary
    13: ("-fno-unreachable-traps",),  # a function may fall off its end
    15: ("-D_GLIBCXX_NO_ASSERTIONS",),  # or the library checks each index in code that is not optimized
}


@dataclass(frozen=True)
class GccCompiler:
    tool: str
    language: str  # as -x names it
    dialect: tuple[str, ...]

    @property
    def is_cpp(self) -> bool:
        return self.language == "c++"


@dataclass(frozen=True)
class LinkPlan:
    units: tuple[str, ...]  # the files to compile
    has_main: bool
    entry: str = ""  # the one with the main, where that is certain
    notes: tuple[Diagnostic, ...] = ()
    macros: tuple[str, ...] = ()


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
    plan = _plan(resolved, folder.starts)
    as_named = _as_named(plan, folder.starts)
    built = _build(folder, resolved, as_named, compiler, originals)
    if as_named != plan and any(found.code in ("link", "no-main") for found in built.diagnostics):
        whole = _build(folder, resolved, plan, compiler, originals)  # the build file may be misread, or out of date
        return whole if whole.program else built
    return built


def _build(
    folder: BuildFolder, resolved: Resolved, plan: LinkPlan, compiler: GccCompiler, originals: Mapping[str, str]
) -> Built:
    files, units, notes, has_main = resolved.texts, plan.units, list(plan.notes), plan.has_main
    used = [path for path in resolved.reach(*units) if path in files]
    draft = RepairedBuild(dict(resolved.texts), compiler.is_cpp)
    for path in used:
        draft.texts[path], mended = with_habits_mended(path, draft.texts[path], cpp=compiler.is_cpp)
        notes += mended
    names, supplying = wanted_names({path: draft.texts[path] for path in used}, cpp=compiler.is_cpp)
    notes += [*(found for found in resolved.notes if found.file in used), *supplying]
    folder.write({f"{OURS}/include/{name}": STAND_INS[name] for name in _stand_ins(resolved)})
    for attempts_left in reversed(range(MOST_ATTEMPTS)):
        wrappers = [_wrapper(unit, resolved, names, draft, compiler) for unit in units]
        step = _compile(folder, compiler, draft, wrappers, plan)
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


def _plan(resolved: Resolved, starts: Sequence[Start]) -> LinkPlan:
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
        return LinkPlan(tuple(units), any(re.search(rf"\b(?:{MAIN})\b", code) for code in codes.values()))
    entry, notes = choose_entry(entries, starts)
    return LinkPlan(tuple(unit for unit in units if unit == entry or unit not in entries), True, entry, tuple(notes))


def _as_named(plan: LinkPlan, starts: Sequence[Start]) -> LinkPlan:
    """With only what a build file links into this program.

    Its macros count only where one of them must bring in the main. Otherwise -DDEBUG would add to the answer.
    """
    wanted = {plan.entry} if plan.entry else set(plan.units)
    start = next((start for start in starts if wanted.intersection(start.sources)), None)
    if start is None:
        return plan
    units = tuple(unit for unit in plan.units if unit in start.sources or unit.startswith(OURS))
    left_out = tuple(unit for unit in plan.units if unit not in units)
    notes = [allowance(message("building.not-linked", recipe=start.recipe, files=left_out[:10]))] if left_out else []
    return replace(plan, units=units, notes=(*plan.notes, *notes), macros=() if plan.entry else start.macros)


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
    folder: BuildFolder, compiler: GccCompiler, draft: RepairedBuild, wrappers: list[str], plan: LinkPlan
) -> ToolRun:
    units = {f"{OURS}/{index}.unit": text for index, text in enumerate(wrappers)}
    folder.write({**draft.texts, **units})
    major = int(folder.tools[compiler.tool].version.partition(".")[0])
    options = [*compiler.dialect, *COMMON_OPTIONS, *plan.macros, "-idirafter", f"{OURS}/include"]
    options += [option for since, added in OPTIONS_SINCE.items() if major >= since for option in added]
    if not compiler.is_cpp and major >= 14:
        options.append("-fpermissive")  # K&R C, which earlier versions take with a warning
    goal = ("-o", EXECUTABLE, "-Wl,--as-needed", "-lm", "-lpthread") if plan.has_main else ("-fsyntax-only",)
    arguments = (*options, "-x", compiler.language, *units, *goal)
    step = folder.call(compiler.tool, *arguments)
    if step.flooded and " warning: " in step.stderr:  # it was stopped before it came to an error, or to the end
        quiet = folder.call(compiler.tool, "-w", *arguments)
        return replace(quiet, stderr=f"{quiet.stderr}\n{step.stderr}")
    return step
