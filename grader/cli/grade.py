"""Grades work against an exercise or a sheet. Each FILE is one submission: a file, a folder or a zip."""

import json
import math
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grader.cli.exercises import open_exercise
from grader.cli.options import WrongCall, add_exercise_options, add_sandbox_option
from grader.cli.output import Output
from grader.cli.reports import report_as_json, show_report
from grader.cli.sheets import (
    graded_hand_in,
    gradescope_results_of,
    hand_in_as_json,
    open_sheet,
    show_hand_in,
    total_of,
    with_credit,
)
from grader.diagnostics import Unusable
from grader.exercise.model import Exercise
from grader.exercise.programs import kept_open
from grader.exercise.settings import CREDITS, MARKED
from grader.exercise.sheet import Sheet
from grader.exercise.suites import make_suite
from grader.files.archive import read_path
from grader.judge.answers.program.availability import warm_up
from grader.judge.grading import grade, read_answer
from grader.judge.intake.clues import Clues
from grader.judge.running.reporting import for_a_marker, refusal
from grader.judge.sheets.grading import suites_of
from grader.messages import message
from grader.report.feedback import headline
from grader.report.gradescope import gradescope_results
from grader.report.model import ENGINE, Report
from grader.suite.model import Suite

EMPTY: dict[str, object] = {"reports": []}


def add_arguments(parser: ArgumentParser) -> None:
    add_exercise_options(parser)
    parser.add_argument("files", nargs="+", metavar="FILE", help="a submission: a file, a folder or a zip")
    add_sandbox_option(parser)
    parser.add_argument(
        "--label", default="", help="the question's label, such as 2(b), in a FILE that answers several"
    )
    parser.add_argument("--credit", choices=CREDITS, help="how partial credit is given (default: as the exercise says)")
    parser.add_argument("--gradescope", metavar="RESULTS", help="write Gradescope's results.json for the one FILE")
    parser.add_argument("--points", type=float, help="full marks in that file (default: 100, or a sheet's points)")
    parser.add_argument("--tree", metavar="SVG", help="write the one FILE's annotated tree on its counterexample")


def run(options: Namespace, output: Output) -> int:
    _check_call(options)
    with kept_open(options.sandbox):
        sheet = open_sheet(options, output)
        return (
            _grade_hand_ins(with_credit(sheet, options.credit), options, output)
            if sheet
            else _grade_all(options, output)
        )


def _grade_hand_ins(sheet: Sheet, options: Namespace, output: Output) -> int:
    for option in (option for option in ("label", "tree") if getattr(options, option)):
        raise WrongCall(message("sheets.not-for-a-sheet", option=f"--{option}"))
    suites, named = suites_of(sheet, options.seed), []
    for name in options.files:
        named.append((name, report := graded_hand_in(sheet, suites, name, options.sandbox)))
        if not options.json:
            show_hand_in(name, report, output, with_repair=not options.gradescope)
    if options.gradescope:
        results = gradescope_results_of(report, options.points, output.language)
        _write(options.gradescope, json.dumps(results, indent=2) + "\n")
    if options.json:
        output.json({"reports": [hand_in_as_json(name, each, output) for name, each in named], "diagnostics": []})
    elif len(named) > 1:
        output.table([message("cli.submission"), message("sheets.points")], [(n, total_of(r)) for n, r in named])
    return 0


def _grade_all(options: Namespace, output: Output) -> int:
    exercise = open_exercise(options, output)
    if options.credit:
        exercise = exercise.with_credit(options.credit)
    suite = make_suite(exercise, options.seed)
    reports = []
    for name in options.files:
        files, report = _graded(exercise, suite, name, options)
        reports.append(report)
        if not options.json:
            _add_sources(exercise, files, Clues.of(suite.cases, options.label), report, output)
            # Gradescope keeps what is printed, and a setting of its own can show that to students.
            show_report(name, report, output, with_repair=not options.gradescope)
    if options.gradescope:
        results = gradescope_results(reports[0], suite, options.points or 100, output.language)
        _write(options.gradescope, json.dumps(results, indent=2) + "\n")
    if options.tree and reports[0].diagnosis.tree_svg:
        _write(options.tree, reports[0].diagnosis.tree_svg)
    named = list(zip(options.files, reports, strict=True))
    if options.json:
        output.json({"reports": [report_as_json(name, report, output) for name, report in named], "diagnostics": []})
    elif len(reports) > 1:
        output.table([message("cli.submission"), message("cli.verdict")], [(n, headline(r)) for n, r in named])
    return 0


def _check_call(options: Namespace) -> None:
    for name in options.files:
        if not Path(name).exists():
            raise WrongCall(message("cli.no-such-file", name=name))
    for option in ("gradescope", "tree"):
        if getattr(options, option) and len(options.files) > 1:
            raise WrongCall(message("cli.one-file-only", option=f"--{option}"))
    if options.points is not None and not 0 < options.points < math.inf:
        raise WrongCall(message("cli.bad-points"))


def _graded(exercise: Exercise, suite: Suite, name: str, options: Namespace) -> tuple[Mapping[str, bytes], Report]:
    try:
        files = read_path(name)
    except Unusable as unusable:
        return {}, replace(refusal(unusable.diagnostics, suite), engine=ENGINE)
    if exercise.settings.ask == MARKED:
        return files, for_a_marker()
    warm_up(files, options.sandbox)
    return files, grade(exercise, suite, files, sandbox=options.sandbox, label=options.label)


def _add_sources(exercise: Exercise, files: Mapping[str, bytes], clues: Clues, report: Report, output: Output) -> None:
    if any(diagnostic.span for diagnostic in report.diagnostics):
        with suppress(Unusable):  # the report says why
            for name, text in read_answer(exercise, files, clues).texts.items():
                output.add_source(text, file=name)


def _write(name: str, text: str) -> None:
    try:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")
    except OSError as problem:
        raise WrongCall(message("cli.cannot-write", name=name, why=str(problem.strerror))) from None
