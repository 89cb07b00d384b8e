"""What every library exercise holds. Nothing here needs a suite."""

import re
from pathlib import Path

import pytest

from grader.exercise.library import LIBRARY, library_names
from grader.exercise.settings import ACCEPTABLE
from grader.exercise.suites import oracle_for
from grader.report.model import Verdict
from tests.support.engine.cases import cases_with
from tests.support.engine.library import (
    exercise_named,
    first_code_block,
    short_names,
    solutions_of,
    stated_grammar,
    translator_names,
)

CHINESE = re.compile("[\u4e00-\u9fff]")
IN_EVERY_LANGUAGE = ("binary-fractions", "left-to-right-sums", "counting-as")
STANDARD_CASES = {
    "array-types": "array types",
    "binary-fractions": "binary fraction",
    "binary-point-contributions": "a scale that depends on the list's own length",
    "c-declarations": "declarations",
    "counting-as": "as many a after the first b as before it",
    "desk-calculator": "desk calculator",
    "infix-to-postfix": "infix to postfix",
    "infix-to-prefix": "infix to prefix runs only on the tree",
    "inherited-products": "products with an inherited attribute",
    "left-to-right-sums": "sums from left to right",
    "signed-binary": "signed binary numbers",
    "syntax-trees": "syntax trees",
    "while-code": "code for while",
    "while-code-on-the-fly": "code for while",
}
every_exercise = pytest.mark.parametrize("name", translator_names())


def answer_to(exercise, text):
    """The words of the reference's answer, or None where it rejects the text."""
    expected = oracle_for(exercise).observe_chosen(text).expected
    return None if expected is None else expected.split()


def test_every_folder_is_an_exercise_that_the_manual_lists():
    manual = (Path(__file__).parents[3] / "docs" / "library.md").read_text("utf-8")
    listed = re.findall(r"^\| `([a-z0-9-]+)` \|", manual, re.MULTILINE)
    assert sorted(listed) == sorted(folder.name for folder in LIBRARY.iterdir()) == list(library_names())


@pytest.mark.parametrize("name", library_names())
def test_it_is_stated_in_both_languages(name):
    exercise = exercise_named(name)
    english, chinese = exercise.statement_in("en"), exercise.statement_in("zh")
    assert CHINESE.search(exercise.title_in("zh")) and CHINESE.search(chinese)
    assert not CHINESE.search(exercise.title + english)
    assert "```" not in english + chinese or first_code_block(english) == first_code_block(chinese)
    assert not english.startswith("#") and not chinese.startswith("#")


@every_exercise
def test_the_statements_name_the_attribute_that_is_graded(name):
    exercise = exercise_named(name)
    result = exercise.settings.result
    english, chinese = ("**print", "**输出") if result == "output" else (f"**`{result.lower()}`**", f"**`{result}`**")
    assert english in exercise.statement_in("en").lower()
    assert chinese in exercise.statement_in("zh")


@pytest.mark.parametrize("name", short_names())
def test_the_examples_show_answers_and_a_rejection(name):
    exercise = exercise_named(name)
    answers = [answer_to(exercise, example) for example in exercise.settings.examples]
    assert None in answers
    assert len({tuple(answer) for answer in answers if answer}) >= 2


@every_exercise
def test_the_stated_grammar_is_bare_and_has_the_terminals_of_the_reference(name):
    exercise = exercise_named(name)
    stated = stated_grammar(exercise)
    assert not any(alternative.actions for alternative in stated.alternatives)
    assert set(stated.terminals) == set(exercise.reference.terminals)


@every_exercise
def test_it_has_right_and_wrong_solutions(name):
    verdicts = [solution.verdict for solution in solutions_of(name)]
    right = verdicts.count(Verdict.ACCEPTED)
    assert right >= 2
    assert len(verdicts) - right >= 3


@pytest.mark.parametrize("name", IN_EVERY_LANGUAGE)
def test_it_is_solved_in_every_language(name):
    languages = {solution.language for solution in solutions_of(name) if solution.verdict == Verdict.ACCEPTED}
    assert languages == set(ACCEPTABLE)


@pytest.mark.parametrize(("name", "case_name"), STANDARD_CASES.items())
def test_a_standard_exercise_gives_the_standard_answers(name, case_name):
    (case,) = [parameter.values[0] for parameter in cases_with("runs") if parameter.id == case_name]
    for text, answer in case["runs"]:
        assert answer_to(exercise_named(name), text) == (None if answer == "REJECTED" else answer.split())
