import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from grader.exercise.library import library_sheet_names
from grader.exercise.sheet import load_sheet
from grader.files.archive import unpack
from submissions.models import Assignment, Question
from submissions.services.authoring.versions import exercise_of, revise, zipped
from tests.support.routes import everything_reachable
from tests.support.site import client_of, exercise_files, hand_in, make_assignment, make_sheet, run_jobs

MARKED = {"exercise.toml": b'title = "Explain why"\nask = "marked"\n', "statement.md": b"An unready statement."}


@pytest.fixture
def sheet(course):
    return make_sheet(course, {"1(a)": exercise_files(), "1(b)": exercise_files(), "2": MARKED})


def uploaded(files):
    return {"uploads": [SimpleUploadedFile("a.zip", zipped(files))]}


def arrange(client, sheet, **changes):
    """A change names a question by its place, as in `label_0`."""
    address = reverse("questions", args=[sheet.pk])
    form = client.get(address).context["form"]
    fields = {field.name: field.value() for field in form}
    for key, value in changes.items():
        name, _, place = key.rpartition("_")
        fields[f"{name}-{form.questions[int(place)].pk}" if name else key] = value
    return client.post(address, fields)


def terms(sheet):
    return list(sheet.questions.values_list("label", "points", "marker_points"))


def test_labels_points_and_order_are_set_and_logged(client, course, sheet):
    arrange(
        client, sheet, label_0="3", points_0="4.5", marker_points_0=2, marker_points_2=5, up=sheet.questions.last().pk
    )
    assert terms(sheet) == [("3", 4.5, 2), ("2", 10, 0), ("1(b)", 10, 0)]
    assert "the points for a marker from 0.00 to 2" in client.get(reverse("audit", args=[course.pk])).text


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"label_1": "1 A"}, "Another question has this label"),
        ({"label_1": " "}, "required"),
        ({"label_1": "a\tb"}, "plain characters"),
        ({"marker_points_0": 11}, "more points than"),
        ({"points_0": "NaN"}, "Enter a number"),
    ],
)
def test_a_faulty_arrangement_changes_nothing(client, sheet, changes, told):
    before = terms(sheet)
    assert told in arrange(client, sheet, points_2=1, **changes).text
    assert terms(sheet) == before


def test_a_question_that_has_become_marked_keeps_the_markers_points_of_its_earlier_work(client, sheet):
    sheet.questions.filter(label="2").update(marker_points=4)
    arrange(client, sheet, label_0="0")
    assert terms(sheet)[2] == ("2", 10, 4)
    arrange(client, sheet, marker_points_2=0)
    assert terms(sheet)[2] == ("2", 10, 0)


def test_a_script_from_before_grace_days_leaves_an_exams_limit_on_them(client, course):
    exam = make_assignment(course, most_grace_days=0)
    fields = {"title": "Exam", "points": 1, "late_penalty": 10, "counting": "best"}
    fields |= dict.fromkeys(("feedback_before", "feedback_after"), "score")
    for sent, limit in (({}, 0), ({"most_grace_days": ""}, None)):
        client.post(reverse("assignment-settings", args=[exam.pk]), fields | sent)
        assert Assignment.objects.values_list("title", "most_grace_days").get() == ("Exam", limit)


def test_a_waiting_question_takes_no_extension_since_it_would_be_lost(client, assignment, student):
    client.post(reverse("new-question", args=[assignment.pk]), uploaded(MARKED))
    address = reverse("standing", args=[Question.objects.latest("pk"), student.pk])
    refused = client.post(address, {"action": "extend", "extension-extra_attempts": 1})
    assert not student.extensions.exists()
    assert "waits to join another assignment" in refused.text


def test_settings_has_points_only_for_a_lone_question(client, sheet, assignment):
    fields = {"title": "T", "points": 1, "late_penalty": 0, "counting": "best"}
    fields |= dict.fromkeys(("feedback_before", "feedback_after"), "score")
    assert client.post(reverse("assignment-settings", args=[sheet.pk]), fields).status_code == 302
    assert sheet.points == 30
    assignment.questions.update(marker_points=2)
    assert "more points than" in client.post(reverse("assignment-settings", args=[assignment.pk]), fields).text


