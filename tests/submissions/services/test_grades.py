"""A class's grades, from the few attempts that the database picks, against standings made from all of them."""

from datetime import timedelta
from random import Random

import pytest
from django.utils import timezone

from submissions.models import Counting, Job, Submission
from submissions.services.grades import class_grades as module
from submissions.services.grades.class_grades import Grade, grades
from submissions.services.grades.standings import standing_of, standings
from submissions.services.regrades import regrading
from submissions.services.regrades.plan import plan
from tests.support.site import make_member, make_question

DUE = timezone.now() - timedelta(days=30)
# Ties before a penalty, after one, and only after rounding; None is a fault of ours.
SCORES = (None, 0.0, 0.004, 40.0, 50.0, 50.001, 80.0, 100.0)


def graded(submission, chance):
    score = chance.choice(SCORES)
    verdict = {None: "grader-error", 100: "accepted"}.get(score, "wrong-answer")
    return submission.gradings.create(version=submission.question.version, verdict=verdict, score=score)


@pytest.fixture(params=range(3))
def chance(request):
    return Random(request.param)


@pytest.fixture
def members(course):
    return [make_member(course, f"student-{number}") for number in range(25)]


@pytest.fixture
def questions(course, members, chance):
    made = [make_question(course, counting=counting, due_at=DUE, late_penalty=20) for counting in Counting]
    for question in made:
        for member in chance.sample(members, 4):
            question.assignment.extensions.create(member=member, due_at=DUE + timedelta(days=2))
        question.overrides.create(member=members[0], score=33, reason="invented", created_by=members[1].user)
        for member in members:
            for number in range(1, chance.randint(1, 8)):
                # Imported work may be older than an attempt before it, or as old.
                at = DUE + timedelta(days=chance.randint(-2, 6))
                submission = question.submissions.create(member=member, number=number, created_at=at)
                if chance.random() < 0.9:
                    Submission.objects.filter(pk=submission.pk).update(grading=graded(submission, chance))
    return made


def from_all_attempts(questions, members):
    found = standings(questions, members)
    return {key: Grade(bool(each.attempts), each.counted, each.override) for key, each in found.items()}


@pytest.mark.parametrize("few", [0, 100])
def test_the_same_attempt_counts(questions, members, monkeypatch, few):
    monkeypatch.setattr(module, "FEW_MEMBERS", few)
    assert grades(questions, members[1:]) == from_all_attempts(questions, members[1:])
    one_by_one = {(work.pk, member.pk): standing_of(work, member) for work in questions for member in members}
    assert one_by_one == standings(questions, members)


@pytest.mark.parametrize("never_lower", [False, True])
def test_a_plan_foretells_what_applying_it_does(questions, members, chance, never_lower):
    for question in questions:
        regrade = regrading.start(question.version, regrading.RegradeScope(), "invented", None)
        for job in regrade.jobs.order_by("pk"):
            Job.objects.filter(pk=job.pk).update(state=Job.State.DONE, grading=graded(job.submission, chance))
        before = from_all_attempts([question], members)
        moves = {(question.pk, move.member.pk): move for move in plan(regrade, never_lower=never_lower).moves}
        assert all(move.before == before[key] for key, move in moves.items())
        assert any(move.difference > 0 for move in moves.values())
        assert any(move.difference < 0 for move in moves.values()) != never_lower

        regrading.apply(regrade, None, never_lower=never_lower)
        assert from_all_attempts([question], members) == before | {key: move.after for key, move in moves.items()}
        regrading.undo(regrade, None)
        assert from_all_attempts([question], members) == before
