"""Each library exercise accepts the translators that are generated from its reference."""

import re
import subprocess

import pytest

from grader.diagnostics import Unusable
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.transform.targets import LANGUAGES, transform
from tests.support.engine.library import exercise_named, short_names
from tests.support.engine.transforming import FILE_NAMES, check_c_has_no_warning

STRUCTURED = {"array-types", "csv-rows", "expression-dags", "syntax-trees", "type-checking"}
REFUSALS = {
    **{(name, "c"): "transform.beyond-c" for name in STRUCTURED},
    **{
        (name, language): "transform.from-stack-code"
        for name in ("stack-code", "stack-code-inherited")
        for language in LANGUAGES
    },
    **{("binary-point-contributions", language): "analysis.not-l" for language in LANGUAGES},
}


def translator(name, language, **options):
    exercise = exercise_named(name)
    settings = exercise.settings
    return transform(exercise.reference, language, result=settings.result, inherit=settings.inherit, **options).text


def translators(language):
    return {name: translator(name, language) for name in short_names() if (name, language) not in REFUSALS}


def test_the_refusals_are_for_structures_in_c_stack_code_and_definitions_that_look_right():
    for (name, language), reason in REFUSALS.items():
        with pytest.raises(Unusable) as raised:
            translator(name, language)
        assert raised.value.diagnostics[0].message.id == reason, name


@pytest.mark.needs("sandbox", "python", "c", "java")
@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in short_names() if "python" in exercise_named(name).settings.accept])
def test_an_exercise_accepts_its_own_translators(name):
    exercise = exercise_named(name)
    suite = make_suite(exercise, 0)
    for language in (language for language in LANGUAGES if (name, language) not in REFUSALS):
        for on_the_fly in (False, True) if exercise.settings.result == "code" else (False,):
            files = {FILE_NAMES[language]: translator(name, language, on_the_fly=on_the_fly).encode()}
            report = grade(exercise, suite, files)
            assert report.verdict == "accepted", (language, report.counterexample, report.diagnostics, report.staff)
            assert (report.diagnostics, report.staff.flags) == ((), ()), language


@pytest.mark.needs("c")
@pytest.mark.long
def test_translators_in_c_compile_without_warnings():
    for text in translators("c").values():
        check_c_has_no_warning(text)


@pytest.mark.needs("java")
@pytest.mark.long
def test_translators_in_java_compile_without_warnings(tmp_path):
    for name, text in translators("java").items():
        package = re.sub(r"\W", "_", name)
        (tmp_path / f"{package}.java").write_text(f"package {package}; {text}", "ascii")
    command = ["javac", "--release", "11", "-Xlint:all", "-d", tmp_path, *tmp_path.glob("*.java")]
    compiled = subprocess.run(command, capture_output=True, text=True)
    assert (compiled.returncode, compiled.stderr) == (0, "")
