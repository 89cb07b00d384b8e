from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from submissions.models import Assignment
from submissions.services.authoring.versions import exercise_of, has_older_cases, suite_of
from tests.support.site import ADDS_INSTEAD, RIGHT, client_of, hand_in, make_assignment, question_of, run_jobs

TYPED = {"reference": RIGHT, "settings": 'title = "Mine"\nresult = "val"\ncases = 40'}
SETTINGS = {
    "title": "Sums",
    "points": 100,
    "late_penalty": 0,
    "counting": "best",
    "feedback_before": "diagnosis",
    "feedback_after": "diagnosis",
}


def test_a_typed_reference_is_checked_before_it_can_be_published(client, course, student):
    address = client.post(course.get_absolute_url() + "assignments/write/", TYPED).url
    assignment = Assignment.objects.get()
    publish = assignment.get_absolute_url() + "publish/"
    assert "once its cases have been made" in client.post(publish, {"action": "publish"}, follow=True).text
    assert client_of(student).get(assignment.get_absolute_url()).status_code == 404

    run_jobs()
    page = client.get(address).text
    assert "The check passed" in page
    assert "Cases (40)" in page
    assert "inputs that were drawn were left out" in page
    assert "might be valid to another lexer" in page
    assert "An earlier release" not in page
    assert "solutions are public" not in page
    client.post(publish, {"action": "publish"})
    assert client_of(student).get(assignment.get_absolute_url()).status_code == 200


def test_the_cases_of_an_earlier_release_stay_until_a_regrade(client, course, student, monkeypatch):
    assignment = make_assignment(course)
    address, first = assignment.get_absolute_url(), question_of(assignment).version
    for page in ("exercise/", "regrades/", "dashboard/"):
        assert "An earlier release" in client.get(address + page).text
    assert "An earlier release" not in client_of(student).get(address).text

    for _ in range(2):
        client.post(address + "exercise/new-cases/")
    _, second = question_of(assignment).versions.all()
    assert exercise_of(second) == exercise_of(first)
    assert hand_in(student, assignment).grading.version == first

    suite_of(second)
    assert not has_older_cases(second)
    monkeypatch.setattr("submissions.services.authoring.versions.VERSION", "10.0.0")
    assert has_older_cases(second)


def test_a_faulty_exercise_comes_back_with_its_key_and_its_text(client, course):
    page = client.post(
        course.get_absolute_url() + "assignments/write/", TYPED | {"settings": 'title = "T"\nresalt = "val"'}
    )
    assert "exercise.toml:2:1" in page.text
    assert "E.val = num.val" in page.text
    assert not Assignment.objects.exists()


def test_a_library_exercise_warns_and_survives_export_and_upload(client, course):
    new = course.get_absolute_url() + "assignments/new/"
    address = client.post(new, {"library": "counting-as"}).url
    exported = SimpleUploadedFile("exercise.zip", client.get(address + "export/").content)
    assert "solutions are public" in client.post(new, {"uploads": [exported]}, follow=True).text
    first, second = Assignment.objects.all()
    assert exercise_of(question_of(first).version).files == exercise_of(question_of(second).version).files
    assert question_of(first).seed != question_of(second).seed


@pytest.mark.parametrize(("published", "in_force"), [(False, 2), (True, 1)])
def test_an_edit_waits_for_its_regrade_once_students_can_see_the_assignment(client, course, published, in_force):
    assignment = make_assignment(course, published=published)
    client.post(assignment.get_absolute_url() + "exercise/edit/", TYPED | {"reference": ADDS_INSTEAD})
    question = question_of(assignment)
    assert (question.versions.count(), question.version.number) == (2, in_force)


def test_settings_are_typed_in_the_courses_zone_and_logged(client, course, assignment):
    client.post(
        assignment.get_absolute_url() + "settings/", SETTINGS | {"due_at": "2027-01-10T23:59", "counting": "latest"}
    )
    assignment.refresh_from_db()
    assert assignment.due_at == datetime(2027, 1, 11, 4, 59, tzinfo=UTC)
    log = client.get(course.get_absolute_url() + "audit/").text
    assert "the due time from – to 2027-01-10 23:59" in log
    assert "from the best to the latest" in log
    assert course.audit_entries.count() == 2


@pytest.mark.parametrize(
    ("times", "told"),
    [
        ({"opens_at": "2027-01-10T00:00", "closes_at": "2027-01-09T00:00"}, "in that order"),
        ({"due_at": "2027-03-14T02:30"}, "may not exist"),
    ],
)
def test_impossible_times_are_refused(client, assignment, times, told):
    assert told in client.post(assignment.get_absolute_url() + "settings/", SETTINGS | times).text


def test_only_an_assignment_without_work_can_be_deleted(client, course, assignment, student):
    hand_in(student, assignment)
    for each in (assignment, make_assignment(course)):
        client.post(each.get_absolute_url() + "publish/", {"action": "delete"})
    assert list(Assignment.objects.all()) == [assignment]


def test_the_settings_form_shows_and_sets_the_questions_points(client, course, assignment):
    address = assignment.get_absolute_url() + "settings/"
    assert list(client.post(address, SETTINGS | {"points": -1, "title": "Refused"}).context["form"].errors) == [
        "points"
    ]
    assert Assignment.objects.get().title == "Sums"
    client.post(address, SETTINGS | {"points": 12.5})
    assert question_of(assignment).points == 12.5
    assert 'name="points" value="12.50"' in client.get(address).text
    assert "the points from 100.00 to 12.5" in client.get(course.get_absolute_url() + "audit/").text
