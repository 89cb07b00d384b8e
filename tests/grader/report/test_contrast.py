"""How a wrong answer is set against the expected one."""

import pytest

from grader.compare.modes import Context
from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.messages import message
from grader.report.contrast import contrast, contrast_of, what_went_wrong
from grader.report.feedback import explanations, rows_of
from grader.report.model import Counterexample, Diagnosis, FirstWrongValue, Report, Verdict
from grader.report.stored import dump_report, load_report
from tests.support.engine.exercises import POSTFIX, SUMS, changed, encoded, graded

WRONG = Verdict.WRONG_ANSWER
NUMBERS = [str(number) for number in range(100)]
COLUMN, ROW = "\n".join(NUMBERS), " ".join(NUMBERS)
CODE = "\n".join(f"t{number + 1} = t{number} + 1" for number in range(1, 40))
NAMES = Context(generated_names=tuple(f"t{number}" for number in range(41)))


@pytest.mark.parametrize(
    ("mode", "expected", "actual", "marked", "remark"),
    [
        ("tokens", COLUMN, ROW.replace("57", "75"), ("57", "75"), "first-difference"),
        ("tokens", COLUMN, "-0.00 1.0 " + ROW[4:].replace("57", "x"), ("57", "x"), "first-difference"),
        ("tokens", ROW + " × 1 2", ROW + "* 1 3", ("2", "3"), "first-difference"),
        ("tokens", f"× {ROW} *", f"* {ROW} *", ("×", "*"), "first-difference"),
        ("tokens", COLUMN, ROW[:-3], ("99", ""), "ends-too-soon"),
        ("tokens", COLUMN, "", ("0", ""), "ends-too-soon"),
        ("tokens", "6", "6" + " 7" * 30_000, ("", "7"), "goes-on"),
        ("characters", COLUMN, "".join(NUMBERS).replace("9899", "98x9"), ("9", "x"), "first-difference"),
        ("exact", COLUMN, COLUMN.replace("57", "57 "), ("\n", " "), "unseen-difference"),
        ("exact", COLUMN, COLUMN.replace("\n", "\r\n").replace("57", "5x"), ("7", "x"), "first-difference"),
        ("unordered", COLUMN, "\n".join(NUMBERS[::-1]).replace("57", "x"), ("57", "x"), "other-line"),
        ("unordered", COLUMN, "\n".join(f"{number}.0" for number in NUMBERS[:0:-1]), ("0", ""), "missing-line"),
        ("unordered", COLUMN, "57\n" + COLUMN, ("", "57"), "spare-line"),
        ("renaming", CODE, CODE.replace("t", "$").replace("= $30", "= $29"), ("t30", "$29"), "first-difference"),
        ("execution", CODE, CODE.replace("t", "v").replace("v30 +", "v30 -"), ("+", "-"), "code-differs"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_long_answers_are_cut_to_the_first_difference_that_counts(mode, expected, actual, marked, remark):
    found = contrast(expected, actual, WRONG, mode, NAMES)
    assert (found.expected.marked, found.actual.marked) == marked
    assert found.remark.id == f"judge.{remark}"
    for excerpt in (found.expected, found.actual):
        text = excerpt.before + excerpt.marked + excerpt.after
        assert len(text) < 200 and text.count("\n") < 10


def test_a_column_of_tokens_is_shown_as_a_row_with_carets():
    rows = {label.id: value for label, value in rows_of(Counterexample("x", COLUMN, COLUMN.replace("57", "fifty")))}
    line, carets = rows["judge.actual"].split("\n")
    assert line.startswith("… ") and "55 56 fifty 58 59" in line and line.endswith(" …")
    assert carets == " " * line.index("fifty") + "^^^^^"


def test_short_answers_are_shown_whole():
    assert [str(value) for _, value in rows_of(Counterexample("9-5", "9\n5\n-", "9\n5\n+"))] == [
        "9-5",
        "9\n5\n-",
        "9\n5\n+",
    ]


@pytest.mark.parametrize(
    ("mode", "expected", "actual", "verdict", "said"),
    [
        ("tokens", "0", "0.0\n", Verdict.RUNTIME_ERROR, "What it printed is right"),
        ("tokens", "0", "0" + "\n" * 9000, Verdict.OUTPUT_LIMIT, "What it printed is right"),
        ("tokens", "0", " 0\x08", WRONG, "U+0008"),
        ("tokens", "Ab", "\u0410b", WRONG, "CYRILLIC CAPITAL LETTER A where `A`"),
        ("tokens", "10", "1O", WRONG, "`O` where `0`"),
        ("tokens", "12", "1\u20092", WRONG, "a blank where `2`"),
        ("exact", "0", "\n0", WRONG, "a line break where `0`"),
        ("exact", "0", "0 \n", WRONG, "a blank where nothing more"),
        ("exact", "0", "0\u200b", WRONG, "ZERO WIDTH SPACE"),
        ("exact", "", " ", WRONG, "a blank"),
        ("unordered", "a\nb", "a b", WRONG, "line breaks"),
        ("tokens", None, "syntax error", WRONG, "not as a rejection"),
        ("tokens", None, "syntax error", Verdict.RUNTIME_ERROR, "is no rejection"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_answers_that_look_alike_have_a_sentence(mode, expected, actual, verdict, said):
    assert said in str(contrast(expected, actual, verdict, mode).remark)


def test_an_older_report_is_shown_from_what_it_kept():
    report = dump_report(Report(WRONG, 0, counterexample=Counterexample("x", COLUMN, ROW.replace("57", "75"))))
    del report["counterexample"]["contrast"]
    assert contrast_of(load_report(report).counterexample).actual.marked == "75"
    assert "comes later" in str(what_went_wrong(Counterexample("x", COLUMN, COLUMN[:100] + "…")))
    assert "blank lines" in str(what_went_wrong(Counterexample("x", "0", "0")))
    assert "a blank" in str(what_went_wrong(Counterexample("x", "0", "0 ")))
    another_tree = message("judge.another-tree")
    assert what_went_wrong(Counterexample("x", "0", "0", detail=another_tree)) == another_tree


def test_a_difference_beyond_what_the_report_keeps_is_stored_and_shown():
    reference = f'S -> a {{ print("{"word " * 500}end") }} | b S'
    exercise = load_exercise(encoded({"exercise.toml": 'title = "T"\ncases = 10', "reference.sdt": reference}))
    report = grade(exercise, make_suite(exercise), encoded({"a.sdt": changed(reference, "end", "stop")}))
    example = load_report(dump_report(report)).counterexample
    assert "stop" not in example.actual
    assert "`stop` where `end` is expected" in str(what_went_wrong(example))


def test_a_scheme_that_prints_the_answer_and_then_fails():
    example = graded("S -> E { print(E.val); print(E.other) }\n" + SUMS).counterexample
    assert example.expected == example.actual
    assert str(what_went_wrong(example)).startswith("What it printed is right, but the run did not end well")


def test_staff_are_told_why_a_case_fails_that_looks_right():
    report = graded(changed(POSTFIX, "print('-')", "print('-\x7f')"), POSTFIX)
    assert all("U+007F" in str(failure.detail) for failure in report.staff.failures) and report.staff.failures


def test_the_first_wrong_value_is_cut_and_explained_alike():
    def said(expected, actual):
        found = FirstWrongValue("E.code", expected, actual, "E.code = T.code")
        return " ".join(map(str, explanations(Report(WRONG, 0, diagnosis=Diagnosis(departure=found)))))

    long = said(COLUMN, COLUMN.replace("57", "x"))
    assert "56 x 58" in long and "12" not in long
    assert "look alike" in said("0", "0") and "look alike" not in said("0", "1")
