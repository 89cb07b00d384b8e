import pytest

from grader.exercise.computed import case_for
from tests.support.computed import computed, graded_answer
from tests.support.engine.library import exercise_named


def report_on(name, text, written, settings=""):
    exercise = computed("output", exercise_named(name).texts["reference.sdt"], settings)
    results = written if isinstance(written, dict) else {"output": written}
    return graded_answer(exercise, {"ask": "output", "input": text, "results": results})


@pytest.mark.parametrize(
    ("name", "text", "written", "score"),
    [
        *(("infix-to-postfix", "9-5+2", each, 100) for each in ("95-2+", "9 5 - 2 +", "9,5,-,2,+", "“９ ５ － ２ ＋”")),
        ("infix-to-postfix", "9-5+2", "9 5 + 2 +", 80),
        ("infix-to-postfix", "9-5+2", "95+2+", 80),
        ("infix-to-postfix", "9-5+2", "9-5+2", 20),
        ("infix-to-postfix", "12-3", "1 23 -", 33.3),
        ("infix-to-postfix", "9-5+2", "9 5 - 2 + " * 10, 10),
        ("binary-fractions", ".101", "5/8", 100),
        ("binary-fractions", ".101", "0.6", 0),
        ("desk-calculator", "3*5+4n", "3*5+4", 0),
        ("desk-calculator", "3*5+4n", "1 9", 0),
        *(("desk-calculator", "3*5+4n", each, 100) for each in ("19。", "3*5+4\n= 15+4\n= 19", "“19”.")),
        *(("desk-calculator", "3*5+4n", each, 0) for each in ("019", "val != 19")),
        *(("desk-calculator", "3*5+4n", each, 50) for each in ("T = 15\nE = 19", "19,0")),
        ("infix-to-postfix", "9-5+2", "95-2+。", 100),
        ("trace-temporaries", "x=a*b", "1. t1 = a*b\n（2）x = t1", 100),
        ("desk-calculator", "3*5+4n", "17 18 19 20", 0),
        ("trace-temporaries", "x=a*b+c", "(1) u := a*b\n(2) t1 := u+c\n(3) x := t1", 100),
        ("trace-temporaries", "x=a*b+c", "t1=a*b; t2=c+t1; x=t2", 66.7),
        ("trace-temporaries", "x=a*b+c", "t1=a*b\nx=t2", 66.7),
        ("c-declarations", "int a,b", "b: integer, a: integer", 100),
        ("c-declarations", "int a,b", "addType(b, integer)\naddType(a, integer)", 100),
        ("c-declarations", "int a,b", "a : integer\nb : real", 50),
        ("while-code", "while(a)b;", {"code": "L1: if a goto L2\ngoto L3\nL2: call b\ngoto L1\nL3:"}, 100),
        ("annotate-array-widths", "int[2]", {"type": "array(2,integer)", "width": "4"}, 50),
    ],
)
def test_credit(name, text, written, score):
    assert report_on(name, text, written).score == score


@pytest.mark.parametrize(
    ("text", "written", "score"),
    [
        *(("8/2", "8/2", 0), ("2^3", "2^3", 0), ("2^3", "2**3", 0), ("8/2", "8/2 = 4", 100), ("8", "2^3", 100)),
        *(("7/2", "7/2", 100), ("7/2", "3 1/2", 100), ("7/2", "3,5", 100), ("7/2", "3 1/0", 0)),
    ],
)
def test_the_input_copied_out_is_no_answer(text, written, score):
    scheme = "E -> num1 / num2 { E.v = num1.val / num2.val } | num1 ^ num2 { E.v = num1.val ^ num2.val }\n"
    exercise = computed("output", scheme + "E -> num { E.v = num.val }")
    assert graded_answer(exercise, {"ask": "output", "input": text, "results": {"v": written}}).score == score


def test_a_printed_truth_may_be_written_as_any_other():
    exercise = computed("output", "S -> num { print(num.val > 2) }")
    answers = [{"ask": "output", "input": "5", "results": {"output": each}} for each in ("T", "真", "F")]
    assert [graded_answer(exercise, each).score for each in answers] == [100, 100, 0]


def test_a_flood_of_lines_is_not_taken_apart(monkeypatch):
    monkeypatch.delattr("grader.judge.answers.output.answer.right_lines")
    assert report_on("c-declarations", "int a,b,c", "a\n" * 1999).score == 0


def test_the_instructors_comparison_binds():
    assert report_on("infix-to-postfix", "9-5", "9 5 -", 'compare = "exact"').score == 0
    assert report_on("infix-to-postfix", "9-5", "9\n5\n-", 'compare = "exact"').score == 100


def test_the_output_of_any_tree_of_an_ambiguous_input_is_right():
    exercise = computed("output", "E -> E1 - E2 { E.v = E1.v - E2.v } | digit { E.v = digit.lexval }")
    answers = [{"ask": "output", "input": "9-5-2", "results": {"v": value}} for value in (2, 6, 4)]
    assert [graded_answer(exercise, each).score for each in answers] == [100, 100, 0]
    assert case_for(exercise, "9-8-7-6-5-4").expected
    assert case_for(exercise, "9-8-7-6-5-4-3").id == "computed.too-ambiguous"


def test_a_misplaced_action_is_traced_to_its_production_on_any_input():
    one, other = (
        report_on("infix-to-postfix", "9-5+2", "9 5 - + 2"),
        report_on("infix-to-postfix", "7-3+4", "7 3 - + 4"),
    )
    assert "wrong moment in `R -> + T R" in str(one.wrong_places[0].why)
    assert "line 4" in str(one.wrong_places[0].what)
    assert one.staff.signature == other.staff.signature
