"""Lists the cases that an exercise's reference gives for a seed, the hidden ones too."""

import json
from argparse import ArgumentParser, Namespace
from collections import Counter

from grader.cli.exercises import open_exercise
from grader.cli.options import add_exercise_options
from grader.cli.output import Output
from grader.exercise.suites import make_suite
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.messages import message
from grader.report.feedback import shown_answer
from grader.suite.input_rules import as_paragraph
from grader.suite.model import Pool

EMPTY: dict[str, object] = {"cases": [], "input_rules": ""}


def add_arguments(parser: ArgumentParser) -> None:
    add_exercise_options(parser)


def run(options: Namespace, output: Output) -> int:
    exercise = open_exercise(options, output)
    suite = make_suite(exercise, options.seed)
    cases, rules = suite.cases, as_paragraph(suite.input_rules, output.language)
    kind = COMPUTED_KINDS.get(exercise.settings.ask)
    answers = [kind.solve(exercise, text).as_json() for text in [c.input for c in cases] or [""]] if kind else []
    if options.json:
        listed = [
            {
                "input": c.input,
                "expected": c.answer,
                "pool": c.pool.value,
                "kind": c.kind,
                "valid": c.expected is not None,
            }
            for c in cases
        ]
        output.json({"cases": listed, "input_rules": rules, "diagnostics": []} | ({"answers": answers} if kind else {}))
        return 0
    output.line((exercise.title_in(output.language), "bold"))
    if kind:
        if cases:
            output.table(
                [message("judge.input"), message("judge.expected")], [(c.input, c.answer or "") for c in cases]
            )
        output.line(message("computed.a-right-answer"))
        output.line(json.dumps(answers[0], ensure_ascii=False))
        return 0
    output.line(rules)
    output.table(
        [message("cli.pool"), message("cli.kind"), message("judge.input"), message("judge.expected")],
        [(c.pool.value, c.kind, c.input or message("judge.empty-input"), shown_answer(c.answer)) for c in cases],
    )
    pools = Counter(case.pool for case in cases)
    examples, probes, hidden = pools[Pool.EXAMPLE], pools[Pool.PROBE], pools[Pool.HIDDEN]
    output.line(message("cli.suite-size", total=len(cases), examples=examples, probes=probes, hidden=hidden))
    return 0
