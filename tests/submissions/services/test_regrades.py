"""The question begins with a reference that adds where it should subtract; version 2 corrects it."""

import pytest

from submissions.models import Counting, Job, Override, Submission
from submissions.services.errors import Refused
from submissions.services.grades.standings import standing_of
from submissions.services.grading import MOST_TRIES
from submissions.services.queue import job_queue
from submissions.services.regrades import regrading
from submissions.services.regrades.preview import flips, preview
from submissions.services.regrades.regrading import RegradeScope
from tests.support.site import ADDS_INSTEAD, RIGHT, exercise_files, hand_in, make_question, make_version, run_jobs


@pytest.fixture
def question(course):
    return make_question(course, exercise_files(ADDS_INSTEAD))


@pytest.fixture
def corrected(question, student, classmate):
    hand_in(student, question, RIGHT)
    hand_in(classmate, question, ADDS_INSTEAD)
    return make_version(question, RIGHT)


def finished(version, scope=None):
    regrade = regrading.start(version, scope or RegradeScope(), "The reference was wrong.", None)
    run_jobs()
    return regrade


def current():
    return dict(Submission.objects.values_list("pk", "grading"))


def verdicts():
    return list(Submission.objects.order_by("pk").values_list("grading__verdict", "grading__version__number"))


def test_preview_apply_and_undo(question, corrected, student, classmate):
    before = current()
    regrade = finished(corrected)
    lowered, raised = moves = preview(regrade, never_lower=False).moves
    assert current() == before
    assert (lowered.member.pk, lowered.before.score) == (classmate.pk, 100)
    assert (raised.member.pk, raised.after.score) == (student.pk, 100)
    now_fails, now_passes = flips(regrade, moves)
    assert "9-5+2" in now_fails.now_fail
    assert "9-5+2" in now_passes.now_pass
    assert now_fails.now_pass == now_passes.now_fail == []

    regrading.apply(regrade, None)
    question.refresh_from_db()
    assert question.version == corrected
    assert [standing_of(question, each).score for each in (classmate, student)] == [move.after.score for move in moves]

    regrading.undo(regrade, None)
    question.refresh_from_db()
    assert (current(), question.version.number) == (before, 1)
    assert question.assignment.course.audit_entries.filter(member=student).count() == 2
    assert not Job.objects.filter(state=Job.State.QUEUED)


def test_never_lower(corrected):
    regrading.apply(finished(corrected), None, never_lower=True)
    assert verdicts() == [("accepted", 2), ("accepted", 1)]


def test_never_lower_holds_when_an_ungraded_attempt_becomes_the_latest(course, student):
    question = make_question(course, counting=Counting.LATEST)
    hand_in(student, question)
    hand_in(student, question, ADDS_INSTEAD, graded=False).jobs.update(tries=MOST_TRIES)
    run_jobs()
    regrading.apply(finished(question.version), None, never_lower=True)
    assert standing_of(question, student).score == 100


def test_another_attempt_may_come_to_count_and_an_override_stays(question, corrected, student, classmate, instructor):
    hand_in(student, question, ADDS_INSTEAD)
    Override.objects.create(question=question, member=classmate, score=77, reason="r", created_by=instructor.user)
    assert standing_of(question, student).counted.number == 2
    regrading.apply(finished(corrected), None)
    assert standing_of(question, student).counted.number == 1
    assert standing_of(question, classmate).score == 77


def test_scopes(question, corrected, student, classmate):
    best = hand_in(student, question, ADDS_INSTEAD)
    first, other = student.submissions.get(number=1), classmate.submissions.get()
    for scope, expected in [
        (RegradeScope(), {first, best, other}),
        (RegradeScope("counted"), {best, other}),
        (RegradeScope("students", members=(student.pk,)), {first, best}),
        (RegradeScope("verdict", verdict="wrong-answer"), {first}),
    ]:
        regrade = regrading.start(corrected, scope, "r", None)
        assert {job.submission for job in regrade.jobs.all()} == expected
        regrading.cancel(regrade, None)


@pytest.mark.parametrize("steps", ["live batch apply", "live apply batch", "apply live"])
def test_work_that_arrives_meanwhile_ends_on_the_version_in_force(question, corrected, student, classmate, steps):
    regrade = finished(corrected, RegradeScope("students", members=(classmate.pk,)))
    hand_in(student, question, RIGHT, graded=False)
    for step in steps.split():
        regrading.apply(regrade, None) if step == "apply" else run_jobs(queue=step)
    assert verdicts() == [("wrong-answer", 1), ("wrong-answer", 2), ("accepted", 2)]

    regrading.undo(regrade, None)
    run_jobs()
    assert verdicts() == [("wrong-answer", 1), ("accepted", 1), ("wrong-answer", 1)]


def test_work_graded_between_two_regrades_follows_both_undos(question, corrected, student):
    first = finished(corrected)
    regrading.apply(first, None)
    hand_in(student, question, RIGHT)
    second = finished(make_version(question, RIGHT))
    regrading.apply(second, None)
    hand_in(student, question, RIGHT)
    with pytest.raises(Refused, match="later regrade"):
        regrading.undo(first, None)
    regrading.undo(second, None)
    regrading.undo(first, None)
    run_jobs()
    assert [version for _, version in verdicts()] == [1, 1, 1, 1]


def test_a_fault_of_ours_leaves_the_old_grade(corrected):
    before = current()
    regrade = regrading.start(corrected, RegradeScope(), "r", None)
    regrade.jobs.update(tries=MOST_TRIES)
    run_jobs()
    regrading.apply(regrade, None)
    assert (regrading.progress(regrade).failed, current()) == (2, before)


def test_cancelling_stops_even_a_running_job(corrected):
    regrade = regrading.start(corrected, RegradeScope(), "r", None)
    (running,) = job_queue.claim(regrade.jobs.first().pk)
    regrading.cancel(regrade, None)
    run_jobs()
    assert not job_queue.finish(running)
    assert not corrected.gradings.exists()
    with pytest.raises(Refused, match="Cancelled"):
        regrading.apply(regrade, None)


def test_one_regrade_at_a_time_and_no_apply_half_way(corrected):
    regrade = regrading.start(corrected, RegradeScope(), "r", None)
    with pytest.raises(Refused, match="under way"):
        regrading.start(corrected, RegradeScope(), "r", None)
    with pytest.raises(Refused, match="still running"):
        regrading.apply(regrade, None)
