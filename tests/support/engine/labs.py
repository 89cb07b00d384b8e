"""Small labs, and the larger ones in tests/cases/labs."""

from functools import cache

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from tests.support.checkout import ROOT
from tests.support.engine.exercises import encoded

LABS = ROOT / "tests/cases/labs"
NAMES = r"""%ignore //[^\n]*
%ignore /\*(.|\n)*?\*/
P -> L { print('uses', L.n) }
L -> L1 S { L.n = L1.n + S.n }
L -> S { L.n = S.n }
S -> var id ';' { if lookup(id.name) != nil then error('line', id.line, id.name, 'twice'); enter(id.name, 1); S.n = 0 }
S -> use E ';' { S.n = 1 }
E -> E1 '+' F | F
F -> num | '(' E ')'
F -> id { if lookup(id.name) == nil then error('line', id.line, id.name, 'unknown') }
"""
FREE = '[input]\nlayout = "free"\n'
ERRORS = '[errors]\nsyntax = "{line}:{column}: unexpected {token}"\nsemantic = "error: {message}"\n'
SUMS = "E -> E1 '+' num | E1 '-' num | num\n"
MODEL = "import re\nprint(sum(map(int, re.findall(r'-?[0-9]+', input()))))\n"


@cache
def lab(settings, reference=NAMES, cases=40, **files):
    """A double underscore in a file's name stands for a slash, and the last single one for a dot."""
    named = {".".join(name.replace("__", "/").rsplit("_", 1)): text for name, text in files.items()}
    toml = f'title = "A lab"\nend_marker = ""\ncases = {cases}\n{settings}\n'
    return load_exercise(encoded({"exercise.toml": toml, "reference.sdt": reference, **named}))


def names_lab():
    return lab(f'examples = ["var a;\\nuse a + 1;"]\n{FREE}{ERRORS}', cases=80)


def graded_in(exercise, **files):
    return grade(
        exercise, make_suite(exercise), encoded({name.replace("_", "."): text for name, text in files.items()})
    )
