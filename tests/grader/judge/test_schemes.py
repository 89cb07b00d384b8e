import pytest

from grader.judge import grade
from grader.report.model import ENGINE, Verdict
from grader.report.stored import dump_report, load_report
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import (
    COUNTING,
    FRACTIONS,
    LEFT_RECURSIVE_SUMS,
    POSTFIX,
    SUMS,
    changed,
    codes,
    exercise_of,
    graded,
    suite_of,
)
from tests.support.timing import cpu_time


@pytest.mark.parametrize("scheme", [SUMS, LEFT_RECURSIVE_SUMS], ids=["the reference", "another grammar"])
def test_a_right_scheme_is_accepted(scheme):
    report = graded(scheme)
    assert (report.verdict, report.score, report.passed) == (Verdict.ACCEPTED, 100, len(suite_of().cases))
    assert (report.counterexample, report.diagnostics, report.staff.signature) == (None, (), "")
    assert (report.language, report.files, report.engine) == ("scheme", ("answer.sdt",), ENGINE)
    assert graded(report.read_as).verdict is Verdict.ACCEPTED


def test_a_wrong_scheme_gets_a_short_counterexample_and_a_report_that_can_be_stored():
    report = graded(changed(SUMS, "R.in - T.val", "R.in + T.val"))
    left, right = map(int, report.counterexample.input.split("-"))
    assert (report.counterexample.expected, report.counterexample.actual) == (str(left - right), str(left + right))
    assert (report.verdict, len(report.counterexample.input)) == (Verdict.WRONG_ANSWER, 3)
    assert [(each.input, each.expected, each.actual) for each in report.failed_examples] == [("9-5+2", "6", "16")]
    assert 0 < report.score < 100
    assert load_report(dump_report(report)) == report


@pytest.mark.parametrize(
    ("reference", "scheme", "note"),
    [
        (SUMS, changed(SUMS, "E.val = R.val", "print(R.val)"), "result-printed"),
        (SUMS, changed(SUMS, "E.val = R.val", 'print("the sum is", R.val)'), "prompt"),
        (SUMS, changed(SUMS, "E.val = R.val", "E.sum = R.val"), "result-renamed"),
        (SUMS, changed(SUMS, "E.val = R.val", "E.first = T.val; print(R.val)"), "result-printed"),
        (FRACTIONS, changed(FRACTIONS, "print(S.v)", "N.v = S.v"), "result-not-printed"),
    ],
    ids=range(5),
)
def test_a_result_in_another_place_is_taken_with_a_note(reference, scheme, note):
    report = graded(scheme, reference)
    assert report.verdict is Verdict.ACCEPTED
    assert note in codes(report)
    assert [each for each in report.diagnostics if each.severity == "error"] == []


@pytest.mark.parametrize(
    "root",
    [
        "E.val = R.val + 1; print(R.val)",
        "E.val = 0; E.sum = R.val",
        "E.a = R.val; E.b = T.val",
        "E.val = 'sum ' || R.val",
        "print(total(R.val))",
    ],
)
def test_leniency_does_not_search_for_a_right_answer(root):
    report = graded(changed(SUMS, "E.val = R.val", root))
    assert (report.verdict, report.score) == (Verdict.WRONG_ANSWER, 0)


def test_what_the_reference_prints_as_it_goes_may_be_built_in_an_attribute():
    returned = "E -> E1 + num { E.t = gen(E1.t, num.val, '+') } | E1 - num { E.t = gen(E1.t, num.val, '-') }\n"
    report = graded(returned + "E -> num { E.t = num.val }", POSTFIX)
    assert (report.verdict, codes(report)) == (Verdict.ACCEPTED, ["result-not-printed"])


def test_a_bare_grammar_and_a_constant_score_nothing():
    assert graded("E -> E + num | E - num | num").score == 0
    assert graded(changed(COUNTING, '"Refused!"', '"Accepted!"'), COUNTING).score == 0


@pytest.mark.parametrize("rejection", ['error("no")', 'print("Syntax Error"); E.val = 0', "condition: 1 = 0"])
def test_a_scheme_may_reject_by_an_action(rejection):
    assert graded(f"{SUMS}E -> - T R {{ {rejection} }}\n".replace("- T R {", "- T { R.in = 0 } R {")).score == 100


