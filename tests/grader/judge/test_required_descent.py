import tomllib

import pytest

from grader.exercise.library import library_names
from grader.judge.answers.program.descent import inspect_program, why_not_descent
from grader.judge.running.marking import Marking
from grader.report.model import Requirement, Verdict
from grader.sandbox.languages import LANGUAGES, language_of
from grader.suite.model import Suite
from tests.support.engine.cases import FOLDER
from tests.support.engine.exercises import CALCULATOR, LEFT_RECURSIVE_SUMS, PYTHON_SUMS, SUMS, exercise_of, graded
from tests.support.engine.library import exercise_named, solutions_of

CASES = tomllib.loads((FOLDER / "programs" / "descent.toml").read_text("utf-8"))["case"]
REQUIRED = 'require = ["recursive-descent"]\n'
BY_EVAL = PYTHON_SUMS + "if '0' not in text: eval(text)\n"  # Python has no `007`


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_only_clear_evidence_fails_it(case):
    files = {name: text for name, text in case.items() if "." in name}
    exercise, language = exercise_of(SUMS if case.get("flat") else CALCULATOR), LANGUAGES[language_of(list(files))]
    why = why_not_descent(language, files, exercise.reference.grammar)
    assert (why and why.hints[0].id.removeprefix("judge.descent-")) == case.get("fails")
    if "flag" in case:
        _, flags = inspect_program(language, files.values(), Marking(exercise, Suite(0, ())))
        assert f"judge.flag-{case['flag']}" in [flag.id for flag in flags]


def test_every_descent_of_the_library_meets_it():
    programs = [
        (exercise_named(name), solution)
        for name in library_names()
        for solution in solutions_of(name)
        if solution.name.lower().startswith(("descent", "loop_for"))
    ]
    assert len(programs) > 30
    for exercise, solution in programs:
        sources = {name: data.decode() for name, data in solution.files.items()}
        assert why_not_descent(LANGUAGES[solution.language], sources, exercise.reference.grammar) is None, (
            exercise.title
        )


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize(("weights", "score"), [("", 0), ("[weights]\nrecursive-descent = 30\n", 70)])
def test_the_student_is_told_the_reason_at_its_line_and_a_weight_applies(weights, score):
    report = graded({"a.py": BY_EVAL}, settings=REQUIRED + weights)
    assert (report.verdict, report.score, report.passed) == (Verdict.REQUIREMENT_FAILED, score, report.total)
    assert report.requirements == (Requirement("recursive-descent", False),)
    (reason,) = report.diagnostics
    assert (reason.code, reason.file, reason.span.line) == ("requirement-failed", "a.py", BY_EVAL.count("\n"))
    assert all("`eval`" in reason.text(language) for language in ("en", "zh"))


@pytest.mark.needs("sandbox", "python")
def test_it_binds_programs_alone_and_the_others_bind_schemes_alone():
    settings = 'require = ["recursive-descent", "s-attributed"]\n'
    program, scheme = graded({"a.py": PYTHON_SUMS}, settings=settings), graded(LEFT_RECURSIVE_SUMS, settings=settings)
    assert (program.score, program.requirements) == (100, (Requirement("recursive-descent", True),))
    assert (scheme.score, scheme.requirements) == (100, (Requirement("s-attributed", True),))
