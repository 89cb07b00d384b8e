"""How `grade` prints a report. Neither form holds a hidden input."""

import textwrap
from dataclasses import asdict

from rich.cells import set_cell_size

from grader.cli.output import Output
from grader.messages import Message, message
from grader.report.feedback import explanations, headline, rows_of
from grader.report.model import Counterexample, Report, Verdict

STYLES = {Verdict.ACCEPTED: "bold green", Verdict.GRADER_ERROR: "bold yellow"}
LABEL_WIDTH = 10


def report_as_json(name: str, report: Report, output: Output) -> dict[str, object]:
    def example(found: Counterexample) -> dict[str, object]:
        return {"input": found.input, "expected": found.expected, "actual": found.actual}

    def texts(messages: tuple[Message, ...]) -> list[str]:
        return [each.render(output.language) for each in messages]

    departure, detail = report.diagnosis.departure, report.counterexample and report.counterexample.detail
    return {
        "file": name,
        "verdict": report.verdict.value,
        "score": report.score,
        "proof": report.proof.value if report.proof else None,
        "passed": report.passed,
        "total": report.total,
        "seconds": round(report.seconds, 4),
        "diagnostics": output.as_json(report.diagnostics),
        "counterexample": example(report.counterexample) if report.counterexample else None,
        "detail": detail.render(output.language) if detail else None,
        "language": report.language,
        "files": report.files,
        "read_as": report.read_as,
        "requirements": {requirement.name: requirement.holds for requirement in report.requirements},
        "failed_examples": list(map(example, report.failed_examples)),
        "failed_kinds": report.failed_kinds,
        "patterns": texts(report.diagnosis.patterns),
        "departure": asdict(departure) if departure else None,
        "procedures": {procedure.nonterminal: procedure.function for procedure in report.staff.procedures},
        "flags": texts(report.staff.flags),
        "engine": report.engine,
        "toolchain": report.toolchain,
    }


def show_report(name: str, report: Report, output: Output) -> None:
    output.line((name, "bold"), ": ", (headline(report), STYLES.get(report.verdict, "bold red")))
    if report.diagnostics:
        output.line()
        output.diagnostics(report.diagnostics)
    if report.counterexample:
        _show_example(message("cli.counterexample"), report.counterexample, output)
    for explanation in explanations(report):
        output.line("  ", explanation)
    if report.read_as and report.verdict is not Verdict.ACCEPTED:
        output.line("  ", (message("cli.read-as"), "bold"))
        output.line(textwrap.indent(report.read_as.rstrip(), "    "))
    if procedures := tuple(f"{each.nonterminal} = {each.function}()" for each in report.staff.procedures):
        output.line("  ", (message("cli.procedures", procedures=procedures), "dim"))
    for flag in report.staff.flags:
        output.line("  ", (message("cli.flag", flag=flag), "yellow"))
    output.line()


def _show_example(title: Message, example: Counterexample, output: Output) -> None:
    output.line("  ", (title, "bold"))
    for label, value in rows_of(example):
        lines = output.text(value).replace("\n", "\n" + " " * (4 + LABEL_WIDTH))
        output.line("    ", (set_cell_size(output.text(label), LABEL_WIDTH), "dim"), lines)
