"""Repairs of a scheme whose inputs have comments and several lines."""

import pytest

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from tests.support.engine.exercises import changed, encoded

SETTINGS = 'title = "Lines"\nexamples = ["a b"]\n[input]\nlayout = "free"\n'
LINES = """\
%ignore //.*
S -> L { print(L.n) }
L -> L1 id { L.n = L1.n + id.line }
L -> id { L.n = id.column }
"""


@pytest.mark.parametrize(("old", "new", "line"), [("id.line", "id.column", 3), ("//.*", "#.*", 1)])
def test_a_wrong_place_or_comment_is_repaired(old, new, line):
    exercise = load_exercise(encoded({"exercise.toml": SETTINGS, "reference.sdt": LINES}))
    report = grade(exercise, make_suite(exercise, 1), encoded({"a.sdt": changed(LINES, old, new)}))
    assert (report.staff.repair.lines, report.staff.repair.scheme) == ((line,), LINES)
