"""Invented answers to exercises that give a part of their scheme."""

from functools import cache

import pytest

from grader.diagnostics import Unusable
from grader.exercise.model import load_exercise
from grader.exercise.suites import make_suite
from grader.judge import grade
from grader.judge.answers.scheme.extracts import extracts_from
from grader.judge.trying import try_answer
from grader.judge.verify import verify
from grader.report.model import Proof, Verdict

TOP = "L -> E { L.val = E.val }\n"
SUM = "E -> E1 + T { E.val = E1.val + T.val }\nE -> T { E.val = T.val }\n"
PRODUCT = "T -> T1 * F { T.val = T1.val * F.val }\n"
TERM = "T -> F { T.val = F.val }\n"
FACTOR = "F -> ( E ) { F.val = E.val }\nF -> digit { F.val = digit.lexval }\n"
CALCULATOR = TOP + SUM + PRODUCT + TERM + FACTOR
DEPTHS = """P -> { S.d = 0 } S
S -> ( { L.d = S.d + 1 } L )
S -> a { print(S.d) }
L -> { L1.d = L.d } L1 , { S.d = L.d } S
L -> { S.d = L.d } S
"""
NAMED = "S -> S1 , id { n = id.lexeme; S.val = S1.val || n; print(n); print(S.val) }\nS -> id { S.val = id.lexeme }\n"
SETS = {
    "a production": (CALCULATOR, CALCULATOR.replace(PRODUCT, "")),
    "its rules": (CALCULATOR, CALCULATOR.replace("T.val = T1.val * F.val", "...")),
    "a nonterminal": (CALCULATOR, CALCULATOR.replace(PRODUCT + TERM, "")),
    "the start": (CALCULATOR, CALCULATOR.replace(TOP, "")),
    "the sums": (SUM + PRODUCT + TERM + FACTOR, FACTOR + PRODUCT + TERM),
    "two apart": (CALCULATOR, CALCULATOR.replace(PRODUCT, "").replace("F -> ( E ) { F.val = E.val }\n", "")),
    "one of two": (DEPTHS, DEPTHS.replace("L1 , { S.d = L.d } S", "L1 , S")),
    "between": (NAMED, NAMED.replace("S.val = S1.val || n; ", "")),
    "a stub": (CALCULATOR, CALCULATOR.replace("T1.val * F.val", "0")),
}


def files_of(reference, given):
    result = "output" if "print" in reference else "val"
    settings = f'title = "T"\naccept = "scheme"\nresult = "{result}"\ncases = 40\nextends_given = true\n'
    settings += 'examples = ["2+3*4", "(2+3)*4"]\n' if result == "val" else ""
    return {"exercise.toml": settings.encode(), "reference.sdt": reference.encode(), "given.sdt": given.encode()}


@cache
def exercise(name):
    return load_exercise(files_of(*SETS[name]))


def graded(name, text, credit="cases", file="a.sdt"):
    return grade(exercise(name).with_credit(credit), make_suite(exercise(name)), {file: text.encode()})


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a production", PRODUCT),
        ("a production", "T0 → T1*F {T0.val := F.val × T1.val}"),
        ("a production", CALCULATOR),
        ("a production", FACTOR + PRODUCT),
        ("a production", CALCULATOR.replace("E1", "E_2").replace("E_2.val + T.val", "T.val + E_2.val")),
        ("a production", "T -> T1 M F { T.val = T1.val * F.val }\nM -> *"),
        ("a production", "T -> T1 * F { T.val = T1.val * F.val } | F"),
        ("its rules", PRODUCT),
        ("its rules", "T.val = T1.val * F.val"),
        ("its rules", SETS["its rules"][1] + PRODUCT),
        ("a nonterminal", PRODUCT + TERM),
        ("a nonterminal", "T -> F R { T.val = F.val * R.s }\nR -> * F R1 { R.s = F.val * R1.s } | ε { R.s = 1 }"),
        ("the start", TOP),
        ("the start", "Goal -> E { Goal.val = E.val }"),
        ("the sums", SUM),
        ("two apart", f"{PRODUCT}\nAnd for the brackets we add this one:\n\nF -> ( E ) {{ F.val = E.val }}\n"),
        ("one of two", "L -> L1 , { S.d = L.d } S"),
        ("one of two", "L -> { L2.d = L.d } L2 , { S.d = L.d } S"),
        ("between", "S -> S1 , id { S.val = S1.val || n }"),
        ("between", "S -> S1 , id { m = id.lexeme; S.val = S1.val || m; print(m); print(S.val) }"),
        ("a stub", PRODUCT),
        ("a production", PRODUCT.replace("val", "v")),
        ("a production", PRODUCT.replace("F", "P")),
        ("a production", CALCULATOR.replace("E", "X").replace(".val", ".value")),
        ("one of two", "L -> L1 , { S.depth = L.depth } S"),
        ("a production", "T -> ... | T1 * F { T.val = T1.val * F.val }"),
        ("a production", f"L -> E {{ ... }} (as given)\n...\n{PRODUCT}T -> F {{ 同上 }}"),
    ],
)  # fmt: skip
def test_the_missing_part_is_enough(name, text):
    report = graded(name, text)
    assert report.verdict is Verdict.ACCEPTED, [each.text() for each in report.diagnostics]


