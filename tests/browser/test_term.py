import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.long, pytest.mark.needs("chromium")]


def test_a_course_from_its_sections_to_its_deletion(visit):
    page = visit("instructor")
    page.goto("/courses/new/")
    page.get_by_label("Title").fill("A short term")
    page.get_by_role("button", name="Save").click()
    course = page.url

    page.goto(course + "people/new/")
    page.get_by_label("User name or e-mail address").fill("invented-student")
    page.get_by_label("Section", exact=True).fill("Lab 1")
    page.get_by_label("Section", exact=True).press("Enter")
    expect(page.get_by_role("heading", name="invented-student")).to_be_visible()
    expect(page.get_by_label("Lab 1")).to_be_hidden()
    page.get_by_label("Role").select_option("assistant")
    expect(page.get_by_label("Lab 1")).to_be_visible()
    expect(page.get_by_label("Section", exact=True)).to_be_hidden()

    page.goto(course + "settings/")
    page.get_by_role("button", name="Archive the course").click()
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    page.get_by_role("link", name="Delete the course").click()
    page.get_by_label("Type the course's title").fill("A short term")
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_role("status")).to_have_text("The course is deleted.")
    expect(page.get_by_text("A short term")).to_have_count(0)
