import pytest

from grader.exercise.model import load_exercise
from grader.judge.answers.program.availability import unavailable_languages
from grader.judge.verify import verify
from grader.report.stored import dump_verification, load_verification
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import C_SUMS, LENGTH, changed, codes, encoded, exercise_of

SCHEMES_ONLY = 'accept = ["scheme"]\n'
WRONG = changed(LENGTH, "+ 2", "+ 3")


def verified(settings=SCHEMES_ONLY, more=(), **options):
    return verify(exercise_of(LENGTH, 'examples = ["ab"]\n' + settings, more), **options)


def test_a_sound_exercise():
    solutions = {"accepted/a.sdt": LENGTH, "wrong-answer/b/b.sdt": WRONG, "wrong-answer/b/README": "Three for a b."}
    found = verified(more={f"solutions/{path}": text for path, text in solutions.items()})
    assert (found.ok, found.diagnostics, found.mutants.survivors) == (True, (), ())
    assert found.mutants.killed == found.mutants.total > 10
    assert [(each.path, each.verdict) for each in found.solutions] == [
        ("solutions/accepted/a.sdt", "accepted"),
        ("solutions/wrong-answer/b", "wrong-answer"),
    ]
    assert load_verification(dump_verification(found)) == found


def test_solutions_must_get_their_folders_verdict():
    solutions = {"accepted/a.sdt": WRONG, "wrong-answer/b.sdt": LENGTH, "wrong_answer/c.sdt": WRONG}
    found = verified(more={f"solutions/{path}": text for path, text in solutions.items()})
    assert (found.ok, codes(found)) == (False, ["solution-verdict", "solution-verdict", "unknown-verdict"])
    assert "where the reference gives `3`" in found.diagnostics[0].text()
    assert "Did you mean `wrong-answer`?" in found.diagnostics[2].text()


def test_a_weak_suite_lets_mutants_survive():
    found = verified(suite=Suite(0, (Case("a", "1", Pool.PROBE, "typical"),)))
    assert not found.ok
    assert found.mutants.total - found.mutants.killed == len(found.mutants.survivors) > 0
    assert {"trivial-scores", "nothing-hidden", "no-examples"} <= set(codes(found))


@pytest.mark.parametrize(
    ("reference", "settings", "code"),
    [
        ("S -> a { S.n = 1 } | b | c { S.n = 0 }", 'result = "n"', "missing-rule"),
        ("S -> a { S.n = 1 / 0 }", 'result = "n"\nexamples = ["a"]', "reference-fails"),
        ('S -> a { print("fine") } | b { print("bad one") }', 'reject = ["bad"]\naccept = "c"', "answer-rejects"),
    ],
)
def test_faults_of_the_reference(reference, settings, code):
    files = {"exercise.toml": f'title = "T"\ncases = 20\n{settings}', "reference.sdt": reference}
    found = verify(load_exercise(encoded(files)), sandbox="none-such")
    assert (found.ok, code in codes(found)) == (False, True)


def test_a_given_scheme_that_is_already_right_is_a_warning():
    assert codes(verified(more={"given.sdt": changed(LENGTH, "S1.n + 1", "1 + S1.n")})) == ["given-is-right"]


@pytest.mark.long
def test_the_given_scheme_is_judged_in_the_form_that_students_texts_are_read_in():
    rules = changed(LENGTH, "S.n = 0", "S.n = S.base", "{ S.n = S1", "{ S1.base = S.base; S.n = S1")
    definition = {"given.sdt": "G -> S { G.n = S.n; S.base = 0 }\n" + rules}
    assert codes(verified(more=definition)) == ["given-is-right"]
    assert codes(verified(SCHEMES_ONLY + 'form = "scheme"', definition)) == []


def test_a_language_that_cannot_run_here_is_told_and_its_solutions_are_skipped():
    found = verified('accept = ["scheme", "c"]', {"solutions/accepted/a.c": C_SUMS}, sandbox="none-such")
    assert (found.ok, codes(found), found.solutions[0].verdict) == (True, ["language-unavailable"], None)
    assert "none-such" in found.diagnostics[0].text()


@pytest.mark.needs("sandbox", "c")
def test_a_language_with_its_toolchain_is_available():
    assert unavailable_languages(exercise_of(settings='accept = ["scheme", "c"]')) == {}
