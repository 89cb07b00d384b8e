import pytest

from grader.exercise.model import find_exercise
from grader.judge.answers.program.descent import inspect_program
from grader.judge.answers.program.descent.procedures import match_procedures
from grader.judge.answers.program.descent.source import survey
from grader.judge.running.marking import Marking
from grader.sandbox.languages import LANGUAGES
from tests.support.engine.exercises import C_SUMS, CALCULATOR, PYTHON_SUMS, SUMS, changed, exercise_of, suite_of

JAVA = """\
class Parser {
    int parseExpr() { int v = parseTerm(); while (peek() == '+' || peek() == '-') v += parseTerm(); return v; }
    int parseTerm() { int v = this.parseFactor(); while (peek() == '*') v *= parseFactor(); return v; }
    int parseFactor() { if (peek() == '(') return parseExpr(); return number(); }
    int number() { return 0; }
    char peek() { return 'x'; }
}
"""
CPP = """\
struct P { int low(); int high(); int atom(); void skip() {} };
int P::low() { int v = high(); while (c == '+' || c == '-') { skip(); v += high(); } return v; }
int P::high() { int v = atom(); while (c == '*') { skip(); v *= atom(); } return v; }
int P::atom() { if (c == '(') { int v = low(); if (c != ')') throw 1; return v; } return c - '0'; }
int main() { P p; return p.low(); }
"""


def inspected(language, source, reference=SUMS):
    marking = Marking(exercise_of(reference), suite_of(reference))
    procedures, flags = inspect_program(LANGUAGES[language], [source], marking)
    return " ".join(each.function for each in procedures), [flag.id.removeprefix("judge.flag-") for flag in flags]


@pytest.mark.parametrize(
    ("language", "source", "reference", "functions"),
    [
        ("python", PYTHON_SUMS, SUMS, "E R T"),
        (
            "python",
            changed(PYTHON_SUMS, "E(", "parse_e(", "R(", "parse_r(", "T(", "term("),
            SUMS,
            "parse_e parse_r term",
        ),
        ("python", changed(PYTHON_SUMS, "E(", "one(", "R(", "two(", "T(", "three("), SUMS, "one two three"),
        ("c", changed(C_SUMS, "E(", "whole(", "R(", "more(", "T(", "operand("), SUMS, "whole more operand"),
        (
            "c",
            changed(C_SUMS, "int E(void)", "E()", "int T(void)", "T()", "int R(int in)", "R(in) int in;"),
            SUMS,
            "E R T",
        ),
        ("java", JAVA, CALCULATOR, "parseExpr parseTerm parseFactor"),
        ("cpp", CPP, CALCULATOR, "low high atom"),
    ],
    ids=range(7),
)
def test_functions_are_matched_by_name_or_by_the_call_graph(language, source, reference, functions):
    assert inspected(language, source, reference) == (functions, [])


@pytest.mark.parametrize(
    ("name", "file", "language", "expected"),
    [
        ("binary-fractions", "descent.cpp", "cpp", {"N": "fraction", "S": "bits"}),
        ("signed-binary", "descent.c", "c", {"Number": "number", "List": "list"}),
        ("scheme-to-program", "loop_for_the_tail.py", "python", {"P": "polynomial", "C": "coefficient"}),
    ],
)
def test_a_function_that_does_its_childrens_work_stands_for_the_parent(name, file, language, expected):
    exercise = find_exercise(name)
    program = survey(LANGUAGES[language], [exercise.files[f"solutions/accepted/{file}"].decode()])
    found = match_procedures(program, exercise.reference.grammar)
    assert {each.nonterminal: each.function for each in found} == expected


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ("print(eval(input()))", ["eval", "no-descent"]),
        ("import re\nprint(sum(map(int, re.findall('-?[0-9]+', input()))))", ["regex"]),
        ("print({'9-5+2': 6, '42': 42, '-1': 'syntax error'}[input()])", ["table", "no-descent"]),
        ("import lark\n", ["library", "no-descent"]),
        (PYTHON_SUMS + "print(eval(text))", ["eval"]),
        (PYTHON_SUMS + "import re\ntokens = re.findall('.', text)", []),
        (PYTHON_SUMS + "def eval(tree): pass\neval(1)  # eval(text)\n", []),
    ],
    ids=range(7),
)
def test_flags(source, flags):
    assert inspected("python", source)[1] == flags


def test_deep_nesting_and_generators_are_no_trouble():
    assert inspected("c", "int x = " + "(" * 20_000 + "1" + ")" * 20_000 + ";") == ("", ["no-descent"])
    assert inspected("bison", "%%") == ("", [])


def test_a_guess_is_not_named():
    source = """
def tidy(): return input().strip()
def fresh(): return tidy()
def evaluate(): return term() if at("+", "-") else 0
def term(): return fresh()
def at(*kinds): return sorted(kinds, key=lambda kind: kind)
print(evaluate())
"""
    assert inspected("python", source, CALCULATOR)[0] == "evaluate term"


@pytest.mark.parametrize(
    ("language", "source", "flag"),
    [
        ("rust", "fn main() { let n = line.matches('a').count(); }", "no-descent"),
        ("java", 'class Main { void main() { line.matches("a+"); } }', "regex"),
    ],
)
def test_matches_takes_a_regular_expression_only_in_java(language, source, flag):
    assert inspected(language, source)[1] == [flag]
