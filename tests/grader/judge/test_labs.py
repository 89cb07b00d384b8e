"""Grading and verifying labs."""

import json

import pytest

from grader.compare.errors import ErrorFormats
from grader.exercise.model import find_exercise
from grader.exercise.suites import make_suite
from grader.files.archive import read_path
from grader.judge import grade
from grader.judge.running.error_lines import ErrorLines, is_the_error
from grader.judge.verify import verify
from grader.report.model import Verdict
from grader.report.stored import dump_report
from grader.suite.model import Case, Pool
from tests.support.checkout import run
from tests.support.engine.exercises import PYTHON_SUMS, changed, codes, graded
from tests.support.engine.labs import ERRORS, FREE, LABS, MODEL, NAMES, SUMS, graded_in, lab, names_lab
from tests.support.stack import MANAGE, environment

pytestmark = pytest.mark.needs("sandbox", "c", "python")
PROGRAM = r"""
import re, sys
text, known, uses = sys.stdin.read(), set(), 0
found = [m for m in re.finditer(r"//.*|/\*(?s:.*?)\*/|[A-Za-z_]\w*|\d+|\S", text) if m[0][:2] not in ("//", "/*")][::-1]
def line(m): return text.count("\n", 0, m.start()) + 1
def fail(what): print(what); sys.exit(1)
def kind(m): return "id" if m[0].isidentifier() and m[0] not in ("var", "use") else "num" if m[0].isdigit() else m[0]
def take(*kinds):
    m = found.pop()
    if kind(m) not in kinds: fail(f"{line(m)}:{m.start() - text.rfind(chr(10), 0, m.start())}: unexpected {m[0]}")
    return m
def E(closer):
    while True:
        m = take("num", "id", "(")
        if m[0] == "(": E(")")
        if kind(m) == "id" and m[0] not in known: fail(f"error: line {line(m)} {m[0]} unknown")
        if take("+", closer)[0] == closer: return
while found:
    if take("var", "use")[0] == "use":
        E(";"); uses += 1
    else:
        m, _ = take("id"), take(";")
        if m[0] in known: fail(f"error: line {line(m)} {m[0]} twice")
        known.add(m[0])
print("uses", uses)
"""
FAIL = "print(what); sys.exit(1)"


def program(*changes):
    return graded_in(names_lab(), a_py=changed(PROGRAM, *changes))


def said(report):
    return [each.id.removeprefix("labs.") for each in report.diagnosis.patterns]


@pytest.mark.parametrize("fail", [FAIL, "sys.exit(what)", "print('sorry'); raise SyntaxError(what)"])
def test_an_error_may_be_on_either_stream_after_anything(fail):
    assert program(FAIL, fail).score == 100


@pytest.mark.parametrize(
    ("form", "printed"),
    [
        ("{message}", "> p is unknown"),
        ("{message}", "NameError: p is unknown"),
        ("error: {message}", "expr = error: p is unknown"),
        ("error: {message}", "q 1 +error: p is unknown"),
    ],
)
def test_a_prompt_or_the_start_of_a_translation_may_share_the_errors_line(form, printed):
    case = Case("q+1+p", None, Pool.PROBE, "condition", (0,), error=form.format(message="p is unknown"))
    assert ErrorLines(ErrorFormats("", form), [case]).line_for(case, printed, "expr = value ") == case.error


def test_a_place_is_whole_numbers():
    case = Case("", None, Pool.PROBE, "malformed", error="3.10: bad")
    assert [is_the_error(case, line) for line in ("3.10 : bad", "3.1: bad")] == [True, False]


def test_a_wrong_place_fails_and_is_explained():
    report = program("m.start()) + 1", "m.start())")
    assert (report.verdict, said(report)) == (Verdict.WRONG_ANSWER, ["place-is-off-by"])
    assert 40 < report.score < 70
    assert report.counterexample.expected.replace("1", "0", 1) == report.counterexample.actual


def test_a_rejection_in_other_words_fails_and_is_told_the_form():
    report = program(FAIL, "print('syntax error'); sys.exit(1)")
    assert report.counterexample.detail.id == "labs.no-error-line"
    assert "patterns.never-rejects" not in said(report)


def test_a_bare_message_is_not_given_as_a_form():
    exercise = lab(FREE + '[errors]\nsemantic = "{message}"')
    suite = make_suite(exercise)
    case = next(case for case in suite.cases if case.error)
    assert ErrorLines(exercise.settings.errors.formats, suite.cases).missing(case).id == "labs.no-error-message"


