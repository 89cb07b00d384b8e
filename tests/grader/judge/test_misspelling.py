"""Credit for a program that only misspells a word."""

from functools import cache

import pytest

from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge.answers.program.misspelling import learn_misspelling
from grader.judge.running.marking import Marking
from grader.judge.running.responses import Response
from grader.report.model import Verdict
from tests.support.engine.exercises import COUNTING, changed, codes, encoded, exercise_of, graded, suite_of

in_the_sandbox = pytest.mark.needs("sandbox", "python")
RULES = 'credit = "rules"\n'
PROGRAM = """\
line = input()
before, b, after = line.partition("b")
if not b or set(line) - set("ab"):
    print("syntax error")
else:
    print("Accepted!" if len(before) == after.count("a") else "Refused!")
"""
DECLARATIONS = """\
D -> int id { print(id.lexeme, "integer") } | real id { print(id.lexeme, "real") }
D -> ok id { print("valid", 100) } | bad id { print("type_error") }
D -> on id { print("signed") } | off id { print("signs") }
"""


def counting(*changes, settings=RULES):
    return graded({"count.py": changed(PROGRAM, *changes)}, COUNTING, settings)


@cache
def declarations():
    exercise = load_exercise(encoded({"exercise.toml": 'title = "T"\ncases = 80', "reference.sdt": DECLARATIONS}))
    return Marking(exercise, make_suite(exercise))


def learnt(marking, prints):
    responses = [(case, Response(case.expected and prints(case.expected))) for case in marking.shown]
    found = learn_misspelling(marking.mark_shown(responses)[1], marking)
    return found and found.slips


@pytest.mark.parametrize("wrong", ["Refuse!", "refused", "REFUSED!", "Refused", "Refsued !", "Refused."])
def test_a_word_with_its_mark_is_one_slip(wrong):
    marking = Marking(exercise_of(COUNTING), suite_of(COUNTING))
    slips = learnt(marking, lambda answer: "Result: " + answer.replace("Refused!", wrong))
    assert slips == {wrong.replace(" ", ""): "Refused!"}


@pytest.mark.parametrize(
    ("right", "wrong", "is_a_slip"),
    [
        ("integer", "interger", True),
        ("real", "rael", True),
        ("type_error", "type error", True),
        ("integer", "int", False),
        ("integer", "real", False),
        ("integer", "number", False),
        ("signed", "signs", False),
        ("valid", "invalid", False),
        ("100", "1000", False),
    ],
)
def test_only_a_misspelling_is_learnt(right, wrong, is_a_slip):
    assert learnt(declarations(), lambda answer: answer.replace(right, wrong)) == (
        {wrong: right} if is_a_slip else None
    )


def test_neither_a_name_from_the_input_nor_three_words_are_learnt():
    marking = declarations()
    names = (case.expected.split()[0] for case in marking.shown if case.input.startswith("int") and case.expected)
    name = max(filter(str.isalpha, names), key=len)
    assert learnt(marking, lambda answer: answer.replace(f"{name} integer", f"{name.swapcase()} integer")) is None
    two = ("integer", "interger", "real", "rael")

    def misspelt(*pairs):
        slips = dict(zip(pairs[::2], pairs[1::2], strict=True))
        return learnt(marking, lambda answer: " ".join(slips.get(word, word) for word in answer.split()))

    assert len(misspelt(*two)) == 2
    assert misspelt(*two, "valid", "vaild") is None


@in_the_sandbox
def test_one_misspelt_word_costs_ten_points_and_is_named_at_its_line():
    report = counting("Refused!", "Refuse!")
    assert (report.verdict, report.score, report.counterexample.actual) == (Verdict.WRONG_ANSWER, 90, "Refuse!")
    assert "one misspelt word" in str(report.scoring) and "Refuse" not in str(report.scoring)
    (remark,) = report.diagnostics
    assert (remark.code, remark.span.line, "`Refuse!`" in remark.text()) == ("misspelt-word", 6, True)


@in_the_sandbox
def test_by_cases_the_word_is_named_and_the_score_stays():
    report = counting("Refused!", "Refuse!", settings="")
    assert (report.score, report.scoring, codes(report)) == (0, None, ["misspelt-word"])


@in_the_sandbox
def test_a_fault_on_one_hidden_input_forfeits_it():
    hidden = next(case.input for case in suite_of(COUNTING).cases if case.pool == "hidden" and case.expected)
    report = counting("Refused!", "Refuse!", "line = input()", f"line = input().replace({hidden!r}, '')")
    assert (report.score, report.scoring.id) == (0, "judge.scored-by-cases")


@in_the_sandbox
@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "settings", "score"),
    [
        (("Refused!", "refused", "Accepted!", "Acepted!"), "", 85),
        (("syntax error", "syntax eror"), "", 100),  # those are its own words of rejection
        (("Refused!", "Refuse!", "if not b", "if len(before) == 37 or not b"), "", 0),  # only an aimed input shows it
        (("Refused!", "Refuse!", "if not b", "while not b: pass\nif not b"), "[limits]\ntime = 0.1", 0),
        (("Refused!", "Refuse!", 'line.partition("b")', "eval(f'{line!r}.partition(\"b\")')"), "WEIGHED", 72),
        (("Refused!", "Refuse!", 'line.partition("b")', "eval(f'{line!r}.partition(\"b\")')"), "REQUIRED", 0),
    ],
)
def test_the_score_with_other_faults(changes, settings, score):
    required = 'require = ["recursive-descent"]\n'
    settings = {"REQUIRED": required, "WEIGHED": required + "[weights]\nrecursive-descent = 20"}.get(settings, settings)
    assert counting(*changes, settings=RULES + settings).score == score


@in_the_sandbox
def test_a_program_that_does_not_build_is_scored_by_its_cases():
    assert counting("else:", "else").scoring.id == "judge.scored-by-cases"
