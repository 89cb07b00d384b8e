from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from submissions.presentation.figures import score
from submissions.services.regrades import regrading
from tests.support.site import ADDS_INSTEAD, RIGHT, client_of, hand_in, make_assignment, question_of, run_jobs

PARTS = ["Wrong answer", "cases passed", "An input that shows the mistake", "<svg"]


@pytest.mark.parametrize(
    ("level", "shown"), [("verdict", 1), ("score", 2), ("counterexample", 3), ("diagnosis", 4), ("", 1)]
)
@pytest.mark.needs("graphviz")
def test_each_level_shows_its_part_and_no_more(course, student, level, shown):
    submission = hand_in(student, make_assignment(course, feedback_before=level), ADDS_INSTEAD)
    page = client_of(student).get(submission.get_absolute_url()).text
    assert [part for part in PARTS if part in page] == PARTS[:shown]


def test_a_withheld_score_is_on_no_page_until_release(course, student):
    now = timezone.now()
    assignment = make_assignment(course, feedback_before="verdict", releases_at=now + timedelta(hours=1))
    submission = hand_in(student, assignment, ADDS_INSTEAD)
    figure, client = f"{score(submission.grading.score)} / 100", client_of(student)

    def pages_with_the_score():
        return sum(
            figure in strip_tags(client.get(each.get_absolute_url()).text) for each in (course, assignment, submission)
        )

    assert pages_with_the_score() == 0
    course.assignments.update(releases_at=now)
    assert pages_with_the_score() == 3


def test_the_page_waits_and_then_is_given_the_result(assignment, student, classmate):
    hand_in(classmate, assignment, graded=False)
    address = hand_in(student, assignment, graded=False).get_absolute_url() + "result/"
    client = client_of(student)
    assert "1 submission is ahead of yours" in client.get(address).text
    run_jobs()
    done = client.get(address)
    assert "Accepted" in done.text
    assert "hx-get" not in done.text


def test_a_diagnostic_stands_under_its_line_and_source_stays_text(assignment, student):
    text = "// <script>alert(1)</script>\n" + RIGHT.replace("E1.val -", "E1.vla -")
    page = client_of(student).get(hand_in(student, assignment, text).get_absolute_url()).text
    assert "<script>alert" not in page
    assert (
        page.index('aria-hidden="true">3<')
        < page.index('class="diagnostic error"')
        < page.index('aria-hidden="true">4<')
    )


def test_an_upload_is_saved_and_never_shown_as_a_page(assignment, student):
    submission = hand_in(student, assignment, "<h1>x</h1>", "答案.html")
    response = client_of(student).get(f"{submission.get_absolute_url()}files/{submission.files.get().pk}/")
    assert (response.content, response["Content-Type"]) == (b"<h1>x</h1>", "application/octet-stream")
    assert response["Content-Disposition"].startswith("attachment")


def test_a_student_is_told_of_a_regrade_and_why(assignment, student):
    submission = hand_in(student, assignment)
    regrade = regrading.start(question_of(assignment).version, regrading.RegradeScope(), "A case was unfair.", None)
    run_jobs()
    client = client_of(student)
    assert "A case was unfair." not in client.get(submission.get_absolute_url()).text
    regrading.apply(regrade, None)
    assert "A case was unfair." in client.get(submission.get_absolute_url()).text
    assert "Regraded" in client.get(assignment.course.get_absolute_url()).text


def test_work_that_has_waited_a_while_is_shown_with_its_place_in_the_queue(assignment, student):
    def page(age):
        submission = hand_in(student, assignment, graded=False, at=timezone.now() - age)
        return client_of(student).get(submission.get_absolute_url()).text

    fresh, older = page(timedelta(0)), page(timedelta(minutes=1))
    assert "In the queue" in fresh and "What was submitted" not in fresh
    assert "In the queue" in older and "What was submitted" in older
