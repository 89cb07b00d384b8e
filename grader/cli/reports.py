"""How `grade` prints a report. Neither form holds a hidden input."""

import difflib
import textwrap
from collections.abc import Iterable
from dataclasses import asdict
from itertools import islice

from rich.cells import set_cell_size

from grader.cli.output import Output
from grader.messages import Message, message
from grader.report.contrast import what_went_wrong
from grader.report.feedback import Row, explanations, headline, rows_of, transcript_rows
from grader.report.model import Counterexample, Repair, Report, Transcript, Verdict

STYLES = {Verdict.ACCEPTED: "bold green", Verdict.GRADER_ERROR: "bold yellow"}
DIFF_STYLES = {"-": "red", "+": "green"}
LABEL_WIDTH = 10


def report_as_json(name: str, report: Report, output: Output) -> dict[str, object]:
    def example(found: Counterexample) -> dict[str, object]:
        return {"input": found.input, "expected": found.expected, "actual": found.actual}

    def texts(messages: tuple[Message, ...]) -> list[str]:
        return [each.render(output.language) for each in messages]

    def text(said: Message | None) -> str | None:
        return said.render(output.language) if said else None

    departure, repair = report.diagnosis.departure, report.staff.repair
    return {
        "file": name,
        "verdict": None if report.is_for_a_marker else report.verdict.value,
        "score": report.score,
        "scoring": text(report.scoring),
        "proof": report.proof.value if report.proof else None,
        "passed": report.passed,
        "total": report.total,
        "seconds": round(report.seconds, 4),
        "diagnostics": output.as_json(report.diagnostics),
        "counterexample": example(report.counterexample) if report.counterexample else None,
        "detail": text(what_went_wrong(report.counterexample)) if report.counterexample else None,
        "transcript": _transcript_as_json(
            report.counterexample.transcript if report.counterexample else report.transcript
        ),
        "language": report.language,
        "files": report.files,
        "read_as": report.read_as,
        "requirements": {requirement.name: requirement.holds for requirement in report.requirements},
        "failed_examples": [example(each) | {"detail": text(what_went_wrong(each))} for each in report.failed_examples],
        "failed_kinds": report.failed_kinds,
        "patterns": texts(report.diagnosis.patterns),
        "wrong_places": [
            {"place": each.place, "what": text(each.what), "why": text(each.why), "charged": each.is_charged}
            for each in report.wrong_places
        ],
        "departure": asdict(departure) if departure else None,
        "blames": [
            {"line": each.line, "need": text(each.need), "quote": each.quote} for each in report.diagnosis.blames
        ],
        "repair": {"edits": repair.edits, "lines": repair.lines, "scheme": repair.scheme} if repair else None,
        "procedures": {procedure.nonterminal: procedure.function for procedure in report.staff.procedures},
        "flags": texts(report.staff.flags),
        "engine": report.engine,
        "toolchain": report.toolchain,
    }


def _transcript_as_json(transcript: Transcript | None) -> dict[str, object] | None:
    def parts(stream: Iterable[tuple[str, bool]]) -> list[dict[str, object]]:
        return [{"text": text, "taken": is_taken} for text, is_taken in stream]

    if transcript is None:
        return None
    return {"input": transcript.input, "output": parts(transcript.output), "errors": parts(transcript.errors)}


def show_report(name: str, report: Report, output: Output, *, with_repair: bool) -> None:
    style = "bold yellow" if report.is_for_a_marker else STYLES.get(report.verdict, "bold red")
    output.line((name, "bold"), ": ", (headline(report), style))
    if report.scoring:
        output.line("  ", report.scoring)
    if report.diagnostics:
        output.line()
        output.diagnostics(report.diagnostics)
    if report.counterexample:
        _show_rows(message("cli.counterexample"), rows_of(report.counterexample), output)
    elif report.transcript:
        _show_rows(message("habits.transcript"), transcript_rows(report.transcript), output)
    for explanation in explanations(report):
        output.line("  ", explanation)
    if report.read_as and report.verdict is not Verdict.ACCEPTED:
        output.line("  ", (message("cli.read-as"), "bold"))
        output.line(textwrap.indent(report.read_as.rstrip(), "    "))
    if report.staff.repair and with_repair:
        _show_repair(report.staff.repair, output)
    if procedures := tuple(f"{each.nonterminal} = {each.function}()" for each in report.staff.procedures):
        output.line("  ", (message("cli.procedures", procedures=procedures), "dim"))
    for flag in report.staff.flags:
        output.line("  ", (message("cli.flag", flag=flag), "yellow"))
    output.line()


def _show_repair(repair: Repair, output: Output) -> None:
    output.line("  ", (message("cli.repair"), "bold"))
    diff = difflib.unified_diff(repair.before.splitlines(), repair.scheme.splitlines(), n=0, lineterm="")
    for line in islice(diff, 2, None):  # after the names of the two files
        if line[0] in DIFF_STYLES:
            output.line("    ", (f"{line[0]} {line[1:]}", DIFF_STYLES[line[0]]))


def _show_rows(title: Message, rows: Iterable[Row], output: Output) -> None:
    output.line("  ", (title, "bold"))
    for label, value in rows:
        lines = output.text(value).replace("\n", "\n" + " " * (4 + LABEL_WIDTH))
        output.line("    ", (set_cell_size(output.text(label), LABEL_WIDTH), "dim"), lines)
