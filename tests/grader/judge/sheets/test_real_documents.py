"""Invented hand-ins, as real programs typeset them."""

import pytest

from grader.judge.sheets.grading import grade_sheet, suites_of
from tests.support import producers
from tests.support.sheets.lists_and_sums import DEPTH, ESSAY, SUMS, WRONG_POSITION, sheet_with

pytestmark = pytest.mark.long

HEADINGS = f"""# Homework 5

## Problem 1

### (b)

```
{WRONG_POSITION}```

### (a)

The steps are:

1. Add a root.
2. Hand the depth down.

```
{DEPTH}```

## Problem 3

{ESSAY}"""


def indented(scheme, depth):
    return "".join(f"{' ' * depth}{line}\n" for line in ["```", *scheme.splitlines(), "```"])


LISTS = f"""1.  Lists.

    (a) Depth:

{indented(DEPTH, 8)}
    (b) Position:

{indented(WRONG_POSITION, 8)}
2.  Sums:

{indented(SUMS, 4)}
3.  {ESSAY}"""


@pytest.mark.parametrize(("markdown", "third"), [(HEADINGS, False), (LISTS, True)], ids=["headings", "lists"])
@pytest.mark.parametrize(
    ("producer", "name"),
    [
        pytest.param(producers.pandoc_docx, "a.docx", marks=pytest.mark.needs("pandoc")),
        pytest.param(producers.pdflatex, "a.pdf", marks=pytest.mark.needs("pandoc", "pdflatex")),
    ],
)
def test_a_typeset_report_is_split(tmp_path, producer, name, markdown, third):
    sheet = sheet_with("1(a)", "1(b)", "2", "3")
    found = grade_sheet(sheet, suites_of(sheet), {name: producer(markdown, tmp_path)}).questions
    assert [each.part.outcome for each in found] == ["found", "found", "found" if third else "missing", "found"]
    assert [each.report.verdict == "accepted" for each in found] == [True, False, third, False]
    assert found[1].report.verdict == "wrong-answer"