@pytest.mark.parametrize(
    ("settings", "reference", "files", "found", "is_found"),
    [
        ("", SUMS + "E -> E num is the one that recurs\n", {}, "error ignored-text", True),
        ("", SUMS + "Here E -> num is the last one\n", {}, "error ignored-text", False),
        (FREE, "%ignore (?s)/\\*.*\\*/\n" + SUMS, {}, "error greedy-comment", True),
        (FREE, "%ignore (?s)#.*\n" + SUMS, {}, "error greedy-comment", True),
        (FREE, "%ignore (?s)/\\*.*?\\*/\n" + SUMS, {}, "error greedy-comment", False),
        ('answers = "m.py"', "S -> a | b | c", {"m_py": "print('no file')"}, "warning one-answer", True),
        ('answers = "m.py"\n' + ERRORS, "S -> a | b | c", {"m_py": "print('ok')"}, "warning one-answer", False),
    ],
    ids=range(7),
)
def test_verify_finds_an_accident(settings, reference, files, found, is_found):
    diagnostics = verify(lab(settings, reference, cases=20, **files)).diagnostics
    assert (found in {f"{each.severity} {each.code}" for each in diagnostics}) == is_found


def test_semantic_errors_weigh_in_the_score():
    report = program("m[0] not in known", "False", "m[0] in known", "False")
    assert (said(report), report.score < 85) == (["misses-semantic-errors"], True)


def test_of_several_candidate_errors_only_the_first_counts():
    report = program(FAIL, "print('9:9: unexpected x'); print('error: none'); print(what); sys.exit(1)")
    assert report.passed == sum(case.expected is not None for case in make_suite(names_lab()).cases)


def test_an_answer_beside_an_error_scores_nothing():
    assert program('print("uses", uses)', 'print("uses", uses); sys.exit("1:1: unexpected x")').score == 0


def test_a_scheme_gets_its_errors_from_its_own_grammar_and_rules():
    right = graded_in(names_lab(), a_sdt=NAMES.partition("*/\n")[2])
    assert (right.score, right.proof) == (100, "tested")
    wrong = graded_in(names_lab(), a_sdt=changed(NAMES, "'unknown'", "'undeclared'"))
    assert wrong.counterexample.actual.endswith("undeclared")


ADDS = "E -> E1 '+' num { E.v = E1.v + num.val } | num { E.v = num.val }\n"
CHECK = """
import sys
given, expected, actual = (open(name).read().strip() for name in sys.argv[1:])
if actual not in (expected, hex(int(expected))):
    sys.exit(f"{given} is not {actual}")
"""
ADDER = """
import re
text = input()
total = sum(map(int, text.split("+"))) if re.fullmatch("[0-9]+([+][0-9]+)*", text) else None
print("syntax error" if total is None else hex(total))
"""


def checked_lab(check=CHECK):
    return lab('result = "v"\nexamples = ["1+2"]\nchecker = "check.py"', ADDS, cases=20, check_py=check)


def test_a_checker_takes_any_right_answer_under_a_prompt():
    assert graded_in(checked_lab(), a_py=changed(ADDER, "input()", "input('Enter a sum: ')")).score == 100


def test_a_checkers_reason_is_shown_but_never_for_a_hidden_input():
    report = graded_in(checked_lab(), a_py=changed(ADDER, "hex(total)", "hex(total + 1)"))
    assert report.counterexample.detail.arguments["reason"].startswith(f"{report.counterexample.input} is not 0x")
    stored = dump_report(report)
    hidden = [
        f"{case.input} is not" for case in make_suite(checked_lab()).cases if case.pool is Pool.HIDDEN and case.expected
    ]
    assert any(text in json.dumps(stored["staff"]) for text in hidden)
    assert not any(f'"{text}' in json.dumps(stored | {"staff": None}) for text in hidden)


def test_a_checker_that_cannot_be_built_is_no_fault_of_the_students_scheme():
    report = grade(checked_lab("def f(:"), make_suite(checked_lab()), {"a.sdt": ADDS.encode()})
    assert (report.verdict, report.score, codes(report)) == (Verdict.GRADER_ERROR, None, ["grader-error"])


def test_a_second_guess_in_a_sentence_is_no_trace():
    source = changed(
        PYTHON_SUMS,
        "print(value)",
        "print(f'{value}\\nor maybe {eval(other)} instead')",
        "at = 0",
        "at = 0\nother = '+'.join(str(int(n)) for n in __import__('re').findall('[0-9]+', text))",
    )
    assert graded({"a.py": source}).score < 10


