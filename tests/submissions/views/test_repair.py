"""What the pages say of a wrong scheme's repair, and to whom."""

import html
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from grader.report.stored import load_report
from submissions.models import Assignment, FeedbackLevel, Grading
from submissions.presentation.figures import score
from submissions.services.authoring.assignments import change_settings
from submissions.services.authoring.credit import change_credit
from submissions.services.errors import Refused
from submissions.services.regrades import regrading
from tests.support.routes import everything_fetched
from tests.support.site import RIGHT, client_of, hand_in, make_assignment, make_member, question_of, run_jobs

OWN = RIGHT.replace("E", "Sum")  # so that the repaired rule is in no reference, guide or sample
REPAIRED_RULE = "Sum1.val - num.val"
SLIP = OWN.replace(REPAIRED_RULE, "Sum1.val + num.val")
UNCLOSED = OWN.replace(f"{REPAIRED_RULE} }}", REPAIRED_RULE)
HOUR = timedelta(hours=1)


def by_rules(course):
    assignment = make_assignment(course, published=False)
    change_credit(question_of(assignment).version, "rules", None).jobs.all().delete()
    set_policy(published=True)
    return Assignment.objects.get()


def set_policy(**policy):
    """A timedelta is a time from now."""
    now = timezone.now()
    Assignment.objects.update(
        **{name: now + value if isinstance(value, timedelta) else value for name, value in policy.items()}
    )


def release_repairs(**policy):
    set_policy(**{"feedback_after": "repair", "releases_at": -HOUR, "closes_at": -HOUR} | policy)


def page_of(submission, reader=None):
    return client_of(reader or submission.member).get(submission.get_absolute_url()).text


def words(page):
    """Without the tags, which a diff puts in the middle of a rule."""
    return html.unescape(strip_tags(page))


@pytest.fixture
def slip(course, student):
    submission = hand_in(student, by_rules(course), SLIP)
    assert REPAIRED_RULE in load_report(submission.grading.report).staff.repair.scheme
    return submission


@pytest.mark.parametrize(
    "level",
    [pytest.param(each, marks=() if each == "diagnosis" else pytest.mark.long) for each in FeedbackLevel.values],
)
def test_no_route_gives_a_student_the_repair_before_the_release(slip, level):
    release_repairs(feedback_before=level, releases_at=HOUR)
    assert REPAIRED_RULE not in words(everything_fetched(slip))


def test_after_the_release_the_repair_waits_for_the_instructors_choice(slip):
    set_policy(releases_at=-HOUR, closes_at=-HOUR)
    fetched = words(everything_fetched(slip))
    assert "What needs to change" in fetched
    assert REPAIRED_RULE not in fetched
    release_repairs()
    assert REPAIRED_RULE in words(page_of(slip))
    assert "Only staff see this" not in page_of(slip)


def test_the_repair_waits_for_the_release_and_for_the_closing_time(slip):
    for held_back in ({"releases_at": HOUR}, {"releases_at": None}, {"closes_at": HOUR}, {"closes_at": None}):
        release_repairs(feedback_before="repair", **held_back)
        assert REPAIRED_RULE not in words(page_of(slip)), held_back


def test_an_extension_holds_back_the_repair_and_the_instructor_is_warned(slip, classmate, instructor):
    assignment = slip.question.assignment
    others = hand_in(classmate, assignment, SLIP)
    release_repairs()
    assignment.extensions.create(member=slip.member, due_at=timezone.now() + HOUR)
    assignment.extensions.create(member=classmate, extra_attempts=1)
    assert [REPAIRED_RULE in words(page_of(each)) for each in (slip, others)] == [False, True]

    def warned_of():
        page = client_of(instructor).get(assignment.get_absolute_url() + "settings/")
        return [each.member for each in page.context["exposed"]]

    assert warned_of() == [slip.member]
    set_policy(releases_at=2 * HOUR)
    assert warned_of() == []


@pytest.mark.parametrize("field", ["feedback_before", "feedback_after"])
def test_the_repair_cannot_be_chosen_for_students_who_could_hand_it_in(assignment, instructor, field):
    with pytest.raises(Refused) as refused:
        change_settings(assignment, {field: "repair"}, {}, instructor.user)
    assert refused.value.field == field
    change_settings(assignment, {"feedback_after": "repair", "closes_at": timezone.now()}, {}, instructor.user)
    with pytest.raises(Refused):
        change_settings(assignment, {"closes_at": None}, {}, instructor.user)


def test_staff_see_the_changed_word(slip, assistant):
    page = page_of(slip, assistant)
    assert "Sum1.val <del>+</del> num.val" in page
    assert "Sum1.val <ins>-</ins> num.val" in page
    assert "Only staff see this" in page


def test_the_scores_sentence_comes_with_the_score_and_the_blame_with_the_diagnosis(slip):
    report = load_report(slip.grading.report)
    (blame,) = report.diagnosis.blames
    sentences = [each.render("en").replace("`", "") for each in (report.scoring, blame.need)]
    for level, shown in {"verdict": 0, "score": 1, "counterexample": 1, "diagnosis": 2}.items():
        set_policy(feedback_before=level)
        page = page_of(slip)
        assert [each for each in sentences if each in words(page)] == sentences[:shown]
        assert page.count('href="#line-2"') == page.count(' blamed" id="line-') == (level == "diagnosis")


def test_a_scheme_that_cannot_be_run_has_its_score_everywhere(course, assignment, student, instructor):
    submission = hand_in(student, assignment, UNCLOSED)
    assert (submission.grading.verdict, submission.grading.score) == ("compile-error", 0)
    version = change_credit(question_of(assignment).version, "rules", None)
    version.jobs.all().delete()
    regrade = regrading.start(version, regrading.RegradeScope(), "Credit for near misses.", None)
    run_jobs()
    staff = client_of(instructor)
    assert "1 up" in words(staff.get(regrade.get_absolute_url()).text)
    regrading.apply(regrade, None)

    submission.refresh_from_db()
    assert submission.grading.verdict == "compile-error"
    assert submission.grading.score >= 60
    figure = score(submission.grading.score)
    assert f"<b>{figure}</b> / 100" in page_of(submission)
    assert "What needs to change" in page_of(submission)
    assert f">{figure} / 100<" in client_of(student).get(course.get_absolute_url()).text
    assert staff.get(assignment.get_absolute_url() + "dashboard/").context["board"].scores == [submission.grading.score]
    assert f",{figure}" in staff.get(course.get_absolute_url() + "gradebook/export/csv/").text


def test_the_dashboard_groups_by_repair_and_else_by_how_they_fail(slip, course, assistant):
    assignment = slip.question.assignment
    alike, older, oldest = (hand_in(make_member(course, name), assignment, SLIP) for name in "abc")
    Grading.objects.filter(submission=alike).update(signature="fails on other inputs")
    Grading.objects.filter(submission__in=[older, oldest]).update(repair_signature="")
    hand_in(alike.member, assignment, SLIP.replace("Sum", "Total"))

    staff = client_of(assistant)
    page = staff.get(assignment.get_absolute_url() + "dashboard/")
    assert [(each.students, each.submissions) for each in page.context["board"].mistakes] == [(2, 3), (2, 2)]
    assert "Total1.val <ins>-</ins> num.val" in page.text
    assert "Total.val = num.val" not in page.text
    like = staff.get(assignment.get_absolute_url() + "submissions/", {"like": older.pk})
    assert list(like.context["page"]) == [oldest, older]
