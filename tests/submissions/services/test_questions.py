"""An assignment of two questions: sums for 30 points, and for 10 one whose reference adds where it should subtract."""

import io
import zipfile
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from grader.report.stored import load_message
from submissions.models import Assignment, ExerciseVersion, Question
from submissions.services.authoring import assignments
from submissions.services.authoring.questions import add_question, question_meant_by, set_points
from submissions.services.courses.access import Access
from submissions.services.dashboard.overview import dashboard, overview
from submissions.services.errors import Refused
from submissions.services.grades.gradebook import gradebook, graded_assignments
from submissions.services.grades.own_grades import own_grades
from submissions.services.grades.standings import standing_of
from submissions.services.lms import class_zip
from submissions.services.lms.exports import FORMATS, grades_file
from submissions.services.marking.extensions import set_extension
from submissions.services.marking.hand_marks import mark_by_hand
from submissions.services.marking.overrides import remove_override, set_override
from submissions.services.regrades import regrading
from submissions.services.regrades.regrading import RegradeScope
from submissions.services.submitting import drafts
from submissions.services.submitting.submit import Upload, store
from tests.support.site import (
    ADDS_INSTEAD,
    RIGHT,
    client_of,
    exercise_files,
    hand_in,
    make_assignment,
    make_version,
    prepared,
    run_jobs,
)


@pytest.fixture
def sheet(course, instructor):
    due = timezone.now() + timedelta(hours=1)
    sheet = make_assignment(course, points=30, attempt_limit=2, due_at=due, late_penalty=10)
    files = exercise_files(ADDS_INSTEAD)
    added = add_question(sheet, files, instructor.user, label="2(a)")
    prepared(added.version, files)
    set_points(added, Decimal(10), instructor.user)
    return sheet


@pytest.fixture
def first(sheet):
    return sheet.questions.get(position=1)


@pytest.fixture
def second(sheet):
    return sheet.questions.get(position=2)


def grade_of(member):
    ((cell,),) = (row.cells for row in gradebook(graded_assignments(member.course), [member]))
    return cell


def test_each_has_its_own_label_seed_and_versions(sheet, first, second):
    assert [(each.label, each.version.number) for each in sheet.questions.all()] == [("1", 1), ("2(a)", 1)]
    assert first.seed != second.seed
    assert make_version(second, RIGHT).number == 2
    assert (first.versions.count(), sheet.points, question_meant_by(sheet.pk)) == (1, 40, first)


def test_attempts_are_numbered_limited_and_graded_for_each_question(first, second, student):
    made = [hand_in(student, question) for question in (first, first, second)]
    assert [(each.number, each.grading.verdict) for each in made] == [
        (1, "accepted"),
        (2, "accepted"),
        (1, "wrong-answer"),
    ]
    with pytest.raises(Refused, match="all your attempts"):
        hand_in(student, first)
    assert hand_in(student, second).number == 2


def test_the_grade_is_the_sum_in_one_column(course, first, second, student, classmate):
    assert (grade_of(student).points, grade_of(student).score) == (None, None)
    hand_in(student, second, ADDS_INSTEAD)
    assert (grade_of(student).points, grade_of(student).score) == (10, 25)
    last = hand_in(student, first, at=timezone.now() + timedelta(hours=2))
    assert (grade_of(student).points, grade_of(student).days_late) == (37, 1)
    (own,) = own_grades(Access(student))
    assert (own.grade.score, own.last_attempt.submission_id) == (92.5, last.pk)
    table = grades_file(course, FORMATS["canvas"]).decode().splitlines()
    assert [line.split(",")[5:] for line in table] == [["Sums"], ["40"], ["37"], [""]]
    assert [each.handed_in for each in overview(course)["assignments"]] == [1]

    Question.objects.update(points=0)
    assert (grade_of(student).points, grade_of(student).score) == (0, 95)


def test_an_extension_holds_for_every_question(course, sheet, first, second, student, instructor):
    late = timezone.now() + timedelta(hours=2)
    hand_in(student, first, at=late)
    hand_in(student, second, ADDS_INSTEAD, at=late)
    terms = {"due_at": late, "closes_at": None, "extra_attempts": 1, "reason": "Ill."}
    set_extension(sheet, student, terms, instructor.user)
    assert [standing_of(each, student).attempts_left for each in (first, second)] == [2, 2]
    assert grade_of(student).points == 40
    assert str(load_message(course.audit_entries.latest("pk").what)).startswith("Score 36 → 40 / 40")


