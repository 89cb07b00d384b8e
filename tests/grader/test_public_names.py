"""The Python names that releases have promised."""

import re
from importlib import import_module

import pytest

from tests.support.checkout import ROOT

RELEASED = {
    "grader.judge": "grade",
    "grader.judge.exercise": "Exercise find_exercise load_exercise",
    "grader.judge.library": "library_names",
    "grader.judge.suites": "make_suite",
    "grader.judge.verify": "verify",
    "grader.judge.report": "Report Verdict Verification",
    "grader.files.archive": "read_path",
    "grader.notation.reader": "read_scheme",
    "grader.notation.printer": "normal_form",
    "grader.analysis.analyze": "analyze",
    "grader.evaluation.translator": "Translator",
    "grader.transform.targets": "transform",
    "grader.diagnostics": "Diagnostic Unusable",
}


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_can_be_imported_and_is_in_the_manual(module):
    manual = (ROOT / "docs/commands.md").read_text("utf-8")
    for name in RELEASED[module].split():
        assert callable(getattr(import_module(module), name))
        assert re.search(rf"^\|.*`{module}`.*`{name}`", manual, re.MULTILINE)
