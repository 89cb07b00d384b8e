"""A small invented lab for the site's tests: sums over several lines, with every kind of file that a lab can have."""

from grader.report.stored import dump_suite
from grader.suite.model import Case, Pool, Suite
from submissions.models import Assignment, StoredSuite
from submissions.services.authoring.assignments import create_assignment
from tests.support.site import RIGHT, question_of

SETTINGS = """\
title = "Sums over lines"
starter = "starter"
result = "val"
examples = ["9-5+2"]
end_marker = ""
cases = 20
answers = "model.py"
checker = "check.py"
tests = "tests"

[input]
layout = "free"
file = "source.txt"

[errors]
syntax = "line {line}: unexpected {token}"
"""
SUMS = """\
import re, sys
total, sign, wants_number = 0, 1, True
for number, line in enumerate(sys.stdin, 1):
    for token in re.findall(r"[0-9]+|\\S", line):
        if not (token.isdigit() if wants_number else token in "+-"):
            sys.exit(f"line {number}: unexpected {token}")
        if wants_number:
            total += sign * int(token)
        sign, wants_number = -1 if token == "-" else 1, not wants_number
print(total)
"""
CHECKER = """\
import sys  # onlyinthechecker
source, expected, actual = (open(name).read().strip() for name in sys.argv[1:])
if actual == "crash":
    raise KeyError("onlyinthechecker")
if expected != actual:
    print("it should be", eval("".join(source.split())))
    sys.exit(1)
"""
LAB = {
    path: text.encode()
    for path, text in {
        "exercise.toml": SETTINGS,
        "reference.sdt": RIGHT,
        "statement.md": "Add them up.",
        "model.py": f"# onlyinthemodel\n{SUMS}",
        "check.py": CHECKER,
        "tests/onlyinthetests.in": "31415 +\n1\n",
        "tests/onlyinthetests.out": "31416\n",
        "solutions/accepted/sums.py": f"# onlyinthesolution\n{SUMS}",
        "starter/main.py": "import lexer\n",
        "starter/lexer/__init__.py": "",
    }.items()
}
INDENTED = "\n1 +\n\t2 -\n    <3"
CASES = (
    Case("9-5+2", "6", Pool.EXAMPLE, "example"),
    Case("10 +\n\t20", "30", Pool.EXAMPLE, "example"),
    Case(INDENTED, None, Pool.EXAMPLE, "example", error="line 4: unexpected <"),
    Case("27182 - 8", "27174", Pool.PROBE, "example"),
    Case("31415 +\n1", "31416", Pool.HIDDEN, "example"),
)


def make_lab(course, files=LAB, **policy):
    """Published, with those cases."""
    assignment = create_assignment(course, files, None)
    Assignment.objects.filter(pk=assignment.pk).update(published=True, **policy)
    version = question_of(assignment).version
    StoredSuite.objects.create(version=version, content=dump_suite(Suite(0, CASES)))
    version.jobs.all().delete()
    return Assignment.objects.get(pk=assignment.pk)