def test_an_unreadable_scheme_is_a_compile_error_at_its_line():
    report = graded(changed(SUMS, "R.in - T.val", "R.in - * T.val"))
    assert (report.verdict, report.score, report.total) == (Verdict.COMPILE_ERROR, 0, len(suite_of().cases))
    assert [(each.code, each.file, each.span.line) for each in report.diagnostics] == [("unreadable", "answer.sdt", 3)]


def test_a_missing_rule_fails_only_the_inputs_that_reach_it():
    report = graded(changed(SUMS, "{ R1.in = R.in - T.val } ", ""))
    assert (report.verdict, codes(report)) == (Verdict.RUNTIME_ERROR, ["missing-rule"])
    assert "-" in report.counterexample.input
    assert report.score > 0


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [("T.val = f(1)", Verdict.TIME_LIMIT), ("T.val = repeat('ab', 10^9)", Verdict.MEMORY_LIMIT)],
)
def test_a_scheme_past_a_limit_is_stopped_early(rule, verdict):
    report = graded("def f(n) = f(n + 1)\n" + changed(SUMS, "T.val = num.val", rule))
    assert (report.verdict, report.score) == (verdict, 0)
    assert len(report.staff.not_run) > len(report.staff.failures)


def test_requirements():
    required = 'require = ["one-pass-ll", "l-attributed"]\n'
    assert graded(SUMS, settings=required).verdict is Verdict.ACCEPTED
    report = graded(LEFT_RECURSIVE_SUMS, settings=required)
    assert (report.verdict, report.score, report.passed) == (Verdict.REQUIREMENT_FAILED, 0, report.total)
    assert [(each.name, each.holds) for each in report.requirements] == [("one-pass-ll", False), ("l-attributed", True)]
    assert "one-pass-ll" in report.diagnostics[0].text()
    weighted = required + "[weights]\none-pass-ll = 40"
    assert graded(LEFT_RECURSIVE_SUMS, settings=weighted).score == 60
    wrong = graded(changed(LEFT_RECURSIVE_SUMS, "E1.val - T.val", "E1.val"), settings=weighted)
    assert (wrong.verdict, 0 < wrong.score < 60) == (Verdict.WRONG_ANSWER, True)


@pytest.mark.parametrize(
    "handed",
    [
        LEFT_RECURSIVE_SUMS,
        "// my own work\n" + changed(LEFT_RECURSIVE_SUMS, "->", "→", " = ", " := "),
        changed(LEFT_RECURSIVE_SUMS, "T", "Term", "Term.val", "Term.v"),
        "".join(LEFT_RECURSIVE_SUMS.splitlines(keepends=True)[n] for n in (2, 0, 3, 1)),
    ],
    ids=["as it is", "respelt", "renamed", "reordered"],
)
def test_handing_back_the_given_scheme_fails(handed):
    report = graded(handed, more={"given.sdt": LEFT_RECURSIVE_SUMS})
    assert (report.verdict, report.score, codes(report)[0]) == (Verdict.REQUIREMENT_FAILED, 0, "given-scheme")


@pytest.mark.parametrize("fault", [("R.in - T.val", "T.val - R.in"), ("R1.val }", "R1.vall }"), ("num.val", "1")])
def test_mending_the_given_scheme_is_not_handing_it_back(fault):
    assert graded(SUMS, more={"given.sdt": changed(SUMS, *fault)}).verdict is Verdict.ACCEPTED


def test_a_fault_of_ours_has_no_score_and_tells_only_staff():
    broken = Suite(0, (Case("1", "1", Pool.PROBE, "typical"), Case(["secret"], "1", Pool.HIDDEN, "typical")))
    report = grade(exercise_of(), broken, {"answer.sdt": SUMS.encode()})
    assert (report.verdict, report.score, codes(report)) == (Verdict.GRADER_ERROR, None, ["grader-error"])
    assert "Traceback" in report.staff.fault


@pytest.mark.no_cover
def test_a_right_scheme_takes_a_fraction_of_a_second():
    exercise, suite = exercise_of(), suite_of()
    with cpu_time() as spent:
        assert grade(exercise, suite, {"answer.sdt": LEFT_RECURSIVE_SUMS.encode()}).score == 100
    assert spent.seconds < 1
