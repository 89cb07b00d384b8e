"""Checks an exercise: its reference, its suite against mutants, its solutions, and the scores of trivial programs."""

from argparse import ArgumentParser, Namespace

from grader.cli.exercises import open_exercise
from grader.cli.options import add_exercise_options, add_sandbox_option
from grader.cli.output import Output
from grader.cli.sheets import hand_in_as_json, open_sheet, total_of
from grader.diagnostics import Unusable
from grader.exercise.settings import TRANSLATOR
from grader.exercise.sheet import Sheet
from grader.judge.sheets.verifying import verify_sheet
from grader.judge.verify import verify
from grader.messages import message
from grader.report.model import Omissions, Verification

EMPTY: dict[str, object] = {
    "ok": False,
    "mutants": {"total": 0, "killed": 0, "survivors": []},
    "left_out": {"drawn": 0, "total": 0, "reasons": []},
}


def add_arguments(parser: ArgumentParser) -> None:
    add_exercise_options(parser)
    add_sandbox_option(parser)


def run(options: Namespace, output: Output) -> int:
    if sheet := open_sheet(options, output):
        return _of_a_sheet(sheet, options, output)
    exercise = open_exercise(options, output)
    verification = verify(exercise, options.seed, sandbox=options.sandbox)
    if not verification.ok and not verification.trivial:  # there is no suite to score them on
        raise Unusable(*verification.diagnostics)
    if options.json:
        output.json(_as_json(verification, output))
    else:
        output.line((exercise.title_in(output.language), "bold"))
        _show(verification, output)
    return 0


def _of_a_sheet(sheet: Sheet, options: Namespace, output: Output) -> int:
    found = verify_sheet(sheet, options.seed, sandbox=options.sandbox)
    pairs = list(zip(sheet.questions, found.questions, strict=True))
    if options.json:
        questions = [{"label": q.label, "points": q.points} | _as_json(each, output) for q, each in pairs]
        samples = [hand_in_as_json(path, report, output) for path, report in found.samples.items()]
        said = output.as_json(found.diagnostics)
        output.json({"ok": found.ok, "diagnostics": said, "questions": questions, "solutions": samples})
    else:
        output.line((sheet.title_in(output.language), "bold"))
        states = {True: message("sheets.is-sound"), False: message("sheets.is-faulty")}
        rows = [(q.label, q.name, f"{q.points:g}", states[each.ok]) for q, each in pairs]
        output.table([message("sheets.label"), message("sheets.exercise"), message("sheets.points"), ""], rows)
        output.line()
        for path, report in found.samples.items():
            output.line(path, ": ", total_of(report))
        output.diagnostics(found.diagnostics)
        output.line((message("sheets.verified"), "bold green") if found.ok else (message("sheets.faulty"), "bold red"))
    return int(any(not each.ok and not each.trivial and q.exercise.settings.ask == TRANSLATOR for q, each in pairs))


def _as_json(verification: Verification, output: Output) -> dict[str, object]:
    mutants, left_out = verification.mutants, verification.left_out
    return {
        "ok": verification.ok,
        "diagnostics": output.as_json(verification.diagnostics),
        "mutants": {
            "total": mutants.total,
            "killed": mutants.killed,
            "equivalent": mutants.equivalent,
            "survivors": output.as_json(mutants.survivors),
        },
        "left_out": {
            "drawn": left_out.drawn,
            "total": left_out.total,
            "reasons": [
                {
                    "reason": each.reason,
                    "count": each.count,
                    "example": each.example,
                    "message": each.description.render(output.language),
                }
                for each in left_out.reasons
            ],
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
    if verification.left_out.drawn:
        _show_left_out(verification.left_out, output)
    output.diagnostics(verification.diagnostics)
    mutants = verification.mutants
    if verification.left_out.drawn:  # a computed question has no mutants
        output.line(message("cli.mutants", killed=mutants.killed, total=mutants.total, equivalent=mutants.equivalent))
    output.line((message("cli.verified"), "bold green") if verification.ok else (message("cli.faulty"), "bold red"))


def _show_left_out(left_out: Omissions, output: Output) -> None:
    output.line(left_out.summary)
    if left_out.reasons:
        headings = [message("verify.why"), message("verify.how-many"), message("verify.shortest")]
        output.table(
            headings,
            [
                (each.description, str(each.count), each.example or message("judge.empty-input"))
                for each in left_out.reasons
            ],
        )
    output.line()