def test_a_checker_that_fails_gives_no_score():
    report = graded_in(checked_lab(CHECK + "int(actual)"), a_py=ADDER)
    assert (report.verdict, report.score) == (Verdict.GRADER_ERROR, None)
    assert "ValueError" in report.staff.fault


MODELLED = 'answers = "model.py"\nexamples = ["1+2"]\n'
CHECKED = 'result = "v"\nexamples = ["1+2"]\nchecker = "check.py"'


@pytest.mark.long
@pytest.mark.parametrize(
    ("settings", "reference", "files", "found"),
    [
        (MODELLED, SUMS, {"model_py": MODEL}, {"note steering"}),
        (
            MODELLED + 'tests = "t"',
            SUMS,
            {"model_py": MODEL, "t__a_in": "2+2", "t__a_out": "5"},
            {"error test-differs"},
        ),
        (
            MODELLED + FREE,
            f"%ignore #.*\n{SUMS}",
            {"model_py": "import sys\nassert '#' not in sys.stdin.read()\nprint(1)"},
            {"error model-fails"},
        ),
        (
            MODELLED,
            SUMS,
            {"model_py": "text = input()\nassert '-' not in text\nprint(len(text))"},
            {"error never-tested"},
        ),
        (CHECKED, ADDS, {"check_py": "exit(0)"}, {"error checker-passes-all"}),
        (CHECKED, ADDS, {"check_py": "exit(1)"}, {"error checker-refuses"}),
        (
            CHECKED,
            ADDS,
            {"check_py": CHECK.replace("if actual not", "if str(int(actual)) not")},
            {"error checker-fails"},
        ),
        ('examples = ["use 1;"]', NAMES, {}, {"warning comments-untested"}),
        (
            f'examples = ["use 1;", "use"]\n{FREE}[errors]\nsyntax = "{{line}}"\nsemantic = "{{message}}"',
            changed(NAMES, "S -> use E ';' {", "S -> use E ';' { if lookup('a b') != nil then error('never');"),
            {},
            {"warning no-place", "warning never-tested"},
        ),
    ],
)
def test_verify_tells_what_is_wrong_with_a_lab(settings, reference, files, found):
    verification = verify(lab(settings, reference, cases=100, **files))
    assert found <= {f"{each.severity} {each.code}" for each in verification.diagnostics}
    assert verification.ok == (not any(each.startswith("error") for each in found))


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize("name", ["derivative", "loop-interpreter", "syntax-checker"])
def test_right_solutions_pass_and_wrong_ones_fail(name, seed):
    exercise = find_exercise(LABS / name)
    failures = {Verdict.WRONG_ANSWER, Verdict.OUTPUT_LIMIT, Verdict.TIME_LIMIT}
    for folder, verdicts in (("right", {Verdict.ACCEPTED}), ("wrong", failures)):
        reports = [
            grade(exercise, make_suite(exercise, seed), read_path(path)) for path in (LABS / name / folder).iterdir()
        ]
        assert reports
        assert {report.verdict for report in reports} <= verdicts


@pytest.mark.long
def test_bred_programs_run_loops_calls_and_both_ways_of_a_test():
    """The lab's one example has none of them, and its model has no limit on loops."""
    exercise = find_exercise(LABS / "unbounded-loops")
    model, suite = exercise.files["model.py"].decode(), make_suite(exercise)
    slips = [
        ('if word == "if":', "if True:"),
        ("while holds(frames):", 'while word == "if" or holds(frames):'),
        ("scopes[depth][name](frames[: depth + 1])", "0"),
        ("frames[depth].update({name: value(frames)})", "frames[depth].setdefault(name, value(frames))"),
    ]
    for slip in slips:
        report = grade(exercise, suite, {"a.py": changed(model, *slip).encode()})
        assert sum(suite.cases[failure.case].expected is not None for failure in report.staff.failures) >= 2, slip


@pytest.mark.long
def test_a_lab_of_sixty_productions_gets_its_suite_in_time_and_room():
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        " used = resource.getrusage(resource.RUSAGE_CHILDREN); print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    assert len(find_exercise(LABS / "typed-procedures").reference.alternatives) == 60
    seconds, kilobytes = run(
        MANAGE[0], "-c", measure, *MANAGE, "suite", LABS / "typed-procedures", env=environment()
    ).split()
    assert float(seconds) < 15
    assert int(kilobytes) < 400_000