def test_marks_and_drafts_belong_to_one_question(course, sheet, first, second, student, instructor):
    set_override(second, student, 50, "Shown in class.", instructor.user)
    entry = course.audit_entries.latest("pk")
    assert (entry.assignment, entry.question, grade_of(student).points) == (sheet, second, 5)
    mark_by_hand(store(first, student, Upload({}, {"page.jpg": b"x"})), 10, instructor.user)
    assert [standing_of(each, student).score for each in (first, second)] == [10, 50]
    draft = drafts.create_draft(Access(student), second, {"work.md": RIGHT.encode()})
    assert [drafts.unconfirmed(each, student) for each in (first, second)] == [None, draft]


def test_a_regrade_touches_only_its_question(first, second, student):
    untouched, _ = hand_in(student, first), hand_in(student, second)
    before = grade_of(student).points
    regrade = regrading.start(make_version(second, RIGHT), RegradeScope(), "The reference was wrong.", None)
    hand_in(student, first)  # no latecomer to it
    beside = regrading.start(first.version, RegradeScope("verdict", verdict="compile-error"), "At the same time.", None)
    run_jobs()
    regrading.apply(regrade, None)
    assert {job.submission.question for job in regrade.jobs.all()} == {second}
    assert list(Question.objects.values_list("version__number", flat=True)) == [1, 2]
    assert (before < 40, grade_of(student).points, untouched.gradings.count()) == (True, 40, 1)
    regrading.apply(beside, None)
    regrading.undo(regrade, None)
    assert grade_of(student).points == before


def test_files_that_wait_for_a_student_stay_with_their_question(first, second, student, instructor):
    for question, text in ((first, RIGHT), (second, ADDS_INSTEAD)):
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as zipped:
            zipped.writestr("nobody.sdt", text)
        class_zip.import_zip(question, "class.zip", archive.getvalue(), timezone.now(), instructor.user)
    ((label, _names),) = class_zip.unmatched(first)
    class_zip.assign(first, label, student, instructor.user)
    assert list(first.submissions.get().graded_files().values()) == [RIGHT.encode()]
    assert (len(class_zip.unmatched(first)), len(class_zip.unmatched(second))) == (0, 1)


def test_a_dashboard_counts_one_question(first, second, student):
    hand_in(student, second)
    assert [(board.submitted, len(board.mistakes)) for board in map(dashboard, (first, second))] == [(0, 0), (1, 1)]


def test_publishing_waits_for_every_question(course, instructor):
    sheet = assignments.create_assignment(course, exercise_files(), None)
    run_jobs()
    add_question(sheet, exercise_files(), None)
    with pytest.raises(Refused, match="once its cases"):
        assignments.set_published(sheet, True, instructor.user)
    run_jobs()
    assignments.set_published(sheet, True, instructor.user)
    assert Assignment.objects.get().published


def test_work_on_any_question_keeps_it_from_being_deleted(sheet, second, student, instructor):
    set_override(second, student, 50, "Shown in class.", instructor.user)
    with pytest.raises(Refused, match="cannot be deleted"):
        assignments.delete(sheet, instructor.user)
    remove_override(second, student, instructor.user)
    regrading.start(second.version, RegradeScope(), "invented", None)
    assignments.delete(sheet, instructor.user)
    assert not ExerciseVersion.objects.exists()


def test_the_courses_pages_take_no_more_queries_for_more_questions(course, sheet, second, student, instructor):
    submission, home = hand_in(student, second), course.get_absolute_url()
    visits = [(client_of(student), page) for page in (home, submission.get_absolute_url())]
    visits += [(client_of(instructor), home + page) for page in ("", "gradebook/", f"gradebook/{student.pk}/")]

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert {client.get(page).status_code for client, page in visits} == {200}
        return len(captured)

    few = queries()
    add_question(sheet, exercise_files(), None)
    make_assignment(course)
    assert queries() == few
