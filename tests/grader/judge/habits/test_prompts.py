"""Programs are played here by functions of the input and the right answer, so that many styles can be tried."""

import pytest

from grader.judge.running.marking import Marking
from grader.judge.running.prompt_words import PromptWords
from grader.judge.running.responses import Response
from grader.judge.running.score import score
from grader.suite.model import Case, Pool
from tests.support.engine.exercises import COUNTING, FRACTIONS, LENGTH, POSTFIX, SUMS, exercise_of, suite_of


def longer(*references):
    return [pytest.param(reference, marks=pytest.mark.long) for reference in references]


def played(reference, prints, settings=""):
    """The prompt that is learnt, the valid cases that fail, and the score."""
    marking = Marking(exercise_of(reference, settings), suite_of(reference))
    style = prints if callable(prints) else lambda text, answer: prints.format(input=text, answer=answer)
    responses = {c: Response(None if c.expected is None else style(c.input, c.expected)) for c in marking.suite.cases}
    habits, _ = marking.mark_shown([(case, responses[case]) for case in marking.shown])
    passed = [case for case, response in responses.items() if marking.mark(case, response, habits).passed]
    return habits.prompt, [case for case in responses if case not in passed], score(marking, passed)


@pytest.mark.parametrize("reference", [SUMS, COUNTING, *longer(FRACTIONS, POSTFIX, LENGTH)], ids=range(5))
@pytest.mark.parametrize(
    "style",
    [
        "Enter an expression: {answer}\n",
        "Please input a string:\nThe result is {answer}.\nPress any key to continue . . .\n",
        "请输入表达式：结果为{answer}\n请按任意键继续. . .",
        "请输入{answer}\n",
        "please input{answer}",
        "{answer}Press any key",
        "> {answer}\n> ",
        "Enter the string:- {answer}\n",
        "=== LL(1) parser, lab 5 ===\n--------\nID: 21300001\nInput (e.g. 9-5+2, end with #): val={answer}\n*******\n",
        "Case 1: {answer}\n",
        "+--------+\n| parser |\n+--------+\n{answer}\n* * * * * * *\n=-=-=-=-=\n",
        "{answer}\nparse ok\n",
        "{input} = {answer}\n",
        "{input} -> {answer}\n",
        "Input: {input}\nThe value of '{input}' is {answer}\n",
        "{answer} is the value of {input}\n",
        "{input}\n{answer}\n",
    ],
)
def test_wording_round_every_answer_is_ignored(reference, style):
    prompt, failed, _ = played(reference, style)
    assert prompt
    assert failed == []


@pytest.mark.parametrize("reference", [SUMS, *longer(FRACTIONS, POSTFIX, LENGTH)], ids=range(4))
@pytest.mark.parametrize(
    "style",
    [
        *("-{answer}", "- {answer}", "-\n{answer}", "Result: -{answer}", "Result:-{answer}", "Result: - {answer}"),
        *(
            "结果：－{answer}",
            "1{answer}",
            "Result: 1{answer}",
            "Result: 0 {answer}",
            "0\n{answer}",
            "Result: 1/{answer}",
        ),
        *("{answer}1", "{answer} 0", "{answer}\n0", "{answer}.5", "{answer}e3", "{answer}/2 done", "{answer} +"),
        *(
            "{answer}-",
            "{input}{answer}",
            "{answer} {answer}",
            "x{answer}",
            "sum({answer})",
            "[{answer}, {{}}]",
            "{answer} x",
            "{answer}␀",
        ),
    ],
)
def test_a_constant_sign_or_digit_is_no_prompt(reference, style):
    prompt, failed, _ = played(reference, style)
    assert not set(prompt.before + prompt.after) & set("0123456789+-－")
    assert len(failed) > 3


@pytest.mark.parametrize(
    "style",
    [
        "Accepted! Refused!",
        "Accepted!\nRefused!\n",
        "Accepted!\n{answer}\n",
        "{answer}\nRefused!\n",
        "Result: Accepted!\nResult: {answer}\n",
        "Accepted! Refused! {answer}",
        "Not {answer}",
        "结果不是{answer}",
    ],
)
def test_printing_other_possible_answers_or_a_negation_is_no_prompt(style):
    assert played(COUNTING, style)[2] == 0


def test_printing_every_number_is_no_prompt():
    assert played(LENGTH, "".join(f"value {n}\n" for n in range(400)))[2] < 10


def test_wording_on_only_some_inputs_is_no_prompt():
    prompt, failed, _ = played(SUMS, lambda text, answer: f"about {answer}" if len(text) > 1 else answer)
    assert not prompt
    assert all(len(case.input) > 1 for case in failed)


def test_a_faulty_program_keeps_its_prompt_and_fails_only_where_it_is_wrong():
    prompt, failed, _ = played(SUMS, lambda text, answer: "In: oops" if "+" in text else f"In: Result: {answer}")
    assert prompt.before.strip() == "In: Result:"
    assert failed == [case for case in suite_of(SUMS).cases if case.expected and "+" in case.input]


def test_a_prompt_is_found_where_no_answer_is_right():
    prompt, _, points = played(SUMS, lambda _, answer: f"Result: {int(answer) + 1}\n")
    assert (prompt.before, points) == ("Result: ", 0)


def test_decimals_are_not_taken_for_a_prompt():
    assert played(SUMS, "{answer}.000000\n")[:2] == played(SUMS, "{answer}")[:2]
    prompt, failed, _ = played(SUMS, "Sum {answer}.000000 done\n")
    assert (prompt.after.strip(), failed) == ("done", [])


def test_an_exact_comparison_takes_prompts_and_no_stray_blanks():
    assert played(SUMS, "Result: {answer}\nBye\n", 'compare = "exact"')[1] == []
    assert played(SUMS, " {answer}", 'compare = "exact"')[2] == 0


@pytest.mark.parametrize(
    ("answer", "extra", "caption"),
    [
        ("if a goto L1\ncall a", "call f", "Code for the call:"),
        ("t1 = a + 1\na = t1", "x = 0", "Three-address code"),
        ("a : integer", "q : integer", "Type of each name:"),
        ("1: a\n2: + 1 1", "3: b", "DAG:"),
    ],
)
def test_a_line_like_those_of_the_answers_is_no_prompt(answer, extra, caption):
    wording = PromptWords([Case("a", answer, Pool.PROBE, "typical")])
    assert (wording.may_precede(f"{extra}\n"), wording.may_follow(f"\n{extra}\n")) == (False, False)
    assert wording.may_precede(f"{caption}\n")
