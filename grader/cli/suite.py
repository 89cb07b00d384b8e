"""Lists the cases that an exercise's reference gives for a seed, the hidden ones too."""

import json
from argparse import ArgumentParser, Namespace
from collections import Counter

from grader.cli.exercises import open_exercise
from grader.cli.options import add_exercise_options
from grader.cli.output import Output
from grader.cli.sheets import open_sheet
from grader.exercise.model import Exercise
from grader.exercise.settings import MARKED
from grader.exercise.suites import make_suite
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.judge.sheets.grading import suites_of
from grader.messages import message
from grader.report.feedback import shown_answer
from grader.suite.input_rules import as_paragraph
from grader.suite.model import Pool, Suite

EMPTY: dict[str, object] = {"cases": [], "input_rules": ""}


def add_arguments(parser: ArgumentParser) -> None:
    add_exercise_options(parser)


def run(options: Namespace, output: Output) -> int:
    if sheet := open_sheet(options, output):
        pairs = list(zip(sheet.questions, suites_of(sheet, options.seed), strict=True))
        if options.json:
            listed = [
                {"label": q.label, "points": q.points} | _as_json(q.exercise, suite, output) for q, suite in pairs
            ]
            output.json({"questions": listed, "diagnostics": []})
        for question, suite in () if options.json else pairs:
            _show(question.exercise, suite, output, f"{question.label} · ")
            output.line()
        return 0
    exercise = open_exercise(options, output)
    suite = make_suite(exercise, options.seed)
    if options.json:
        output.json(_as_json(exercise, suite, output))
    else:
        _show(exercise, suite, output)
    return 0


def _right_answers(exercise: Exercise, suite: Suite) -> list[dict[str, object]]:
    """Of a computed question."""
    kind = COMPUTED_KINDS.get(exercise.settings.ask)
    return [kind.solve(exercise, text).as_json() for text in [c.input for c in suite.cases] or [""]] if kind else []


def _as_json(exercise: Exercise, suite: Suite, output: Output) -> dict[str, object]:
    listed = [
        {"input": c.input, "expected": c.answer, "pool": c.pool.value, "kind": c.kind, "valid": c.expected is not None}
        for c in suite.cases
    ]
    rules, answers = as_paragraph(suite.input_rules, output.language), _right_answers(exercise, suite)
    return {"cases": listed, "input_rules": rules, "diagnostics": [], **({"answers": answers} if answers else {})}


def _show(exercise: Exercise, suite: Suite, output: Output, label: str = "") -> None:
    cases = suite.cases
    output.line((label + exercise.title_in(output.language), "bold"))
    if exercise.settings.ask == MARKED:
        output.line(message("sheets.marked-by-hand"))
        return
    if answers := _right_answers(exercise, suite):
        if cases:
            output.table(
                [message("judge.input"), message("judge.expected")], [(c.input, c.answer or "") for c in cases]
            )
        output.line(message("computed.a-right-answer"))
        output.line(json.dumps(answers[0], ensure_ascii=False))
        return
    output.line(as_paragraph(suite.input_rules, output.language))
    output.table(
        [message("cli.pool"), message("cli.kind"), message("judge.input"), message("judge.expected")],
        [(c.pool.value, c.kind, c.input or message("judge.empty-input"), shown_answer(c.answer)) for c in cases],
    )
    pools = Counter(case.pool for case in cases)
    examples, probes, hidden = pools[Pool.EXAMPLE], pools[Pool.PROBE], pools[Pool.HIDDEN]
    output.line(message("cli.suite-size", total=len(cases), examples=examples, probes=probes, hidden=hidden))
