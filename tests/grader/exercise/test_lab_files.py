"""A lab's model, checker and tests."""

import pytest

from grader.diagnostics import Unusable
from grader.exercise.checker import ruling_of
from grader.exercise.programs import kept_open
from grader.exercise.suites import make_suite, oracle_for
from grader.suite.model import Pool
from grader.suite.reference.left_out import Reason
from tests.support.engine.labs import ERRORS, MODEL, SUMS, lab

TESTS = 'tests = "tests"'
ADDS = "E -> E1 '+' num { E.v = E1.v + num.val } | num { E.v = num.val }\n"


@pytest.mark.parametrize(
    ("settings", "files", "fault"),
    [
        ('answers = "modle.py"', {"model_py": MODEL}, "labs.no-such-path"),
        ('answers = "notes.txt"', {"notes_txt": ""}, "labs.no-program"),
        ('checker = "starter/a.py"\nstarter = "starter"', {"starter__a_py": ""}, "labs.in-the-starter"),
        ('starter = "."', {}, "labs.in-the-starter"),
        (TESTS, {"tests__a_txt": ""}, "labs.no-tests"),
        (TESTS, {"tests__a_in": "1"}, "labs.test-lacks"),
        (TESTS, {"tests__a_in": "1", "tests__a_out": "1", "tests__b_ans": "1"}, "labs.test-lacks"),
        (
            TESTS,
            {"tests__a_in": "1", "tests__a_out": "1", "tests__b_in": "1", "tests__b_out": "2"},
            "labs.tests-differ",
        ),
        ('[errors]\nsyntax = "{lineno}"', {}, "labs.unknown-field"),
        ('[errors]\nsemantic = "{line}"', {}, "labs.unknown-field"),
        ('[errors]\nsintax = "x"', {}, "exercise.unknown-key"),
        ('[input]\nlayout = "lines"', {}, "exercise.unknown-value"),
        ('[input]\nfile = "../a.txt"', {}, "exercise.wrong-type"),
    ],
)
def test_a_fault_in_a_labs_files_is_named(settings, files, fault):
    with pytest.raises(Unusable) as raised:
        lab(settings, SUMS, **files)
    assert [each.message.id for each in raised.value.diagnostics] == [fault]


def test_tests_come_on_top_of_the_generated_cases_with_their_own_output():
    files = {
        "tests__Example1_in": "\ufeff1 + 2\r\n",
        "tests__Example1_ans": "3\r\n",
        "tests__more__b_in": "40+2",
        "tests__more__b_out": "41\n",
        "tests__c_in": "1++2\n",
        "tests__c_out": "1:3: unexpected +\n",
        "tests__d_in": "2*3\n",
        "tests__d_out": "6\n",
    }
    cases = make_suite(lab(f'result = "v"\n{TESTS}\n{ERRORS.partition("semantic")[0]}', ADDS, **files)).cases
    own = {case.input: (case.pool, case.expected, case.error) for case in cases}
    assert len(cases) == 44
    assert own["1 + 2"] == (Pool.EXAMPLE, "3", "")
    assert own["40+2"] == (Pool.HIDDEN, "41", "")
    assert own["1++2"] == (Pool.HIDDEN, None, "1:3: unexpected +")
    assert own["2*3"] == (Pool.HIDDEN, "6", "")  # beyond the grammar


def test_a_test_may_give_the_error_that_the_reference_fails_on():
    reference = "E -> num1 '/' num2 { print(num1.val / num2.val) }\n"
    exercise = lab(f"{TESTS}\n{ERRORS}", reference, tests__z_in="1/0", tests__z_out="error: division by zero")
    [case] = [case for case in make_suite(exercise).cases if case.input == "1/0"]
    assert (case.expected, case.error, case.is_sentence) == (None, "error: division by zero", True)


