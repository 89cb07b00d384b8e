"""A class's grades, from the few attempts that the database picks, against standings made from all of them."""

from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest
from django.utils import timezone

from submissions.models import MARKED, Counting, Job, Mark, Submission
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
    made = [make_question(course, counting=counting, due_at=DUE, late_penalty=20) for counting in [*Counting] * 2]
    for question in made[2:]:
        question.marker_points = Decimal(30)
        question.save()
    for question in made:
        by = members[1].user
        groups = [question.group_scores.create(score=45, lowers=lowers, created_by=by) for lowers in (False, True)]
        for member in chance.sample(members, 4):
            question.assignment.extensions.create(member=member, due_at=DUE + timedelta(days=2))
        question.overrides.create(member=members[0], score=33, reason="invented", created_by=members[1].user)
        for member in members:
            for number in range(1, chance.randint(1, 8)):
                # Imported work may be older than an attempt before it, or as old.
                at = DUE + timedelta(days=chance.randint(-2, 6))
                submission = question.submissions.create(member=member, number=number, created_at=at)
                row, luck = Submission.objects.filter(pk=submission.pk), chance.random()
                if luck < 0.2:
                    mark = submission.gradings.create(version=question.version, verdict=MARKED, score=50)
                    row.update(handwritten=True, grading=chance.choice([mark, None]))
                elif luck < 0.9:
                    row.update(grading=graded(submission, chance), group_score=chance.choice([*groups, *[None] * 8]))
                if luck > 0.7:
                    Mark.objects.create(submission=submission, score=chance.choice([0, 60]), marked_by=by, marked_at=at)
    return made


def from_all_attempts(questions, members):
    found = standings(questions, members)
    return {
        key: Grade(bool(each.attempts), each.counted, each.override, awaited=each.awaited)
        for key, each in found.items()
    }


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
