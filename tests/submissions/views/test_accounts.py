import re

import pytest

from submissions.models import Course, RateWindow, Role, User
from submissions.services.accounts.login import FAILURES_OF_AN_ACCOUNT
from submissions.services.courses import joining
from tests.support.site import client_of, hand_in, make_assignment

PASSWORD = "a horse of another colour"
SIGN_UP = {"name": "新同学", "username": "new", "student_number": "007", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture
def account(db):
    return User.objects.create_user("Sample", "sample@example.org", PASSWORD)


def logs_in(client, name, password=PASSWORD):
    client.logout()
    return client.post("/login/", {"username": name, "password": password}).status_code == 302


def set_password(client, link):
    page = client.get(link, follow=True)
    return (
        client.post(page.request["PATH_INFO"], {"new_password1": PASSWORD, "new_password2": PASSWORD}).status_code
        == 302
    )


def link_for(member, instructor):
    address = f"{member.course.get_absolute_url()}people/{member.pk}/"
    return client_of(instructor).post(address, {"action": "link"}).context.get("link")


@pytest.mark.parametrize("name", ["Sample", "sAMPLE", "Sample@example.org"])
def test_a_name_in_any_case_or_an_address_logs_in(client, account, name):
    assert logs_in(client, name)
    assert not logs_in(client, name, "wrong")


def test_guessing_is_throttled_by_account_until_the_window_ends(client, account):
    for number in range(FAILURES_OF_AN_ACCOUNT.times):
        logs_in(client, ["sample", "SAMPLE@example.org"][number % 2], "wrong")
    assert not logs_in(client, "Sample")
    RateWindow.objects.update(ends_at=account.date_joined)
    assert logs_in(client, "Sample")


def test_joining_by_code(client, course, instructor):
    people = course.get_absolute_url() + "people/"
    assert "No course is open" in client.get("/join/?code=-").text
    link = re.search(
        r"/join/\?code=\w+", client_of(instructor).post(people + "code/", {"action": "new"}, follow=True).text
    )[0]
    assert client.post(link.lower(), SIGN_UP).url == course.get_absolute_url()
    member = course.members.get(student_number="007")
    assert (str(member), member.role) == ("新同学", Role.STUDENT)

    client.logout()
    assert "already in this course" in client.post(link, SIGN_UP | {"username": "other"}).text
    assert not User.objects.filter(username="other").exists()
    course.members.filter(pk=member.pk).update(active=False)
    assert "You were removed" in client_of(member).post(link).text
    client_of(instructor).post(people + "code/", {"action": "close"})
    assert "No course is open" in client.get(link).text


def test_an_invitation_sets_a_password_once(client, student, instructor):
    link = link_for(student, instructor)
    assert set_password(client, link)
    assert logs_in(client, "student")
    assert not set_password(client, link)


def test_an_instructor_gets_no_link_into_another_course(student, instructor):
    elsewhere = Course.objects.create(title="Another").members.create(user=student.user)
    assert link_for(student, instructor)
    student.user.set_password(PASSWORD)
    student.user.save()
    assert link_for(student, instructor) is None

    student.user.set_unusable_password()
    student.user.save()
    elsewhere.role = Role.ASSISTANT
    elsewhere.save()
    assert link_for(student, instructor) is None


def test_a_student_with_no_password_can_get_one_by_mail_a_few_times(client, student, settings, mailoutbox):
    assert "sends no mail" in client.get("/password/reset/").text
    settings.EMAIL_HOST = "localhost"
    User.objects.update(email="student@example.org")
    for _ in range(5):
        client.post("/password/reset/", {"email": "Student@example.org"})
    assert len(mailoutbox) == 3
    assert set_password(client, re.search(r"/password/set/\S+", mailoutbox[0].body)[0])


def test_an_unclaimed_account_with_work_elsewhere_gets_no_link(student, instructor):
    elsewhere = Course.objects.create(title="Another").members.create(user=student.user)
    hand_in(elsewhere, make_assignment(elsewhere.course), graded=False)
    assert link_for(student, instructor) is None


def test_a_link_dies_when_its_account_becomes_staff(client, student, instructor):
    link = link_for(student, instructor)
    Course.objects.create(title="Another").members.create(user=student.user, role=Role.ASSISTANT)
    assert not set_password(client, link)


def test_a_name_that_is_taken_while_signing_up(client, course, monkeypatch):
    monkeypatch.setattr(joining, "_count_joining", lambda course: User.objects.create_user(SIGN_UP["username"]))
    Course.objects.update(join_code="ABC")
    assert "That user name is taken" in client.post("/join/?code=ａｂｃ", SIGN_UP).text


def test_an_account_that_is_switched_off_is_logged_out_at_once(course, student):
    client = client_of(student)
    assert client.get(course.get_absolute_url()).status_code == 200
    User.objects.update(is_active=False)
    assert client.get(course.get_absolute_url()).status_code == 302
