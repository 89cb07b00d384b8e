"""A report's feedback as lines of plain text, for a terminal or for Gradescope. It never reads `Report.staff`."""

from collections.abc import Iterator

from grader.messages import Message, message
from grader.report.model import Counterexample, Report

Row = tuple[Message, str | Message]


def headline(report: Report) -> Message:
    verdict = message("doubts.verdict") if report.is_doubtful else report.verdict.label
    if report.score is None:
        return verdict
    return message(
        "judge.headline", verdict=verdict, score=f"{report.score:g}", passed=report.passed, total=report.total
    )


def rows_of(example: Counterexample) -> Iterator[Row]:
    yield message("judge.input"), example.input or message("judge.empty-input")
    yield message("judge.expected"), shown_answer(example.expected)
    yield message("judge.actual"), shown_answer(example.actual)
    if example.detail:
        yield message("judge.detail"), example.detail


def shown_answer(answer: str | None) -> str | Message:
    return message("judge.rejected") if answer is None else answer or message("judge.no-output")


def explanations(report: Report) -> Iterator[Message]:
    if report.proof:
        yield report.proof.meaning
    yield from report.diagnosis.patterns
    if found := report.diagnosis.departure:
        yield message(
            "judge.departure", attribute=found.attribute, actual=found.actual, expected=found.expected, rule=found.rule
        )
    if report.failed_kinds:
        yield message("judge.only-hidden", kinds=tuple(message(f"kinds.{kind}") for kind in report.failed_kinds))
