"""Nothing outside `Report.staff` comes from a hidden run, but for counts, the verdict and kinds."""

import json
from dataclasses import replace

import pytest

from grader.judge import grade
from grader.judge.running.examination import examine
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Response
from grader.report.gradescope import gradescope_results
from grader.report.model import StaffNotes, Verdict
from grader.report.stored import dump_report
from grader.sandbox.connection import Connection
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import C_SUMS, PYTHON_SUMS, SUMS, changed, encoded, exercise_of, suite_of

IS_SECRET = 'text[-7:].isdigit() and text[-7:-4] == "731"'
CARRIER = """\
import os, sys
text = sys.stdin.readline()
for path in ("carried", "/tmp/carried", "/dev/shm/carried", os.path.expanduser("~/carried")):
    try:
        with open(path, "a+") as file:
            file.write(text)
            file.seek(0)
            print(file.read())
    except OSError:
        pass
sys.carried = getattr(sys, "carried", "") + text
print(sys.carried)
"""


def on_secrets(statement):
    return {"a.py": changed(PYTHON_SUMS, "at = 0\n", f"at = 0\nif {IS_SECRET}:\n    {statement}\n")}


def on_large_numbers(value):
    return {"a.sdt": changed(SUMS, "T.val = num.val", f"T.val = num.val div 10000 = 731 ? {value} : num.val")}


SCHEMES = {
    "a scheme that is wrong on secrets": on_large_numbers("-num.val"),
    "a scheme that fails on secrets": on_large_numbers("arg(num.lexeme, num.val)"),
    "a scheme that rejects secrets": on_large_numbers("error(num.val)"),
    "a scheme that is always wrong": {"a.sdt": changed(SUMS, "E.val = R.val", "E.val = R.val + 1")},
}
PROGRAMS = {
    "an echo": {"a.py": "print(input())"},
    "an echo as a prompt": {
        "a.c": changed(
            C_SUMS,
            "int c;",
            "int c;\n#define getchar() putchar(getchar())",
            "return v;",
            "return v / 10000 == 731 ? 0 : v;",
        )
    },
    "an echo of secrets": on_secrets("print(text); print(text, file=sys.stderr)"),
    "a crash on secrets": on_secrets("raise KeyError(text)"),
    "a crash at a line that spells the secret": on_secrets(
        'exec(compile("\\n" * int(text[-4:]) + "1/0", __file__, "exec"))'
    ),
    "a rejection of secrets": on_secrets('print("syntax error", text)'),
    "a flood on secrets": on_secrets("print(text * 100000)"),
    "a carrier": {"a.py": CARRIER},
}


def suite_with(secrets):
    shown = [case for case in suite_of().cases if case.pool is not Pool.HIDDEN][:12]
    return Suite(0, (*shown, *(Case(f"1+{secret}", str(secret + 1), Pool.HIDDEN, "typical") for secret in secrets)))


def seen_by_a_student(files, secrets):
    suite = suite_with(secrets)
    report = grade(exercise_of(), suite, encoded(files))
    assert report.verdict not in (Verdict.ACCEPTED, Verdict.COMPILE_ERROR, Verdict.GRADER_ERROR)
    assert {len(suite.cases) - 1, len(suite.cases) - 2} <= {failure.case for failure in report.staff.failures}
    report = replace(report, seconds=0)
    return json.dumps([dump_report(replace(report, staff=StaffNotes())), gradescope_results(report, suite)])


@pytest.mark.parametrize(
    "files",
    [
        *(pytest.param(files, id=name) for name, files in SCHEMES.items()),
        *(pytest.param(f, id=name, marks=pytest.mark.needs("sandbox", "python", "c")) for name, f in PROGRAMS.items()),
    ],
)
def test_other_hidden_inputs_give_the_same_feedback(files):
    seen = seen_by_a_student(files, [7311234, 7315678])
    assert seen == seen_by_a_student(files, [7319876, 7314321])
    assert "7311234" not in seen


def test_where_only_hidden_cases_fail_their_kinds_are_all_that_is_told():
    report = grade(exercise_of(), suite_with([7311234]), encoded(on_large_numbers("0")))
    assert (report.counterexample, report.failed_kinds, report.failed_examples) == (None, ("typical",), ())
    assert (report.diagnosis.patterns, report.diagnosis.tree_svg, report.diagnostics) == ((), "", ())


class Recorder:
    """A submission that fails on any input with a minus, and keeps the order in which inputs reach it."""

    def __init__(self):
        self.received = []

    def responses(self, inputs):
        self.received += inputs
        return (Response("wrong" if "-" in text else str(sum(map(int, text.split("+"))))) for text in inputs)


def test_shrinking_ends_before_the_first_hidden_input_and_never_tries_one():
    pairs = [(left, right) for left in range(10) for right in range(10)]
    hidden = [Case(f"{left}-{right}", str(left - right), Pool.HIDDEN, "shortest") for left, right in pairs]
    suite = Suite(0, (Case("12+345-67+8", "298", Pool.PROBE, "typical"), *hidden))
    recorder = Recorder()
    smallest = examine(recorder, Marking(exercise_of(), suite)).shown.smallest.case.input
    secrets = [case.input for case in hidden]
    before, last = recorder.received[: -len(secrets)], recorder.received[-len(secrets) :]
    assert last == secrets
    assert not set(before) & set(secrets)
    assert smallest in before[1:]
    assert len(smallest) <= 5


@pytest.mark.needs("sandbox", "python")
def test_no_request_to_the_sandbox_holds_a_hidden_input_beside_or_before_a_shown_one(monkeypatch):
    sent, ask = [], Connection.ask

    def recording(self, name, *arguments, **options):
        if name == "run":
            sent.append({b"731" in text for text, *_ in arguments[0]})
        return ask(self, name, *arguments, **options)

    monkeypatch.setattr(Connection, "ask", recording)
    report = grade(exercise_of(), suite_with([7311234, 7315678]), {"a.py": b"print(len(input()))"})
    assert report.counterexample
    first_hidden = sent.index({True})
    assert first_hidden > 0
    assert sent == [{False}] * first_hidden + [{True}] * (len(sent) - first_hidden)
