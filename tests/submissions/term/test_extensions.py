from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse

from submissions.models import Extension, Member, User
from submissions.services.courses.times import Times
from submissions.services.term.deadlines import set_section_times
from submissions.services.term.extensions import Grant, give_extensions
from tests.support.site import audited, client_of, make_assignment, make_member, question_of, scored

DAY = timedelta(days=1)
DUE = datetime(2026, 3, 7, 23, 59, tzinfo=ZoneInfo("America/New_York"))  # the clocks go forward that night


@pytest.fixture
def assignment(course):
    return make_assignment(course, due_at=DUE, closes_at=DUE + 3 * DAY, late_penalty=10, attempt_limit=2)


@pytest.fixture
def give(assignment, assistant):
    return lambda **fields: client_of(assistant).post(reverse("extensions", args=[assignment.pk]), fields, follow=True)


def test_chosen_students_a_list_and_a_section_at_once(course, assignment, instructor, student, classmate, give):
    make_member(course, "by-number", student_number="007")
    make_member(course, "By-Name")
    make_member(course, "by-section", section="Lab and Lecture")
    set_section_times(assignment, ["Lab"], Times(due_at=DUE + DAY), instructor.user)
    scored(student, question_of(assignment), 100, DUE + DAY)
    page = give(
        students=[student.pk], pasted="００７\r\nby-name, 007\n", sections=["Lab and Lecture"], days=2, reason="Storm."
    )
    assert "Extensions given: 4." in page.text and page.text.count("Storm.") == 4
    assert dict(Extension.objects.values_list("member__user__username", "due_at")) == {
        **dict.fromkeys(["student", "by-number", "By-Name"], DUE + 2 * DAY),
        "by-section": DUE + 3 * DAY,
    }
    entries = audited(course)[1:]
    assert len(entries) == 4
    assert (
        "Score 90 → 100 / 100. Gave an extension (due 2026-03-09 23:59, "
        "closes 2026-03-12 23:59, extra attempts 0). Storm." in entries
    )
    client_of(instructor).post(reverse("deadlines", args=[assignment.pk]), {"students": [student.pk, classmate.pk]})
    assert (Extension.objects.count(), audited(course)[5:]) == (3, ["Score 100 → 90 / 100. Removed the extension."])


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"pasted": "student nobody", "days": 1}, "in this course: nobody"),
        ({"pasted": "classmate", "days": 1}, "more than one student: classmate"),
        ({"pasted": "assistant", "days": 1}, "in this course: assistant"),
        ({"days": 1}, "at least one student"),
        ({"pasted": "student"}, "more time or more attempts"),
        ({"pasted": "student", "days": 1, "due_at": "2026-04-01T10:00"}, "either a number of days"),
        ({"pasted": "student", "due_at": "2026-04-01T10:00", "closes_at": "2026-03-31T10:00"}, "cannot close before"),
    ],
)
def test_a_faulty_request_gives_nobody_anything(course, student, classmate, give, fields, told):
    make_member(course, "other", student_number="classmate")
    assert told in give(**fields).text
    assert not Extension.objects.exists()


@pytest.mark.parametrize(
    ("fields", "days", "attempts", "told"),
    [
        ({"days": 1}, 5, 1, "had as much already"),
        ({"days": 1, "extra_attempts": 3}, 5, 3, "keep what was more"),
        ({"days": 9}, 9, 1, "keep what was more"),
        ({"days": 1, "may_shorten": "on"}, 1, 0, "less than before"),
    ],
)
def test_none_is_shortened_in_silence(assignment, student, give, fields, days, attempts, told):
    assignment.extensions.create(member=student, due_at=DUE + 5 * DAY, extra_attempts=1)
    assert told in give(students=[student.pk], **fields).text
    assert Extension.objects.values_list("due_at", "extra_attempts").get() == (DUE + days * DAY, attempts)


def test_a_thousand_take_few_queries(course, assignment, instructor, django_assert_max_num_queries):
    users = User.objects.bulk_create(User(username=f"invented-{number}") for number in range(1000))
    members = Member.objects.bulk_create(Member(course=course, user=user) for user in users)
    with django_assert_max_num_queries(50):
        give_extensions(assignment, [each.pk for each in members], Grant(days=1), instructor.user)
    assert Extension.objects.count() == course.audit_entries.count() == 1000
