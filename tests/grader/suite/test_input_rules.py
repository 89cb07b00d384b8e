import pytest

from grader.report.stored import dump_suite, load_suite
from grader.suite.build import build_suite
from grader.suite.input_rules import as_paragraph
from grader.suite.reference.observation import Bounds
from grader.suite.reference.oracle import Oracle
from tests.support.engine.suites import oracle_of, suite_of

SUMS = "sums from left to right"


def said(suite, language="en"):
    return as_paragraph(suite.input_rules, language)


def test_the_paragraph_gives_the_tokens_and_the_limits():
    sums, declarations = said(suite_of(SUMS)), said(suite_of("declarations"))
    for words in ("at most 200 characters", "no blanks", "`010` is ten", "±2147483647", "`$`, `#`"):
        assert words in sums
    for words in ("never touches", "never names: `int`, `real`", "`intx`", "up to 31 characters", "case matters"):
        assert words in declarations
    assert "integer" not in declarations  # a word of the rules
    assert "保留字" in said(suite_of("declarations"), "zh-hans")


def test_the_exercises_own_limits_and_patterns_are_given():
    oracle = Oracle(oracle_of("registers").reference, bounds=Bounds(length=60, depth=20))
    paragraph = said(build_suite(oracle, seed=0, size=12))
    assert all(words in paragraph for words in ("at most 60 characters", "`[A-Z]+[0-9]*`", "20 levels"))
    assert "reserved" not in paragraph


@pytest.mark.parametrize(
    ("name", "text", "true", "false"),
    [
        (SUMS, "1 + 2", "Blanks may stand", "no blanks"),
        (SUMS, "1" + "+1" * 150, "at most 400 characters", "301"),
        (SUMS, "2147483647+7", "±9223372036854775807", "±2147483647"),
        ("registers", "unit useA done", "one line", "never touches"),
    ],
    ids=["blanks", "length", "integers", "keywords"],
)
def test_it_is_true_of_the_instructors_own_inputs_too(name, text, true, false):
    paragraph = said(build_suite(oracle_of(name), seed=0, size=8, inputs=[text]))
    assert true in paragraph
    assert false not in paragraph


def test_it_is_stored_with_its_suite_and_an_older_suite_has_none():
    stored = dump_suite(suite_of(SUMS))
    assert load_suite(stored) == suite_of(SUMS)
    del stored["input_rules"]
    assert said(load_suite(stored)) == ""