@pytest.mark.long
@pytest.mark.parametrize("credit", ["cases", "rules"])
@pytest.mark.parametrize("name", ["a production", "its rules", "a nonterminal", "one of two"])
def test_the_given_earns_nothing(name, credit):
    given = SETS[name][1]
    for text in (" ", given, given.splitlines()[0], given + "X -> ( ) { X.val = 1 }"):
        assert graded(name, text, credit).score == 0, text


def test_cases_that_the_given_answers_are_no_credit():
    assert graded("a production", "T -> T1 * F { T.val = 1000 }").score == 0
    assert graded("a production", "T -> T1 * F { T.val = 1000 }", "rules").score <= 25


def test_a_changed_copy_cannot_make_up_for_a_wrong_rule():
    text = "S -> ( { L.d = S.d } L )\nL -> L1 , { S.d = L.d + 1 } S\nL -> { S.d = L.d + 1 } S\n"
    report = graded("one of two", text)
    assert report.verdict is Verdict.WRONG_ANSWER
    assert [each.span.line for each in report.diagnostics if each.code == "given-changed"] == [1, 3]


def test_lines_and_repairs_are_the_students_own():
    report = graded("a nonterminal", "// mine\n" + TERM + PRODUCT.replace("val * F", "val + F"), "rules")
    assert report.staff.repair.lines == (3,)
    assert [blame.line for blame in report.diagnosis.blames] == [3]
    assert 60 <= report.score <= 95
    assert {each.span.line for each in graded("a production", "T -> T1 * F").diagnostics if each.span} <= {1}


def test_a_misplaced_action_in_a_given_scheme_is_wrong():
    assert graded("one of two", "L -> L1 , S { S.d = L.d }").verdict is not Verdict.ACCEPTED


def test_another_name_is_told_and_mends_no_rule():
    report = graded("a production", "T -> T1 * F { T.v = T1.v + F.v }")
    assert report.verdict is Verdict.WRONG_ANSWER
    assert "`v` was taken as the given scheme's `val`." in [each.text() for each in report.diagnostics]


def test_a_nonterminal_that_nobody_defines_is_named():
    assert "production for T" in graded("a nonterminal", "F -> - F1 { F.val = -F1.val }").diagnostics[0].text()


def test_it_is_proved_run_and_found_in_a_document():
    asked = exercise("a production")
    suite, given = make_suite(asked), SETS["a production"][1]
    assert graded("a production", PRODUCT).proof is Proof.PROVED
    assert try_answer(asked, suite, {"a.sdt": PRODUCT.encode()}).passed == 2
    document = f"We are given:\n\n```\n{given}```\n\nMy answer:\n\n```\n{PRODUCT}```\n"
    assert graded("a production", document, file="a.md").verdict is Verdict.ACCEPTED
    found = extracts_from(asked, suite.cases, {"a.md": document.encode()})
    assert graded("a production", found.extracts[found.chosen].text).verdict is Verdict.ACCEPTED


@pytest.mark.long
def test_verify_checks_the_given():
    def codes(given):
        return {each.code for each in verify(load_exercise(files_of(CALCULATOR, given))).diagnostics}

    assert verify(exercise("a nonterminal")).ok
    assert "given-is-right" in codes(CALCULATOR)
    assert "given-differs" in codes(SETS["a production"][1] + "F -> ( digit ) ! { F.val = 0 }\n")
    with pytest.raises(Unusable, match=r"needs `given\.sdt`"):
        load_exercise({name: data for name, data in files_of(CALCULATOR, "").items() if name != "given.sdt"})
