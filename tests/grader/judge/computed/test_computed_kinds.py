"""What the four computed kinds share: the pool of inputs, the answer's file, `verify` and the commands."""

import json

import pytest

from grader.cli import main
from grader.diagnostics import Severity, Unusable
from grader.exercise.computed import computed_suite
from grader.exercise.settings import COMPUTED
from grader.exercise.suites import make_suite
from grader.grammar.lexer import lexer_for
from grader.judge import grade
from grader.judge.verify import verify
from grader.report.model import Verdict
from grader.report.stored import dump_report, load_report
from tests.support.computed import PRODUCTS, computed, graded_answer, right_answer
from tests.support.engine.library import computed_names, exercise_named, translator_names

FIXED = '[input]\nfixed = "3*5"\n'
UNFIT = {
    "stack-code": {"tree", "dependencies", "properties"},
    "stack-code-inherited": {"tree", "dependencies", "properties"},
    "infix-to-postfix": {"properties"},
    "infix-to-prefix": {"properties"},
    "pl0-compiler": {"output"},
    "script-interpreter": {"dependencies", "properties", "output"},
}
SPREAD = ("while-code",)


def sizes(exercise, seed=0):
    return {
        len(lexer_for(exercise.reference.grammar).scan(case.input)) - 1 for case in make_suite(exercise, seed).cases
    }


@pytest.mark.long
@pytest.mark.parametrize("name", computed_names())
def test_the_librarys_questions_verify_with_no_warning(name):
    verification = verify(exercise_named(name))
    assert [each.text() for each in verification.diagnostics if each.severity is not Severity.NOTE] == []
    assert verification.ok and verification.trivial[0].score == 0


def test_the_library_has_two_of_each_kind():
    asks = [exercise_named(name).settings.ask for name in computed_names()]
    assert min(map(asks.count, COMPUTED)) >= 2


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[] if name in SPREAD else [pytest.mark.long]) for name in translator_names()]
)
def test_any_reference_of_the_library_makes_each_kind_or_is_plainly_unfit(name):
    source = exercise_named(name)
    tokens = "".join(f"{key} = {json.dumps(pattern)}\n" for key, pattern in source.settings.tokens.items())
    unfit = set()
    for ask in COMPUTED:
        exercise = computed(ask, source.texts["reference.sdt"], f"[tokens]\n{tokens}")
        try:
            inputs = [case.input for case in make_suite(exercise, 0).cases[:5]] or [""]
        except Unusable as unusable:
            assert unusable.diagnostics[0].code == "unfit-scheme"
            unfit.add(ask)
            continue
        assert {graded_answer(exercise, right_answer(exercise, text)).score for text in inputs} == {100}
        assert len(sizes(exercise)) <= 1
    assert unfit == UNFIT.get(name, set())


def test_the_pool_is_of_the_size_asked_for_and_depends_on_the_seed_alone():
    exercise = computed("tree", PRODUCTS, "[input]\nsize = 5\n")
    assert sizes(exercise) == {5} and len(make_suite(exercise, 0).cases) > 100
    assert computed_suite(exercise, 0) == make_suite(exercise, 0) != make_suite(exercise, 1)


@pytest.mark.parametrize(
    ("ask", "reference", "settings", "ok", "said"),
    [
        ("tree", PRODUCTS, '[input]\nfixed = "3**5"\n', False, "The input `3**5` cannot be set"),
        ("tree", PRODUCTS, "[input]\nsize = 4\n", True, "No input of 4 tokens"),
        ("dependencies", "S -> A { A.i = A.s }\nA -> a { A.s = A.i }", "", False, "no small input could be set"),
        ("output", "S -> a S | b", "", False, "prints nothing"),
        ("output", "S -> a S | digit { print('x') }", "", True, "a guess may well be right"),
        ("properties", "S -> id { id.type = 1; S.v = 2 }", "", False, "is a terminal"),
    ],
)
def test_verify_says_what_is_amiss(ask, reference, settings, ok, said):
    verification = verify(computed(ask, reference, settings))
    assert verification.ok == ok
    assert any(said in each.text() for each in verification.diagnostics)


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"tree.pdf": b"%PDF-1.4 a drawing"},
        {"photo.jpg": b"\xff\xd8\xff\x00"},
        {"a.zip": b"PK broken"},
        {"a.sdt": PRODUCTS.encode()},
        {"a.json": b'{"ask": "tree", "input": "3*5", "tree": 7}'},
        {"a.json": b'{"ask": "tree", "input": "3", "tree": {"symbol": "T"}}'},
        {"a.json": b'{"ask": "tree", "input": "3*5", "tree": {"symbol": "T", "children": [{"symbol": "X"}]}}'},
        {"a.json": b'{"ask": "output", "input": "3*5", "results": {"val": "15"}}'},
        {"a.json": b'{"ask": "tree", "tree": ' + b'{"symbol": "T", "children": [' * 5000},
    ],
)
def test_what_is_no_answer_to_this_question_waits_for_a_marker(files):
    exercise = computed("tree", PRODUCTS, FIXED)
    report = grade(exercise, make_suite(exercise, 0), files)
    assert report.is_doubtful and report.score is None


@pytest.mark.parametrize(("text", "score"), [("15\n", 100), ("T.val = 15", 100), ("16", 0), ("I think it is 16", None)])
def test_a_plain_text_answers_a_fixed_input_but_not_on_the_site(text, score):
    exercise = computed("output", PRODUCTS, FIXED)
    suite, files = make_suite(exercise, 0), {"answer.txt": text.encode()}
    assert grade(exercise, suite, files).score == score
    assert grade(exercise, suite, files, from_the_site=True).is_doubtful


def test_a_report_is_stored_whole():
    exercise = computed("output", PRODUCTS, FIXED)
    report = graded_answer(exercise, {"ask": "output", "input": "3*5", "results": {"val": 8}})
    assert report.verdict is Verdict.WRONG_ANSWER and report.wrong_places
    assert load_report(dump_report(report)) == report


def test_the_commands_list_grade_and_verify(tmp_path, capsys):
    def printed(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    answer = printed("suite", "graph-shares")["answers"][0]
    (tmp_path / "a.json").write_text(json.dumps(answer | {"order": []}))
    (report,) = printed("grade", "graph-shares", str(tmp_path / "a.json"))["reports"]
    assert (report["score"], report["wrong_places"][0]["place"]) == (70, "order")
    assert printed("verify", "classify-boxes")["ok"]
