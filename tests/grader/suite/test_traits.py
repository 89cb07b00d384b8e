"""The inputs that are built for what a statement allows catch the mistakes that chance would miss."""

import re
import tomllib

import pytest

from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.report.model import Verdict
from grader.suite.build import build_suite
from grader.suite.model import Pool
from grader.suite.reference.oracle import Oracle
from tests.support.engine.library import exercise_named, solutions_of
from tests.support.engine.misreadings import OF_KEYWORDS, OF_NAMES, OF_NUMBERS, OF_SUMS, uncaught
from tests.support.engine.suites import TESTS, oracle_of, scheme_of, suite_of

SUBTLE = tomllib.loads((TESTS / "cases/programs/subtle.toml").read_text("utf-8"))["case"]
BOTH = (Pool.PROBE, Pool.HIDDEN)


def inputs(suite, kind):
    return [case.input for case in suite.cases if case.kind == kind]


def with_its_mistake(case):
    name, file = case["solution"].split("/")
    [solution] = [each for each in solutions_of(name) if each.name == file and each.verdict is Verdict.ACCEPTED]
    text = solution.files[file].decode()
    for old, new in zip(case["edits"][::2], case["edits"][1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return exercise_named(name), {file: text.encode()}


@pytest.mark.parametrize(
    ("name", "seed"), [("statements with values", 0), pytest.param("let expressions", 1, marks=pytest.mark.long)]
)
def test_an_interpreter_with_a_slip_in_its_lexer_or_its_table_fails(name, seed):
    oracle = oracle_of(name)
    suite = build_suite(oracle, seed=seed)
    assert uncaught(oracle, suite, OF_NAMES | OF_KEYWORDS | OF_NUMBERS | OF_SUMS, BOTH) == []
    assert uncaught(oracle, suite, OF_NAMES | OF_KEYWORDS) == []


@pytest.mark.long
def test_names_count_even_where_one_verdict_covers_the_whole_input():
    name = "a well-typed program"
    assert uncaught(oracle_of(name), suite_of(name), OF_NAMES | OF_KEYWORDS, BOTH) == []


def test_every_mark_that_is_no_token_is_put_for_an_operator():
    rejected = inputs(suite_of("sums from left to right"), "foreign-character")
    assert set("!\"%&'()*,./:;<=>?@[\\]^_`{|}~") <= {mark for text in rejected for mark in text[1:-1]}


def test_types_differ_at_each_depth():
    suite = suite_of("two types compared")
    pairs = [oracle_of("two types compared").spelling.tokens(text) for text in inputs(suite, "similar-parts")]
    sides = [(tokens[: tokens.index("==")], tokens[tokens.index("==") + 1 :]) for tokens in pairs]
    assert any(left[:-1] == right[:-1] and left != right and len(left) > 3 for left, right in sides)
    assert any(left == right and len(left) > 3 for left, right in sides)


def test_a_language_with_no_list_of_names_gets_them_a_pair_at_a_time():
    assert "set sum to Sum" in inputs(suite_of("one assignment"), "similar-names")


@pytest.mark.parametrize(("compare", "padded"), [("tokens", True), ("characters", False)])
def test_leading_zeros_are_left_out_where_a_program_that_echoes_them_would_fail(compare, padded):
    oracle = Oracle(scheme_of("S -> num1 , num2 { print(num2.val, num1.val) }"), compare=compare)
    assert bool(inputs(build_suite(oracle, seed=0, size=40), "leading-zeros")) is padded


def test_the_mark_that_is_typed_for_the_languages_own_is_never_rejected():
    oracle = Oracle(scheme_of("S -> digit1 '×' digit2 { print(digit1.val * digit2.val) }"))
    rejected = "".join(inputs(build_suite(oracle, seed=0), "foreign-character"))
    assert "/" in rejected
    assert "*" not in rejected


@pytest.mark.long
@pytest.mark.needs("sandbox", "c", "cpp", "python")
@pytest.mark.parametrize("case", SUBTLE, ids=lambda case: case["name"])
def test_a_subtly_wrong_program_fails(case):
    exercise, files = with_its_mistake(case)
    report = grade(exercise, make_suite(exercise, 0), files)
    assert report.verdict is Verdict.WRONG_ANSWER
    assert report.score > 70  # it is right but for its one mistake


def test_a_number_that_is_read_digit_by_digit_meets_what_int_would_take():
    rejected = " ".join(
        case.input for case in make_suite(exercise_named("signed-binary"), 0).cases if case.expected is None
    )
    assert re.search(r"[-+][01]+_[01]+\b", rejected) and re.search(r"[-+][01]*0b1", rejected)
