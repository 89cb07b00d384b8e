import pytest
from django.urls import reverse

from submissions.models import Course, Member, Role
from submissions.services.courses import setup
from submissions.services.errors import RefusalCode, Refused
from tests.support.site import client_of


@pytest.mark.parametrize(("language", "heading"), [("en", "Not allowed"), ("zh-hans", 'lang="zh')])
def test_a_role_lost_after_the_guard_gives_a_page(course, instructor, monkeypatch, language, heading):
    set_joining = setup.set_joining

    def demoted_first(*arguments):
        Member.objects.update(role=Role.ASSISTANT)
        set_joining(*arguments)

    monkeypatch.setattr(setup, "set_joining", demoted_first)
    address = reverse("join-code", args=[course.pk])
    page = client_of(instructor).post(address, {"action": "new"}, headers={"Accept-Language": language})
    assert page.status_code == 403
    assert heading in page.text
    assert ("You may not do that." in page.text) == (language == "en")
    assert Course.objects.get().join_code == ""


@pytest.mark.parametrize(("code", "status"), [(RefusalCode.TOO_OFTEN, 429), (RefusalCode.CLOSED, 409)])
def test_another_refusal_has_its_own_status(course, instructor, monkeypatch, code, status):
    def refuse(*arguments):
        raise Refused(code, "An invented reason.")

    monkeypatch.setattr(setup, "set_joining", refuse)
    page = client_of(instructor).post(reverse("join-code", args=[course.pk]))
    assert page.status_code == status
    assert "An invented reason." in page.text