def test_only_a_question_without_work_is_removed_and_never_the_last(client, sheet, assignment, student):
    hand_in(student, sheet.questions.get(label="1(b)"))
    revise(sheet.questions.first(), exercise_files() | {"statement.md": b"Reworded."}, "", None)
    for question in Question.objects.all():
        client.post(reverse("remove-question", args=[question]))
    assert list(sheet.questions.values_list("label", "position")) == [("1(b)", 1)]
    assert assignment.questions.count() == 1


def test_a_question_joins_an_unpublished_sheet_at_once(client, sheet):
    Assignment.objects.update(published=False)
    client.post(reverse("new-question", args=[sheet.pk]), {"library": "counting-as"})
    client.post(reverse("write-question", args=[sheet.pk]), {"title": "Why", "ask": "marked"})
    assert terms(sheet)[3:] == [("3", 10, 0), ("4", 10, 0)]
    arrange(client, sheet, points_4=3, action="publish")
    assert (Assignment.objects.get().published, sheet.points) == (False, 43)


def test_students_meet_a_further_question_only_once_it_is_checked_and_published(client, course, assignment, student):
    for _ in range(2):
        client.post(reverse("new-question", args=[assignment.pk]), uploaded(MARKED))
    _, added, unwanted = Question.objects.order_by("pk")
    client.post(reverse("remove-question", args=[unwanted]))
    arrange(client, assignment, label_1="B")
    publish = reverse("publish", args=[added])
    assert "once its cases have been made" in client.post(publish, {"action": "publish"}, follow=True).text
    run_jobs()
    assert "An unready" not in everything_reachable(client_of(student))
    assert client_of(student).get(added.get_absolute_url()).status_code == 404
    assert assignment.points == 100

    arrange(client, assignment, points_1=7, admit=added.pk)
    assert "An unready" in everything_reachable(client_of(student))
    assert terms(assignment) == [("1", 100, 0), ("B", 7, 0)]
    assert list(Assignment.objects.all()) == [assignment]
    assert "Added question B, of 7 points" in client.get(reverse("audit", args=[course.pk])).text


def test_an_export_is_read_back_the_same(client, course, sheet):
    arrange(client, sheet, points_0="0.25", marker_points_1=3, down=sheet.questions.first().pk)
    files = unpack("a.zip", client.get(reverse("export-sheet", args=[sheet.pk])).content)
    assert [each.label for each in load_sheet(files).questions] == ["1(b)", "1(a)", "2"]
    assert "a whole sheet" in client.post(reverse("new-question", args=[sheet.pk]), uploaded(files)).text
    client.post(reverse("new-assignment", args=[course.pk]), uploaded(files))
    copy = Assignment.objects.last()
    assert (copy.title, copy.published, terms(copy)) == (sheet.title, False, terms(sheet))
    for one, other in zip(sheet.questions.all(), copy.questions.all(), strict=True):
        assert exercise_of(one.version) == exercise_of(other.version)
        assert one.seed != other.seed


def test_a_faulty_sheet_makes_nothing(client, course):
    files = {"sheet.toml": b'title = "T"\n[[question]]\nlabel = "1"\nexercise = "gone"\npoints = 1\n'}
    assert "sheet.toml:4" in client.post(reverse("new-assignment", args=[course.pk]), uploaded(files)).text
    assert not Assignment.objects.exists()


@pytest.mark.parametrize("name", library_sheet_names())
def test_a_library_sheet_is_previewed_and_taken(client, course, name):
    page = client.get(reverse("library-sheet", args=[course.pk, name])).text
    client.post(reverse("new-assignment", args=[course.pk]), {"sheet": name})
    labels = Question.objects.values_list("label", flat=True)
    assert len(labels) > 1
    assert all(f"<h2>{label} · " in page for label in labels)
