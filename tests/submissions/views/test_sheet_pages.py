"""Each question of a sheet has its own address, attempts and staff pages."""

import csv

import pytest
from django.urls import reverse

from submissions.services.authoring.sheets import extend
from tests.support.site import ADDS_INSTEAD, MARKED_FILES, RIGHT, client_of, exercise_files, make_sheet, post


@pytest.fixture
def sheet(course):
    return make_sheet(course, {"1": exercise_files(), "2(a)": exercise_files(ADDS_INSTEAD)}, attempt_limit=3)


def test_the_sheet_lists_its_questions_with_the_points_earned(sheet, student):
    first, second = sheet.questions.all()
    post(student, second, text=ADDS_INSTEAD)
    page = client_of(student).get(sheet.get_absolute_url())
    assert [standing.score for _, _, standing in page.context["rows"]] == [None, 100]
    assert "<b>10</b> / 20" in page.text
    assert "1 of 2 answered" in client_of(student).get(sheet.course.get_absolute_url()).text
    assert all(f'href="{each.get_absolute_url()}"' in page.text for each in (first, second))


def test_an_answer_sent_to_the_sheet_goes_to_its_first_question(sheet, student):
    post(student, sheet, text=RIGHT)
    assert [each.submissions.count() for each in sheet.questions.all()] == [1, 0]


@pytest.mark.parametrize("tab", ["dashboard", "submissions", "similar", "exercise", "regrades"])
def test_going_to_another_question_keeps_the_tab(sheet, instructor, tab):
    first, second = (reverse(tab, args=[each]) for each in sheet.questions.all())
    for address in (first, reverse(tab, args=[sheet.pk])):
        page = client_of(instructor).get(address).text
        assert f'href="{first}" aria-current="page"' in page
        assert f'href="{second}">2(a)<' in page


def test_a_question_is_not_found_under_another_assignment(sheet, assignment, student):
    address = f"/assignments/{assignment.pk}/questions/{sheet.questions.last().pk}/"
    assert client_of(student).get(address).status_code == 404


@pytest.mark.parametrize(
    ("form", "query", "ending"),
    [
        ("csv", "", [["Total", "Sums: days late", "Sums #2: days late"], ["10", "0", ""]]),
        ("csv", "?questions", [["Sums #2: days late", "Sums: 1", "Sums: 2(a)"], ["", "", "10"]]),
        ("moodle", "", [["Full name", "Sums", "Sums #2"], ["student", "10", ""]]),
        ("canvas", "?questions", [["Sums: 1", "Sums: 2(a)", "Sums"], ["10", "10", "100"], ["", "10", ""]]),
    ],
)
def test_an_export_has_a_column_for_the_sheet_or_for_each_question(
    sheet, assignment, student, assistant, form, query, ending
):
    post(student, sheet.questions.last(), text=ADDS_INSTEAD)
    exported = client_of(assistant).get(reverse("export-grades", args=[sheet.course_id, form]) + query)
    assert [row[-3:] for row in csv.reader(exported.content.decode("utf-8-sig").splitlines())] == ending


def test_the_gradebook_says_that_a_sum_is_not_final(course, student, assistant):
    sheet = make_sheet(course, {"1": exercise_files(), "2": MARKED_FILES})
    told = []
    for question in sheet.questions.all():
        post(student, question, text=RIGHT)
        told.append("1 grade still waits" in client_of(assistant).get(reverse("gradebook", args=[course.pk])).text)
    assert told == [False, True]


def test_a_new_question_takes_the_next_number(course):
    sheet = make_sheet(course, {"1(a)": exercise_files(), "1(b)": exercise_files()})
    assert extend(sheet, exercise_files(), None).label == "2"
