"""Checks an exercise: its reference, its suite against mutants, its solutions, and the scores of trivial programs."""

from argparse import ArgumentParser, Namespace

from grader.cli.exercises import open_exercise
from grader.cli.options import add_exercise_options, add_sandbox_option
from grader.cli.output import Output
from grader.diagnostics import Unusable
from grader.exercise.suites import make_suite
from grader.judge.verify import verify
from grader.messages import message
from grader.report.model import Verification

EMPTY: dict[str, object] = {"ok": False, "mutants": {"total": 0, "killed": 0, "survivors": []}}


def add_arguments(parser: ArgumentParser) -> None:
    add_exercise_options(parser)
    add_sandbox_option(parser)


def run(options: Namespace, output: Output) -> int:
    exercise = open_exercise(options, output)
    try:
        suite = make_suite(exercise, options.seed)
    except Unusable:
        # The analysis of the reference tells why better than the suite can.
        raise Unusable(*verify(exercise, options.seed).diagnostics) from None
    verification = verify(exercise, suite=suite, sandbox=options.sandbox)
    if options.json:
        output.json(_as_json(verification, output))
    else:
        output.line((exercise.title_in(output.language), "bold"))
        _show(verification, output)
    return 0


def _as_json(verification: Verification, output: Output) -> dict[str, object]:
    mutants = verification.mutants
    return {
        "ok": verification.ok,
        "diagnostics": output.as_json(verification.diagnostics),
        "mutants": {
            "total": mutants.total,
            "killed": mutants.killed,
            "equivalent": mutants.equivalent,
            "survivors": output.as_json(mutants.survivors),
        },
        "solutions": [
            {"file": each.path, "expected": each.expected, "verdict": each.verdict, "score": each.score}
            for each in verification.solutions
        ],
        "trivial": [
            {"submission": each.submission.render(output.language), "score": each.score}
            for each in verification.trivial
        ],
    }


def _show(verification: Verification, output: Output) -> None:
    solutions = [
        (each.path, each.verdict or message("cli.not-run"), "" if each.score is None else f"{each.score:g}")
        for each in verification.solutions
    ]
    trivial = [(each.submission, "", f"{each.score:g}") for each in verification.trivial]
    output.table([message("cli.submission"), message("cli.verdict"), message("cli.score")], [*solutions, *trivial])
    output.line()
    output.diagnostics(verification.diagnostics)
    mutants = verification.mutants
    output.line(message("cli.mutants", killed=mutants.killed, total=mutants.total, equivalent=mutants.equivalent))
    output.line((message("cli.verified"), "bold green") if verification.ok else (message("cli.faulty"), "bold red"))
