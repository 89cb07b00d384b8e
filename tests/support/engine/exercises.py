"""Small exercises, and submissions to them, for the judge's tests."""

import io
import zipfile
from functools import cache

import docx

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade

SUMS = """\
E -> T { R.in = T.val } R { E.val = R.val }
R -> + T { R1.in = R.in + T.val } R1 { R.val = R1.val }
R -> - T { R1.in = R.in - T.val } R1 { R.val = R1.val }
R -> ε { R.val = R.in }
T -> num { T.val = num.val }
"""
LEFT_RECURSIVE_SUMS = """\
E -> E1 + T { E.val = E1.val + T.val }
E -> E1 - T { E.val = E1.val - T.val }
E -> T { E.val = T.val }
T -> num { T.val = num.val }
"""
CALCULATOR = """\
E -> E1 + T { E.val = E1.val + T.val }
E -> E1 - T { E.val = E1.val - T.val }
E -> T { E.val = T.val }
T -> T1 * F { T.val = T1.val * F.val }
T -> F { T.val = F.val }
F -> ( E ) { F.val = E.val }
F -> num { F.val = num.val }
"""
FRACTIONS = """\
N -> . { S.f = 1 } S { print(S.v) }
S -> { B.f = S.f } B { S1.f = S.f + 1 } S1 { S.v = S1.v + B.v }
S -> ε { S.v = 0 }
B -> 0 { B.v = 0 }
B -> 1 { B.v = 2^(-B.f) }
"""
COUNTING = """\
S -> A b { B.n = A.num } B { if B.num = 0 then print("Accepted!") else print("Refused!") }
A -> a A1 { A.num = A1.num + 1 }
A -> ε { A.num = 0 }
B -> a { B1.n = B.n } B1 { B.num = B1.num - 1 }
B -> b { B1.n = B.n } B1 { B.num = B1.num }
B -> ε { B.num = B.n }
"""
POSTFIX = """\
E -> T R
R -> + T { print('+') } R | - T { print('-') } R | ε
T -> num { print(num.val) }
"""
LENGTH = """\
S -> a S1 { S.n = S1.n + 1 }
S -> b S1 { S.n = S1.n + 2 }
S -> ε { S.n = 0 }
"""
SETTINGS = {
    SUMS: 'result = "val"\nexamples = ["9-5+2", "42", "-1"]',
    CALCULATOR: 'result = "val"\nexamples = ["3*5+4"]',
    FRACTIONS: 'examples = [".1011"]',
    COUNTING: 'examples = ["aababa", "aabba"]',
    POSTFIX: 'examples = ["9-5+2"]',
    LENGTH: 'result = "n"',
}

# A right program for SUMS. `show` and `fail` are there to be replaced.
PYTHON_SUMS = """\
import sys
text = sys.stdin.readline().rstrip("\\n")
at = 0
def fail():
    print("syntax error")
    sys.exit(0)
def show(value):
    print(value)
def T():
    global at
    start = at
    while text[at:at + 1].isdigit():
        at += 1
    if at == start:
        fail()
    return int(text[start:at])
def R(inherited):
    global at
    if text[at:at + 1] == "+":
        at += 1
        return R(inherited + T())
    if text[at:at + 1] == "-":
        at += 1
        return R(inherited - T())
    return inherited
def E():
    return R(T())
value = E()
if text[at:] != "":
    fail()
show(value)
"""
C_SUMS = """\
#include <stdio.h>
#include <stdlib.h>
int c;
void fail(void) { puts("syntax error"); exit(0); }
int T(void) {
    int v = 0;
    if (c < '0' || c > '9') fail();
    while (c >= '0' && c <= '9') { v = v * 10 + (c - '0'); c = getchar(); }
    return v;
}
int R(int in) {
    if (c == '+') { c = getchar(); return R(in + T()); }
    if (c == '-') { c = getchar(); return R(in - T()); }
    return in;
}
int E(void) { return R(T()); }
int main(void) {
    c = getchar();
    int v = E();
    if (c != '\\n') fail();
    printf("%d\\n", v);
    return 0;
}
"""


def files_of(reference=SUMS, settings="", more=()):
    toml = f'title = "A test"\ncases = 100\n{SETTINGS[reference]}\n{settings}\n'
    return encoded({"exercise.toml": toml, "reference.sdt": reference, **dict(more)})


def exercise_of(reference=SUMS, settings="", more=()):
    return _loaded(tuple(files_of(reference, settings, more).items()))


@cache
def _loaded(files):
    return load_exercise(dict(files))


@cache
def suite_of(reference=SUMS):
    """Made once, and shared by the exercises that differ only in how they grade."""
    return make_suite(exercise_of(reference), 0)


def graded(files, reference=SUMS, settings="", more=()):
    """The report on some files, or on the text of a scheme."""
    files = {"answer.sdt": files} if isinstance(files, str) else files
    report = grade(exercise_of(reference, settings, more), suite_of(reference), encoded(files))
    assert report.staff.fault == ""
    return report


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def encoded(files):
    return {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}


def as_docx(text):
    document, buffer = docx.Document(), io.BytesIO()
    for line in text.splitlines():
        document.add_paragraph(line)
    document.save(buffer)
    return buffer.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def codes(report):
    return [diagnostic.code for diagnostic in report.diagnostics]


def patterns(report):
    return [pattern.id.removeprefix("patterns.") for pattern in report.diagnosis.patterns]
