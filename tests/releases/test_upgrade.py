"""A database from before questions, upgraded in place. Leave the frozen files alone.

Release 0.1.1 wrote them, of invented people: its rows, and in seen.json its exports, a login's session and an
invitation. The assignments' ids have a gap, a regrade is applied and another open, and an upload is still queued.
"""

import json
from datetime import timedelta
from pathlib import Path

import pytest
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.db.migrations.exceptions import IrreversibleError
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from submissions.backup import schema
from submissions.backup.archive import Reader
from submissions.backup.restore import load_as_made
from submissions.installation.celery import app
from submissions.models import (
    Assignment,
    Course,
    ExerciseVersion,
    FeedbackLevel,
    Grading,
    Member,
    Question,
    Regrade,
    Role,
    Submission,
)
from submissions.services.authoring.questions import add_question
from submissions.services.authoring.versions import exercise_of
from submissions.services.dashboard.mistakes import failings
from submissions.services.regrades import regrading
from tests.support.site import client_of, exercise_files, hand_in, make_assignment

FROZEN = Path(__file__).parent / "before_questions"
SEEN = json.loads((FROZEN / "seen.json").read_text("utf-8"))
BEFORE, AFTER = "0001_initial", "0002_questions"
MOVED = ("draft", "exerciseversion", "override", "regrade", "submission", "unmatchedfile")


def migrate(*target):
    call_command("migrate", *(("submissions", *target) if target else ()), verbosity=0)


def tables(migration):
    models = schema.models_after(MigrationLoader(None), [migration]).values()
    return {model._meta.model_name: list(model.objects.order_by("pk").values()) for model in models}


@pytest.fixture
def released(transactional_db, settings):
    settings.SECRET_KEY = SEEN["secret_key"]
    with (FROZEN / "rows.gz").open("rb") as file:
        load_as_made(Reader(file))
    yield
    migrate()


@pytest.fixture
def upgraded(released):
    call_command("migrate", "sessions", verbosity=0)
    Session.objects.create(**SEEN["session"], expire_date=timezone.now() + timedelta(days=1))
    migrate()


def test_each_assignment_gets_one_question_and_nothing_else_changes(released):
    expected = tables(BEFORE)
    assert all(expected.values())
    expected["question"] = [
        {"id": row["id"], "assignment_id": row["id"], "created_at": row["created_at"], "position": 1, "label": "1"}
        | {column: row.pop(column) for column in ("points", "seed", "version_id")}
        for row in expected["assignment"]
    ]
    for row in (row for table in MOVED for row in expected[table]):
        row["question_id"] = row.pop("assignment_id")
    for row in expected["auditentry"]:
        row["question_id"] = None
    migrate(AFTER)
    assert tables(AFTER) == expected


def test_the_exports_are_the_releases(upgraded):
    client = client_of(Member.objects.get(role=Role.INSTRUCTOR))
    for form, lines in SEEN["exports"].items():
        assert client.get(f"/courses/1/gradebook/export/{form}/").content.decode("utf-8-sig").splitlines() == lines


def test_an_upgrade_changes_no_credit_shows_no_repair_and_keeps_the_groups_of_mistakes(upgraded):
    assert {exercise_of(version).settings.credit for version in ExerciseVersion.objects.all()} == {"cases"}
    assert not Assignment.objects.filter(feedback_after=FeedbackLevel.REPAIR).exists()
    grouped_by = {failing.signature for question in Question.objects.all() for failing in failings(question)}
    assert set() < grouped_by <= set(Grading.objects.values_list("signature", flat=True))


def test_a_login_and_an_invitation_still_hold(upgraded, client, settings):
    settings.PASSWORD_RESET_TIMEOUT = 100 * 365 * 24 * 3600
    assert f"<b>{SEEN['invited']}</b>" in client.get(SEEN["invitation"], follow=True).text
    client.cookies[settings.SESSION_COOKIE_NAME] = SEEN["session"]["session_key"]
    page = client.get("/courses/1/")
    assert (page.status_code, page.wsgi_request.user.username) == (200, SEEN["logged_in"])


def test_what_was_under_way_goes_on(upgraded):
    app.loader.import_default_modules()
    waiting = Submission.objects.get(grading=None)
    app.tasks["attrigrade.run_job"](waiting.jobs.get().pk)  # as a message that is still in the broker names it
    waiting.refresh_from_db()
    assert waiting.grading.score == 100
    assert hand_in(waiting.member, waiting.question).number == waiting.number + 1

    applied, left_open = Regrade.objects.order_by("pk")
    regrading.apply(left_open, None)
    for regrade in (left_open, applied):
        regrading.undo(regrade, None)
    applied.question.refresh_from_db()
    assert applied.question.version.number == 1
    assert make_assignment(Course.objects.get()).questions.get().pk > 4


@pytest.mark.parametrize("command", [["worker"], ["regrade", "1"]])
def test_nothing_is_graded_before_the_migration(released, command):
    with pytest.raises(CommandError, match="run `attrigrade migrate`"):
        call_command(*command)


@pytest.mark.long
def test_it_can_be_taken_back_while_each_assignment_has_one_question(released):
    before = tables(BEFORE)
    migrate(AFTER)
    migrate(BEFORE)
    assert tables(BEFORE) == before

    migrate()
    course, student = Course.objects.get(), Member.objects.filter(role=Role.STUDENT).first()
    Assignment.objects.create(course=course, title="Takes an id that no question gets").delete()
    later = [hand_in(student, make_assignment(course, points=points)) for points in (7, 8)]
    assert later[0].question.assignment_id == later[1].question_id
    migrate(BEFORE)
    back = tables(BEFORE)
    points = {row["id"]: row["points"] for row in back["assignment"]}
    assert [points[row["assignment_id"]] for row in back["submission"][-2:]] == [7, 8]

    migrate()
    add_question(Assignment.objects.first(), exercise_files(), None)
    with pytest.raises(IrreversibleError, match="several questions"):
        migrate(BEFORE)
