import re
import tomllib

import pytest

from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.judge.answers.program.aimed.constants import constants_in
from grader.judge.answers.program.aimed.inputs import MOST_RUNS, aimed_at
from grader.judge.running.marking import Marking
from grader.report.model import Verdict
from grader.sandbox.languages import LANGUAGES, language_of
from tests.support.engine.cases import FOLDER
from tests.support.engine.exercises import CALCULATOR, changed, encoded, exercise_of, suite_of
from tests.support.engine.library import exercise_named

PROGRAMS = tomllib.loads((FOLDER / "programs" / "aimed.toml").read_text("utf-8"))


def edited(case):
    base = PROGRAMS["base"][case["base"]]
    exercise, file = exercise_named(base["exercise"]), base.get("file") or base["solution"]
    text = base.get("text") or exercise.files[f"solutions/accepted/{file}"].decode()
    marks = [pytest.mark.needs("sandbox", language_of([file])), *([] if case.get("is_quick") else [pytest.mark.long])]
    return pytest.param(
        exercise, {file: changed(text, *case["edits"])}, case.get("shows"), id=case["name"], marks=marks
    )


@pytest.mark.parametrize(("exercise", "files", "shows"), [edited(case) for case in PROGRAMS["case"]])
def test_a_program_fails_an_aimed_input_only_by_a_wrong_answer(exercise, files, shows):
    report = grade(exercise, make_suite(exercise, 0), encoded(files))
    assert report.verdict is (Verdict.WRONG_ANSWER if shows else Verdict.ACCEPTED), report.counterexample
    assert not shows or re.search(shows, report.counterexample.input)


def test_comments_headers_and_messages_give_no_constants():
    source = """#include "lexer9.h"
    int stack[64]; // 77 "nor this"
    int f(int c) { if (c == 0x10 || c > 500L) printf("expected a %5d thing\\n"); return strchr("+%", c) || c == '!'; }
    regex_t words = compile("^(char|long)[~@a-z]\\\\d*");"""
    found = constants_in(LANGUAGES["c"], [source])
    assert (found.equal, found.others) == ((16,), (500, 64))
    assert {*found.literals, *found.pieces} == {"+%", "+", "%", "!", "char", "long", "~", "@"}


def test_a_pattern_of_flex_needs_no_quotes():
    found = constants_in(LANGUAGES["bison"], ["%%\nchar { return TYPE; }\n[-+^] return *yytext;\n"])
    assert (found.literals, found.pieces) == (("char",), ("-", "+", "^"))


def test_however_many_constants_there_are_few_runs():
    source = "\n".join(f"if x == {number}: y = 'word{number}', '{chr(33 + number % 5)}~'" for number in range(3, 200))
    constants, marking = (
        constants_in(LANGUAGES["python"], [source]),
        Marking(exercise_of(CALCULATOR), suite_of(CALCULATOR)),
    )
    inputs = list(aimed_at(constants, marking))
    assert len(set(inputs)) == MOST_RUNS
    assert inputs == list(aimed_at(constants, marking))
