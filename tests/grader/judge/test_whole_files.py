"""Choosing the answer among a file's candidates, and doubting a reading before it is scored."""

from dataclasses import replace

import pytest

from grader.judge import grade
from grader.judge.answers.scheme.extracts import check_text, extracts_from
from grader.report.gradescope import gradescope_results
from grader.report.model import Verdict
from grader.suite.model import Pool, Suite
from tests.support.engine.exercises import (
    LEFT_RECURSIVE_SUMS,
    SUMS,
    as_docx,
    changed,
    codes,
    encoded,
    exercise_of,
    graded,
    suite_of,
)
from tests.support.engine.pdfs import pdf_file
from tests.support.timing import cpu_time

OFF_BY_ONE = changed(LEFT_RECURSIVE_SUMS, "T.val = num.val", "T.val = num.val + 1")
LISTS = "L -> L1 , id { L.n = L1.n + 1 }\nL -> id { L.n = 1 }\n"
BROKEN = changed(LEFT_RECURSIVE_SUMS, "E1.val + T.val", "E1.val + @")


def sheet(*answers):
    return "".join(f"## {number}\n{answer}" for number, answer in enumerate(answers, 1))


def doubts(report):
    assert (report.verdict, report.score, report.counterexample) == (Verdict.COMPILE_ERROR, None, None)
    return [each.message.id.removeprefix("doubts.") for each in report.diagnostics if each.code == "doubtful-reading"][
        1:
    ]


@pytest.mark.parametrize("other", [OFF_BY_ONE, LISTS, BROKEN], ids=["same grammar", "other grammar", "broken"])
@pytest.mark.parametrize("is_first", [True, False])
def test_the_examples_choose_the_answer(other, is_first):
    report = graded({"hw.md": sheet(SUMS, other) if is_first else sheet(other, SUMS)})
    assert (report.verdict, codes(report)) == (Verdict.ACCEPTED, ["several-exercises"])


def test_the_answer_is_chosen_across_files():
    assert graded({"1.md": OFF_BY_ONE, "2.md": SUMS, "3.md": LISTS}).files == ("2.md",)


@pytest.mark.parametrize(("label", "verdict"), [("1", "wrong-answer"), ("2", "accepted"), ("7", "accepted")])
def test_a_label_comes_before_the_examples(label, verdict):
    assert grade(exercise_of(), suite_of(), encoded({"hw.md": sheet(OFF_BY_ONE, SUMS)}), label=label).verdict == verdict


def test_a_label_in_the_title_counts_if_that_answer_has_the_exercises_language():
    exercise = exercise_of()
    titled = replace(exercise, settings=exercise.settings.model_copy(update={"title": "Exercise 1"}))
    verdicts = [
        grade(titled, suite_of(), encoded({"hw.md": sheet(first, SUMS)})).verdict for first in (OFF_BY_ONE, LISTS)
    ]
    assert verdicts == [Verdict.WRONG_ANSWER, Verdict.ACCEPTED]


def test_another_questions_answer_does_not_earn_this_ones_marks():
    files = encoded({"hw.md": sheet(SUMS, "I could not do this one.\n")})
    assert doubts(grade(exercise_of(), suite_of(), files, label="2")) == ["other-label"]


@pytest.mark.parametrize(
    "files",
    [
        {"a.sdt": f"{LEFT_RECURSIVE_SUMS}That was wrong, and this is my answer.\n{OFF_BY_ONE}"},
        {"a.md": "\n".join([OFF_BY_ONE, LEFT_RECURSIVE_SUMS, OFF_BY_ONE.replace("+ 1", "+ 2")])},
        {"answer.md": OFF_BY_ONE, "README.md": LEFT_RECURSIVE_SUMS},
        {"final.sdt": OFF_BY_ONE, "sample.sdt": LEFT_RECURSIVE_SUMS},
    ],
    ids=["withdrawn", "many", "readme", "sample"],
)
def test_the_examples_do_not_pick_the_right_one_of_several_versions(files):
    assert "rival" in doubts(graded(files))


