"""Which questions give credit by rules, and how an instructor changes that."""

import tomllib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from grader.exercise.model import find_exercise
from submissions.models import Assignment
from submissions.services.authoring.assignments import create_assignment
from submissions.services.authoring.credit import change_credit
from submissions.services.authoring.versions import exercise_of
from submissions.services.errors import Refused
from tests.support.site import RIGHT, client_of, exercise_files, make_assignment, question_of

SETTINGS = 'title = "Mine"\nresult = "val"\n'


@pytest.fixture
def client(instructor):
    return client_of(instructor)


def newest():
    return exercise_of(question_of(Assignment.objects.last()).versions.last())


def with_settings(course, text):
    files = exercise_files() | {"exercise.toml": text.encode()}
    return create_assignment(course, files, None).questions.get().version


def test_a_library_exercise_gives_credit_by_rules_also_when_exported(client, course, tmp_path):
    address = client.post(course.get_absolute_url() + "assignments/new/", {"library": "counting-as"}).url
    assert "<h2>Credit by rules</h2>" in client.get(address).text
    (exported := tmp_path / "exercise.zip").write_bytes(client.get(address + "export/").content)
    assert find_exercise(exported).settings == find_exercise("counting-as").with_credit("rules").settings


@pytest.mark.parametrize(("typed", "credit"), [("", "rules"), ('credit = "cases"', "cases")])
def test_a_typed_exercise_gives_credit_by_rules_unless_it_says_otherwise(client, course, typed, credit):
    client.post(course.get_absolute_url() + "assignments/write/", {"reference": RIGHT, "settings": SETTINGS + typed})
    assert newest().settings.credit == credit


def test_an_upload_without_the_key_is_kept_as_it_is(client, course):
    uploads = [SimpleUploadedFile(name, content) for name, content in exercise_files().items()]
    page = client.post(course.get_absolute_url() + "assignments/new/", {"uploads": uploads}, follow=True)
    assert "<h2>Credit by cases</h2>" in page.text
    assert newest().files == exercise_files()


@pytest.mark.parametrize(("before", "credit"), [("", "cases"), ('credit = "rules"', "rules")])
def test_an_edit_that_names_no_credit_keeps_it(client, course, before, credit):
    assignment = with_settings(course, SETTINGS + before).question.assignment
    client.post(assignment.get_absolute_url() + "exercise/edit/", {"reference": RIGHT, "settings": 'title = "New"'})
    assert (newest().title, newest().settings.credit) == ("New", credit)


def test_a_change_of_credit_keeps_the_cases_and_waits_for_its_regrade(client, course, student):
    assignment = make_assignment(course)
    for _ in range(2):
        page = client.post(
            assignment.get_absolute_url() + "exercise/credit/?version=1", {"credit": "rules"}, follow=True
        )
    assert "The version in force gives the other kind of credit" in page.text
    question = question_of(assignment)
    first, second = question.versions.all()
    assert (question.version, exercise_of(second).settings.credit) == (first, "rules")
    assert second.suite.content == first.suite.content
    assert "partial credit" not in client_of(student).get(assignment.get_absolute_url()).text
    assignment.questions.update(version=second)
    assert "partial credit" in client_of(student).get(assignment.get_absolute_url()).text


@pytest.mark.parametrize(
    "text",
    [
        'title = "T"  # cases',
        'title = "T"\ncredit = "c\\u0061ses"',
        'title = "T"\n[limits]\ntime = 2\n',
        "title = 'Two cases'\r\ncases = 40\r\n'credit' = '''cases''' # not rules\r\n",
        'title = """\ncredit = "cases"\n"""\n[limits]\ntime = 1',
    ],
)
def test_a_change_of_credit_changes_nothing_else_in_the_settings(course, text):
    before = with_settings(course, text)
    after = exercise_of(change_credit(before, "rules", None)).texts["exercise.toml"]
    assert tomllib.loads(after) == tomllib.loads(text) | {"credit": "rules"}
    assert after.count("#") == text.count("#")


def test_an_unknown_credit_is_refused(course):
    version = with_settings(course, SETTINGS)
    with pytest.raises(Refused):
        change_credit(version, "generous", None)
    assert version.question.versions.count() == 1
