"""`sin`, `sqrt`, `floor` and the like."""

import pytest

from grader.analysis.analyze import analyze
from grader.evaluation.translator import Translator
from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from tests.support.checkout import ROOT
from tests.support.engine.translating import scheme_of

CALCULATOR = ROOT / "tests" / "cases" / "labs" / "scientific-calculator"


def run(expression, declarations=""):
    return Translator(scheme_of(f"{declarations}\nS -> num {{ print({expression}) }}")).run("2")


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("sqrt(num.val), sqrt(16), sqrt(2.25)", "1.4142135623731 4 1.5"),
        ("sin(0), cos(0), tan(1), exp(1), log(1)", "0 1 1.5574077246549 2.71828182845905 0"),
        ("floor(-7 / 2), ceil(-7 / 2), floor(10 ^ 20 - 1 / 3)", "-4 -3 99999999999999999999"),
        ("sin(x), sin(num.lexeme), cos(mknode('+', 1, 2)), log(true)", "sin(x) sin(2) cos((+ 1 2)) log(true)"),
        ("exp(2, 3), Exp(2), SIN(x)", "exp(2, 3) Exp(2) SIN(x)"),
    ],
)
def test_they_compute_on_one_number_and_else_build_a_term(expression, printed):
    assert run(expression).output == printed + "\n"


@pytest.mark.parametrize("expression", ["sqrt(-1)", "log(0)", "exp(1000)", "sin(10 ^ 400)"])
def test_a_missing_value_is_an_arithmetic_fault(expression):
    assert run(expression).problem.code == "arithmetic"


def test_a_scheme_may_define_its_own():
    assert run("sqrt(9)", "def sqrt(x) = x + 1").output == "10\n"


def test_their_names_are_not_reserved():
    scheme = scheme_of(
        "S -> E { if E.t == sin(a) then print(a, expr(E.t), cost(E.t), exp(E)) }\n"
        "E -> id { E.t = sin(id.name); E.exp = 7 }"
    )
    assert Translator(scheme).run("x").output == "x expr(sin(x)) cost(sin(x)) 7\n"
    assert not analyze(scheme).diagnostics


@pytest.mark.long
@pytest.mark.needs("sandbox", "c")
def test_a_calculator_in_floating_point_passes():
    files = {file.name: file.read_bytes() for file in CALCULATOR.iterdir()}
    exercise, in_double = load_exercise(files), files["calculator.c"]
    suite = make_suite(exercise, 1)
    in_float = in_double.replace(b"typedef double", b"typedef float").replace(b"%f", b"%g")
    programs = in_double, in_float, in_double.replace(b"return ceil", b"return floor")
    reports = [grade(exercise, suite, {"a.c": each}, sandbox="bubblewrap") for each in programs]
    assert [report.verdict for report in reports] == ["accepted", "accepted", "wrong-answer"]