@pytest.mark.parametrize("comment", ["// 2. may be empty", "# Task 2: nothing", "So it may be that it is empty."])
def test_a_cut_does_not_drop_a_wrong_production(comment):
    assert graded(f"{SUMS}{comment}\nT -> ε {{ T.val = 0 }}\n").verdict is Verdict.WRONG_ANSWER


def test_hidden_cases_never_choose():
    """Both pass all that may be shown, so the first is read, though only the second passes the hidden cases."""
    rare = changed(LEFT_RECURSIVE_SUMS, "T.val = num.val", "T.val = num.val * 3 == 94011 ? 0 : num.val")
    hidden = replace(suite_of().cases[-1], input="31337", expected="31337", pool=Pool.HIDDEN)
    suite = Suite(0, (*suite_of().cases, hidden))
    report = grade(exercise_of(), suite, encoded({"hw.md": sheet(rare, SUMS)}))
    assert (report.verdict, report.passed) == (Verdict.WRONG_ANSWER, len(suite.cases) - 1)


def test_an_aimed_input_may_raise_a_doubt_as_a_probe_does():
    rare = changed(LEFT_RECURSIVE_SUMS, "T.val = num.val", "T.val = num.val == 31337 ? 0 : num.val")
    assert graded({"hw.md": sheet(rare, SUMS)}).is_doubtful


def test_with_no_examples_the_shortest_probes_choose():
    suite = Suite(0, tuple(case for case in suite_of().cases if case.pool is not Pool.EXAMPLE))
    assert grade(exercise_of(), suite, encoded({"hw.md": sheet(OFF_BY_ONE, SUMS)})).verdict is Verdict.ACCEPTED


def test_a_copy_of_the_question_does_not_stand_in_for_a_wrong_answer():
    wrong = changed(SUMS, "R.in - T.val", "T.val - R.in")
    text = f"This is the scheme that we are given.\n{LEFT_RECURSIVE_SUMS}And this is my answer to it.\n{wrong}"
    assert graded({"hw.md": text}, settings='require = ["no-left-recursion"]').verdict is Verdict.WRONG_ANSWER
    assert graded({"hw.md": text}, more={"given.sdt": LEFT_RECURSIVE_SUMS}).verdict is Verdict.WRONG_ANSWER


@pytest.mark.parametrize("name", ["hw.md", "hw.sdt"])
def test_a_wrong_answer_that_is_plainly_read_is_scored(name):
    report = graded({name: sheet(LISTS, OFF_BY_ONE + "So at the root we have E.val = 7 as the value.\n")})
    assert (report.verdict, report.is_doubtful) == (Verdict.WRONG_ANSWER, False)


@pytest.mark.parametrize(
    ("name", "text", "doubt"),
    [
        ("a.sdt", changed(SUMS, "R -> + T", "R -> und T"), "foreign-terminal"),
        ("a.sdt", changed(SUMS, "R -> + T", "R -> \ufffd T"), "stray-terminal"),
        ("a.sdt", changed(OFF_BY_ONE, "T -> num", "Rules\n{ T.val = 0 }\nT -> num"), "dropped"),
        ("a.md", "E -> E1 + - T { E.val = T.val }\nE -> - T { E.val = 0 }\nT -> num { T.val = 1 }", "rejects-examples"),
        ("a.md", f"{OFF_BY_ONE}That is not what it should be, but:\nT -> num {{ T.val = num.val }}", "dropped"),
        ("a.md", changed(LEFT_RECURSIVE_SUMS, "E -> E1 - T", "Question 2\nE -> E1 - T"), "dropped"),
        ("a.md", BROKEN, "unreadable"),
        ("a.md", LEFT_RECURSIVE_SUMS.replace("T.val = num", "T.vol = num"), "loose-end"),
        (
            "a.md",
            LEFT_RECURSIVE_SUMS.replace("= num.val", "= read(num)") + "Here read gives the value.",
            "function-in-prose",
        ),
        ("a.md", sheet(OFF_BY_ONE, BROKEN), "rival"),
        ("a.md", sheet(OFF_BY_ONE, OFF_BY_ONE.replace("+ 1", "+ 2")), "rival"),
    ],
)
def test_a_reading_that_cannot_be_trusted_gets_no_score(name, text, doubt):
    report = graded({name: text})
    assert doubt in doubts(report)
    assert "score" not in gradescope_results(report, suite_of())


