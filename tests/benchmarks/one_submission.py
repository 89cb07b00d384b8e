"""The time to grade one submission, compiling included, beside other ways to run it on the same inputs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from grader.diagnostics import Unusable
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.report.model import Verdict
from grader.sandbox import find_sandbox
from grader.suite.model import Suite
from tests.benchmarks import sums
from tests.benchmarks.bare import Bare
from tests.benchmarks.dmoj_cli import Dmoj, DmojFailed
from tests.benchmarks.figures import AtMostTimes, Baseline, Figure, Target, TimesFaster
from tests.benchmarks.rounds import medians

Files = Callable[[], Mapping[str, bytes]]


@dataclass(frozen=True)
class Race:
    title: str
    language: str | None  # None for a scheme, which needs no sandbox
    files: Files
    rivals: Mapping[Bare | Dmoj, Target | None]
    their_files: Files | None = None


BISON = Bare(
    "Bison, gcc and a process an input", ("bison -d sums.y", "flex sums.l", "gcc sums.tab.c lex.yy.c"), "./a.out"
)
GCC = Bare("gcc and a process an input", ("gcc descent.c",), "./a.out")
INTERPRETER = Bare("an interpreter an input", (), "python3 descent.py")
JVM = Bare("javac and a JVM an input", ("javac Descent.java",), "java Descent")
GXX = Bare("g++, compiling alone", ("g++ descent.cpp",))

RACES = (
    Race("scheme", None, sums.scheme, {BISON: TimesFaster(5)}, sums.bison_parser),
    Race("C", "c", partial(sums.program, "descent.c"), {Dmoj("C", "gcc"): TimesFaster(10), GCC: AtMostTimes(2)}),
    Race(
        "Python",
        "python",
        partial(sums.program, "descent.py"),
        {Dmoj("PY3", "python3"): TimesFaster(20), INTERPRETER: None},
    ),
    Race("Java with `Scanner`", "java", sums.java_with_scanner, {JVM: TimesFaster(10)}),
    Race("Java with `System.in.read`", "java", partial(sums.program, "Descent.java"), {JVM: None}),
    Race(
        "C++ with `bits/stdc++.h`",
        "cpp",
        partial(sums.program, "descent.cpp", "#include <bits/stdc++.h>"),
        {GXX: TimesFaster(1)},
    ),
)


def measure() -> Iterator[Figure]:
    short, real = sums.short_suite(), make_suite(sums.EXERCISE, 0)
    for race in RACES:
        yield from _figures(race, short, real)
    yield _wrong_scheme(real)


def _figures(race: Race, short: Suite, real: Suite) -> Iterator[Figure]:
    what = f"{race.title}, {len(short.cases)} short inputs"
    if race.language and (reason := why_unusable("bubblewrap", race.language)):
        yield Figure(what, None, remark=reason)
        return
    _grading(race.files, short)  # a worker has its modules loaded, and the machine its precompiled header
    absent = {rival: rival.why_absent() for rival in race.rivals}

    def contend(rival: Bare | Dmoj) -> float:
        try:
            return 0.0 if absent[rival] else rival.seconds((race.their_files or race.files)(), short.cases)
        except DmojFailed as failure:
            absent[rival] = str(failure)
            return 0.0

    ours = {suite: partial(_grading, race.files, suite) for suite in (short, real)}
    times = medians(ours | {rival: partial(contend, rival) for rival in race.rivals})
    for rival, target in race.rivals.items():
        baseline = Baseline(rival.name, None if absent[rival] else times[rival])
        yield Figure(what, times[short], target, baseline, remark=absent[rival])
    yield Figure(f"{race.title}, the real suite", times[real])


def _wrong_scheme(suite: Suite) -> Figure:
    files = partial(sums.scheme, "solutions/wrong-answer/operands-swapped.sdt")
    times = medians({"wrong": partial(_grading, files, suite, verdict=Verdict.WRONG_ANSWER)})
    return Figure("a wrong scheme, the real suite, shrunk, explained and drawn", times["wrong"])


def _grading(files: Files, suite: Suite, verdict: Verdict = Verdict.ACCEPTED) -> float:
    report = grade(sums.EXERCISE, suite, files(), sandbox="bubblewrap")
    if report.verdict is not verdict:
        raise RuntimeError(f"{', '.join(report.files)} got {report.verdict}, not {verdict}\n{report.staff.fault}")
    return report.seconds


def why_unusable(sandbox: str, language: str) -> str:
    try:
        find_sandbox(sandbox).toolchain(language)
    except Unusable as unusable:
        return str(unusable.diagnostics[0].message)
    return ""
