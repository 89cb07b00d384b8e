"""In a language with no names, a lexer may read whole words or match keywords as prefixes."""

from dataclasses import replace

import pytest

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.report.model import Verdict
from grader.suite.model import Pool, Suite
from tests.support.engine.exercises import changed, codes, encoded

pytestmark = pytest.mark.needs("sandbox", "c")
NEGATIONS = "B -> not B1 { B.v = not B1.v } | true { B.v = true } | false { B.v = false }"
BY_WORDS = """\
#include <stdio.h>
#include <string.h>
int main(void) {
    char word[300] = "";
    int flips = 0;
    while (scanf("%s", word) == 1 && !strcmp(word, "not")) flips++;
    if ((strcmp(word, "true") && strcmp(word, "false")) || getchar() != '\\n') puts("syntax error");
    else puts((word[0] == 't') != flips % 2 ? "true" : "false");
}
"""


def graded(source, example="not true", older=True):
    """Keywords touch only in a suite of release 0.3 or an earlier one."""
    settings = f'title = "Negations"\nresult = "v"\ncases = 40\nexamples = ["{example}"]'
    exercise = load_exercise(encoded({"exercise.toml": settings, "reference.sdt": NEGATIONS}))
    suite = make_suite(exercise, 0)
    if older:
        touching = (
            each if each.pool is Pool.EXAMPLE else replace(each, input=each.input.replace(" ", ""))
            for each in suite.cases
        )
        suite = Suite(0, tuple(touching))
    return grade(exercise, suite, encoded({"words.c": source}))


def test_a_lexer_of_whole_words_needs_no_help_with_a_new_suite():
    report = graded(BY_WORDS, older=False)
    assert (report.verdict, codes(report)) == (Verdict.ACCEPTED, [])


def test_a_lexer_of_whole_words_gets_its_keywords_apart():
    report = graded(BY_WORDS)
    assert (report.verdict, codes(report)) == (Verdict.ACCEPTED, ["keywords-apart"])


def test_blanks_make_no_wrong_program_right():
    assert graded(changed(BY_WORDS, "flips++", "flips = 1")).verdict is Verdict.WRONG_ANSWER


def test_an_example_may_ask_for_keywords_that_touch():
    report = graded(BY_WORDS, example="nottrue")
    assert (report.verdict, codes(report)) == (Verdict.WRONG_ANSWER, [])


def test_a_program_may_skip_no_blank_where_the_examples_have_none():
    by_prefixes = changed(
        BY_WORDS,
        'while (scanf("%s", word) == 1 && !strcmp(word, "not")) flips++;',
        'scanf("%[^\\n]", word); for (; !strncmp(word, "not", 3); flips++) memmove(word, word + 3, 297);',
    )
    report = graded(by_prefixes, example="nottrue", older=False)
    assert (report.verdict, codes(report)) == (Verdict.ACCEPTED, ["keywords-close"])
    assert graded(by_prefixes, older=False).verdict is Verdict.WRONG_ANSWER