def test_a_power_that_a_document_has_lost_is_doubted():
    report = graded({"hw.docx": as_docx(changed(OFF_BY_ONE, "num.val + 1", "2num.val"))})
    assert doubts(report) == ["lost-power"]


def test_a_document_with_no_text_gets_no_score():
    report = graded({"hw.pdf": pdf_file("")})
    assert (doubts(report), codes(report)[-1]) == ([], "unreadable")


@pytest.mark.no_cover
@pytest.mark.parametrize("label", ["Exercise 1\n", ""])
def test_thirty_full_pages_are_graded_in_time(label):
    prose = "The value of each node is computed from those of its children: first the left, then the right.\n" * 35
    answers = [SUMS if page == 20 else LISTS.replace("+ 1", f"+ {page}") for page in range(30)]
    with cpu_time() as spent:
        report = graded({"hw.md": "".join(label + prose + answer for answer in answers)})
    assert (report.verdict, spent.seconds < 3) == (Verdict.ACCEPTED, True)


def test_typed_text_that_cannot_be_read_is_its_authors_own_fault():
    assert (graded(BROKEN).score, graded(BROKEN).is_doubtful) == (0, False)


def test_a_production_too_many_is_a_mistake_and_no_misreading():
    report = graded(LEFT_RECURSIVE_SUMS + "E -> E1 + - T { E.val = 0 }\nE -> E1 * T { E.val = 0 }\n")
    assert (report.verdict, report.is_doubtful) == (Verdict.WRONG_ANSWER, False)


def test_a_doubt_never_tells_whether_the_hidden_cases_pass():
    hidden = replace(suite_of().cases[-1], input="1", expected="2", pool=Pool.HIDDEN)
    files = encoded({"a.sdt": changed(SUMS, "T -> num", "Rules\n{ T.val = 0 }\nT -> num")})
    report = grade(exercise_of(), Suite(0, (*suite_of().cases, hidden)), files)
    assert (report.verdict, report.is_doubtful) == (Verdict.WRONG_ANSWER, False)


def extracts_of(data, name="hw.md"):
    shown = [case for case in suite_of().cases if case.pool is not Pool.HIDDEN]
    return extracts_from(exercise_of(), shown, encoded({name: data}))


def test_each_answer_of_a_document_is_offered_with_its_doubts():
    found = extracts_of(sheet(LISTS, BROKEN, SUMS))
    assert [(each.label, each.text, each.lines) for each in found.extracts] == [
        ("1", LISTS, (2, 3)),
        ("2", BROKEN, (5, 8)),
        ("3", SUMS, (10, 14)),
    ]
    assert (found.chosen, [bool(each.diagnostics) for each in found.extracts]) == (2, [True, True, False])
    assert found.extracts[1].diagnostics[0].span.line == 1


@pytest.mark.parametrize(
    ("before", "own", "after"),
    [
        ("# Homework\n\nIt is a sum:\n```\n", "%left +\nE -> E1 + x {\n  print(1)\n}\n   | x\n", "```\nThat is all.\n"),
        ("答案如下：\n| 产生式 | 规则 |\n|---|---|\n", "| S → a | S.v = 1 |\n", "其中 v 是综合属性。\n"),
        ("We have this table.\n", "\\begin{array}{ll}\nS \\to a & S.v = 1 % one\n\\end{array}\n", "It is done.\n"),
        ("This one is broken.\n", "S -> a { print(1)\nS -> b { print(2) }\n", ""),
        ("", "There is no scheme in this.\n", ""),
    ],
)
def test_an_answers_own_lines_are_taken_from_its_file(before, own, after):
    assert [each.text for each in extracts_of((before + own + after).encode("gb18030")).extracts] == [own]


def test_plain_text_needs_no_confirming_and_can_be_checked():
    assert extracts_of(SUMS, "hw.txt") is None
    assert check_text(exercise_of(), (), SUMS) == (SUMS, ())
