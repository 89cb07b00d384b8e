"""A failure that is no case of the suite, on every page that shows failures."""

from django.urls import reverse

from submissions.services.regrades import regrading
from submissions.services.regrades.preview import flips, preview
from submissions.services.regrades.regrading import RegradeScope
from tests.support.site import RIGHT, client_of, exercise_files, hand_in, make_question, make_version, run_jobs

RARE = RIGHT.replace("{ E.val = num.val }", "{ E.val = num.val == 4242 ? 0 : num.val }")


def test_it_is_shown_to_the_student_in_the_cases_on_the_dashboard_and_in_a_regrade(course, student, instructor):
    question = make_question(course)
    submission = hand_in(student, question, RARE)
    own = client_of(student).get(submission.get_absolute_url()).content.decode()
    assert "60 of 61 cases passed" in own and "drawn from your own work" in own

    staff = client_of(instructor)
    cases = staff.get(reverse("submission-cases", args=[submission.pk])).content.decode()
    assert cases.count(">Failed<") == 1 and "4242" in cases and "drawn from the submission itself" in cases
    assert "4242" in staff.get(reverse("dashboard", args=[question.assignment.pk])).content.decode()

    regrade = regrading.start(make_version(question, RARE), RegradeScope(), "It was meant so.", None)
    run_jobs()
    (flipped,) = flips(regrade, preview(regrade, never_lower=False).moves)
    assert (flipped.now_pass, flipped.now_fail) == (["4242"], [])


def test_the_question_states_each_requirement_for_whom_it_binds(course, student):
    files = exercise_files()
    files["exercise.toml"] += b'require = ["recursive-descent"]\n'
    page = client_of(student).get(make_question(course, files).assignment.get_absolute_url()).content.decode()
    assert "A program must parse by recursive descent" in page and "A scheme must also" not in page
