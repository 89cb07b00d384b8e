"""Programs are played here by what they print, so that many habits can be tried without a sandbox."""

import re

import pytest

from grader.judge.answers.program.executions import response_of
from grader.judge.answers.program.input_files import Via, deliveries_for, with_paths_within_reach
from grader.judge.running.marking import Marking
from grader.judge.running.score import score
from grader.judge.running.transcripts import transcript_of
from grader.sandbox.model import Ending, Execution
from tests.support.engine.exercises import SUMS, exercise_of, suite_of


def played(answers="{value}", rejects="syntax error", status=0):
    """The score, and each input's outcome."""
    marking = Marking(exercise_of(SUMS), suite_of(SUMS))

    def response_to(case):
        tokens = re.findall(r"\d+|.", case.input)
        fields = {"input": case.input, "trace": "".join(f"token {token}\n" for token in tokens), "count": len(tokens)}
        if case.expected is None:
            execution = Execution(rejects.format(**fields).encode(), b"", Ending.EXITED, status=status)
        else:
            value = int(case.expected)
            text = answers.format(value=value, low=value - 1, high=value + 1, right=grouped_right(tokens), **fields)
            execution = Execution(f"{text}\n".encode(), b"", Ending.EXITED)
        return response_of(execution, marking.rejection, marking.exercise.settings.limits, {})

    habits, _ = marking.mark_shown([(case, response_to(case)) for case in marking.shown])
    outcomes = {case.input: marking.mark(case, response_to(case), habits) for case in marking.suite.cases}
    return score(marking, [each.case for each in outcomes.values() if each.passed]), outcomes


def grouped_right(tokens):
    return int(tokens[0]) + (int(f"{tokens[1]}1") * grouped_right(tokens[2:]) if tokens[1:] else 0)


@pytest.mark.parametrize(
    "answers",
    [
        "{trace}{value}",
        "Enter: {trace}Result = {value}.\nBye",
        "The value of {input} is {value}\n{trace}",
        "Tokens:\n{trace}Answer:\n{value}\nCounts:\ntokens {count}",
        "Tokens: {count}\nValue: {value}",
        "No syntax errors found. Value: {value}",
        "{trace}没有语法错误，结果：{value}",
    ],
)
def test_an_answer_is_found_at_its_place(answers):
    assert played(answers)[0] == 100


@pytest.mark.parametrize(
    "answers",
    [
        "{low}\n{value}\n{high}",
        "{trace}low: {low}\nvalue: {value}\nhigh: {high}",
        "try 1: {value}\ntry 2: {high}\ntry 3: {low}",
        "First\n{low}\nSecond\n{value}",
        "{trace}to the right: {right}\nto the left: {value}",
        "maybe {high}, answer: {value}",
        "{trace}Result: -{value}",
        "{trace}-\n{value}",
        "{trace}{value}\nsyntax error",
    ],
)
def test_no_answer_is_picked_out_of_several(answers):
    assert played(answers)[0] < 10


@pytest.mark.parametrize("rejects", ["Invalid expression!", "{trace}Error at {count}", "错误", "Ungültig", "NO"])
def test_a_rejection_may_be_in_the_programs_own_words(rejects):
    assert played("{trace}Result: {value}", rejects)[0] == 100


def test_a_rejection_may_be_only_an_exit_status():
    assert played(rejects="", status=1)[0] == 100


@pytest.mark.parametrize("rejects", ["", "-1", "None", "{input}", "{trace}", "token OTHER\nResult: 0"])
def test_what_is_no_rejection(rejects):
    _, outcomes = played("{trace}Result: {value}", rejects)
    assert all(each.passed == each.valid for each in outcomes.values())


@pytest.mark.parametrize("words", ["Invalid expression!", "There is a syntax error here"])
def test_an_answer_with_a_rejection_earns_nothing(words):
    assert played(f"{{value}}\n{words}", f"0\n{words}")[0] < 10


def test_a_banner_may_mention_the_words():
    banner = "Enter a sum (a syntax error is reported): "
    assert played(banner + "{value}", banner + "syntax error")[0] == 100


@pytest.mark.parametrize("wrong", ["{right}", "{high}"])
def test_a_wrong_program_is_marked_as_without_its_habits(wrong):
    def marks(points, outcomes):
        return points, {text: each.actual.strip() for text, each in outcomes.items() if not each.passed and each.valid}

    assert marks(*played("{trace}Result: " + wrong)) == marks(*played(wrong))


def test_a_transcript_marks_the_very_place():
    _, outcomes = played("Value: {value}\n{trace}", "{trace}Bad input\nBye")
    assert transcript_of(outcomes["42"]).output == (("Value: ", False), ("42", True), ("\ntoken 42\n\n", False))
    rejected = next(each for each in outcomes.values() if not each.valid)
    assert [text for text, is_taken in transcript_of(rejected).output if is_taken] == ["Bad input"]


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (r'fopen("D:\\lab\\in.txt", "r"); fopen("out.txt", "w");', [r"D:\lab\in.txt"]),
        ('#include "../own.h"\nfopen("../in.txt", "r");', ["__/in.txt"]),
        ('fopen("/home/li/testfile", "r");', ["_home/li/testfile"]),
        ('fopen("main.c", "r"); fopen("a/../../b.txt", "r"); fopen(".", "r");', []),
    ],
)
def test_the_names_that_an_input_may_be_put_under(source, names):
    deliveries = deliveries_for(with_paths_within_reach({"main.c": source}), "")
    assert [each.names[0] for each in deliveries if each.via is Via.FIXED_NAME and each.line_end] == names


def test_a_program_that_opens_no_file_is_tried_on_standard_input_alone():
    (delivery,) = deliveries_for({"main.c": 'puts("input.txt");'}, "source.txt")
    feed = delivery.feed("1")
    assert (feed.text, feed.files) == ("1\n", {"source.txt": "1\n"})