def test_a_folder_is_no_starter_until_the_key_names_it():
    assert lab("", SUMS, starter__a_c="x").starter_files == {}
    assert lab('starter = "starter"', SUMS, starter__a_c="x").starter_files == {"a.c": b"x"}


def test_with_no_rules_and_no_model_the_tests_are_the_only_valid_inputs():
    exercise = lab(TESTS, SUMS, tests__example_in="1+2", tests__example_out="3", tests__b_in="5", tests__b_out="5")
    cases = make_suite(exercise).cases
    assert sorted(case.input for case in cases if case.expected is not None) == ["1+2", "5"]
    assert len(cases) > 10
    assert oracle_for(exercise).case("7", Pool.PROBE, "typical") is None


MODELS = {
    "python": (
        "model_py",
        "import sys\nn = int(open(sys.argv[1]).read())\n"
        "while n == 1: pass\nif n == 2: sys.exit(3)\nprint(12 // (n - 3))",
    ),
    "c": (
        "model_c",
        '#include <stdio.h>\nint main(int c, char **v) { int n; fscanf(fopen("input.txt", "r"), "%d", &n);'
        ' while (n == 1); if (n == 2) return 3; printf("%d\\n", 12 / (n - 3)); }',
    ),
    "java": (
        "Model_java",
        "class Model { public static void main(String[] a) throws Exception {"
        " int n = new java.util.Scanner(new java.io.File(a[0])).nextInt();"
        " while (n == 1); if (n == 2) System.exit(3); System.out.println(12 / (n - 3)); } }",
    ),
}


@pytest.mark.parametrize(
    "language",
    [
        pytest.param(name, marks=[pytest.mark.needs("sandbox", name), *[pytest.mark.long] * (name == "java")])
        for name in MODELS
    ],
)
def test_an_input_on_which_the_model_dies_or_never_ends_is_left_out(language):
    name, source = MODELS[language]
    oracle = oracle_for(lab(f'answers = "{name.replace("_", ".")}"', SUMS, **{name: source}))
    with kept_open():
        assert [oracle.examine(text).reason for text in "123"] == [Reason.MODEL_LIMITS, *[Reason.MODEL_DIES] * 2]
        assert oracle.examine("5").expected == "6"


@pytest.mark.needs("sandbox", "python")
def test_a_model_may_be_slow_to_start_and_may_use_the_files_beside_it():
    model = "import signs\ntable = [n for n in range(200_000)]\nprint(signs.WORD, open('tail.txt').read())"
    exercise = lab('answers = "model.py"', SUMS, model_py=model, signs_py="WORD = 'a'", tail_txt="b", check_py="1 / 0")
    assert oracle_for(exercise).examine("5").expected == "a b"


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize(("model", "fault"), [("def f(:", "labs.does-not-build"), ("print(1 / 0)", "labs.model-fails")])
def test_a_model_that_cannot_answer_an_example_gives_no_suite(model, fault):
    with pytest.raises(Unusable) as raised:
        make_suite(lab('answers = "model.py"\nexamples = ["1"]', SUMS, model_py=model))
    assert raised.value.diagnostics[0].message.id == fault


@pytest.mark.needs("sandbox", "python")
@pytest.mark.parametrize(
    ("code", "ruling"),
    [
        ("sys.exit(0)", (True, False, "")),
        ("print(*(open(n).read().strip() for n in sys.argv[1:]), '\\nmore'); sys.exit(1)", (False, False, "1+2 3 4 ")),
        ("sys.exit('no')", (False, False, "no")),
        ("sys.exit(2)", (False, True, "check.py: status 2")),
        ("int('x')", (False, True, "check.py: exception: ValueError: invalid literal for int() with base 10: 'x'")),
    ],
)
def test_a_checkers_status_is_its_ruling(code, ruling):
    found = ruling_of(lab('checker = "check.py"', SUMS, check_py=f"import sys\n{code}").checker, "1+2", "3", "4")
    assert (found.is_right, found.is_fault, found.reason) == ruling
