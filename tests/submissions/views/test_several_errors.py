"""A form shows at once all that is wrong with it, whether its own field or a rule of the course says so."""

import pytest
from django.test import Client
from django.urls import reverse

from submissions.models import Course, User
from tests.support.site import client_of

SETTINGS = {
    "title": "Sums",
    "points": 10,
    "late_penalty": 0,
    "counting": "best",
    "feedback_before": "score",
    "feedback_after": "score",
}
JANUARY, FEBRUARY, MARCH = (f"2030-0{month}-01T00:00" for month in (1, 2, 3))
ACCOUNT = {"name": "New", "username": "new", "password1": "three invented words", "password2": "three invented words"}


@pytest.mark.parametrize(
    ("given", "at_fault"),
    [
        ({"opens_at": MARCH, "due_at": FEBRUARY, "closes_at": JANUARY}, {"due_at", "closes_at"}),
        ({"title": "", "due_at": FEBRUARY, "closes_at": JANUARY}, {"title", "closes_at"}),
        ({"due_at": "0030-01-01T00:00", "closes_at": "9030-01-01T00:00"}, {"due_at", "closes_at"}),
        ({"points": -1, "late_penalty": 101}, {"points", "late_penalty"}),
    ],
)
def test_an_assignments_settings(assignment, instructor, given, at_fault):
    page = client_of(instructor).post(reverse("assignment-settings", args=[assignment.pk]), SETTINGS | given)
    assert set(page.context["form"].errors) == at_fault


def test_an_extension(assignment, assistant, student):
    given = {"extension-due_at": FEBRUARY, "extension-closes_at": JANUARY, "extension-extra_attempts": -1}
    address = reverse("standing", args=[assignment.pk, student.pk])
    page = client_of(assistant).post(address, given | {"action": "extend"})
    assert set(page.context["extension_form"].errors) == {"closes_at", "extra_attempts"}


def test_a_regrade(question, instructor):
    given = {"version": question.version_id, "scope": "students"}
    page = client_of(instructor).post(reverse("regrades", args=[question.assignment_id]), given)
    assert set(page.context["form"].errors) == {"students", "reason"}


@pytest.mark.parametrize(
    ("given", "at_fault"),
    [
        ({"email": "TAKEN@example.org", "password2": "another"}, {"email", "password2"}),
        ({"email": "taken@example.org", "username": "TAKEN"}, {"email", "username"}),
        ({"username": "taken@example.org", "name": ""}, {"username", "name"}),
    ],
)
def test_signing_up(db, given, at_fault):
    Course.objects.create(title="Compilers", join_code="ABC")
    User.objects.create_user("taken", "taken@example.org")
    assert set(Client().post("/join/?code=ABC", ACCOUNT | given).context["form"].errors) == at_fault
