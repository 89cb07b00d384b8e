import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from grader.analysis.requirements import REQUIREMENTS
from grader.evaluation.translator import METHODS
from grader.transform.targets import TARGETS
from submissions.child_processes.experiment import Experiment, run_experiment
from submissions.child_processes.process import Busy, ChildProcess, TooSlow
from submissions.forms.playground import FIRST_TRY
from submissions.models import Submission
from submissions.presentation import wording
from submissions.services import playground
from tests.support.site import ADDS_INSTEAD, RIGHT, client_of, hand_in

TREES = (
    "E -> E1 + id { E.items = mknode('<b>', E1.items, mkleaf(id, id.entry)) } | id { E.items = mkleaf(id, id.entry) }"
)
SLOW = Experiment("S -> S1 a { S.n = S1.n + 1 } | a { S.n = 1 }", "a" * 100_000)  # more than the form lets in


@pytest.fixture(autouse=True, scope="module")
def longer_time_limit():
    """The test machine may be busy."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(playground.RUNNER, "seconds", 60)
        yield
    playground.RUNNER.close()


def try_out(member, **fields):
    address = member.course.get_absolute_url() + "playground/"
    return client_of(member).post(address, FIRST_TRY | {"method": "tree", "form": "auto"} | fields).text


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.needs("graphviz")
def test_every_method_runs_the_first_scheme_and_costs_no_attempt(student, method):
    page = try_out(student, method=method)
    for part in ("P.deepest = <b>2</b>", "Steps", "Annotated parse tree", "Dependency graph", "L-attributed", "FOLLOW"):
        assert part in page
    assert not Submission.objects.exists()


@pytest.mark.needs("graphviz")
def test_a_syntax_tree_is_drawn_and_its_labels_stay_text(student):
    page = try_out(student, scheme=TREES, input="a+b")
    assert "Syntax tree or DAG" in page
    assert "E.items = <b>(&lt;b&gt; a b)</b>" in page
    assert page.count("<b>") == 1


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"scheme": "S -> a { print(1)"}, 'class="diagnostic error"'),
        ({"scheme": RIGHT, "method": "ll"}, "This method cannot run it"),
        ({"input": "(("}, "Not in the language"),
        ({"inherit": "a"}, "name=value"),
        ({"scheme": "S -> x { S.b = S.a * 2 }", "input": "x", "inherit": "a = 21"}, "S.b = <b>42</b>"),
    ],
)
def test_what_happened_is_told(student, fields, told):
    assert told in try_out(student, **fields)


def test_transformations_are_for_staff_unless_the_course_allows_them(course, student, assistant):
    def transforms(member):
        return 'id="transformed"' in try_out(member, scheme=RIGHT, target="no-left-recursion")

    assert (transforms(assistant), transforms(student)) == (True, False)
    course.students_may_transform = True
    course.save()
    assert transforms(student)


def test_tries_are_limited_for_each_person(student, classmate):
    for _ in range(playground.TRIES.times):
        playground.TRIES.take(student.user_id)
    assert "Wait a little" in try_out(student)
    assert "Translated" in try_out(classmate)


def test_it_opens_ones_own_submission_only(assignment, student, classmate):
    submission = hand_in(student, assignment, ADDS_INSTEAD)
    address = f"{assignment.course.get_absolute_url()}playground/?submission={submission.pk}"
    assert (
        client_of(student).get(address).context["form"].initial["input"]
        == submission.grading.report["counterexample"]["input"]
    )
    assert client_of(classmate).get(address).status_code == 404


def test_slow_experiments_are_killed_and_hold_at_most_two_threads(monkeypatch):
    def refusal(_):
        with pytest.raises((Busy, TooSlow)) as refused:
            playground.RUNNER.call(SLOW)
        return refused.typename

    monkeypatch.setattr(playground.RUNNER, "seconds", 0.01)
    with ThreadPoolExecutor(5) as pool:
        assert sorted(pool.map(refusal, range(5))) == ["Busy"] * 3 + ["TooSlow"] * 2
    playground.RUNNER.seconds = 60
    assert playground.RUNNER.call(Experiment(RIGHT, "3-1")).run.attributes == {"val": "2"}


@pytest.mark.parametrize(
    ("function", "seconds", "places", "told"),
    [(run_experiment, 60, 0, "is busy"), (run_experiment, 0.01, 1, "takes too long"), (abs, 60, 1, "fault is ours")],
)
def test_a_try_that_gives_nothing_says_why(student, monkeypatch, function, seconds, places, told):
    monkeypatch.setattr("submissions.views.playground.Experiment", lambda **fields: SLOW)
    with closing(ChildProcess(function, seconds, places)) as runner:
        monkeypatch.setattr(playground, "RUNNER", runner)
        assert told in try_out(student)


def test_without_graphviz_all_but_the_pictures_is_shown(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    outcome = run_experiment(Experiment(RIGHT, "3-1"))
    assert (outcome.run.attributes, outcome.pictures) == ({"val": "2"}, {})
    assert [remark.code for remark in outcome.method_remarks] == ["no-graphviz"]


def test_every_method_target_and_requirement_has_a_name():
    assert set(wording.METHOD_NAMES) == set(METHODS)
    assert set(wording.TARGET_NAMES) == set(TARGETS)
    assert set(wording.PROPERTY_NAMES) == set(REQUIREMENTS)
