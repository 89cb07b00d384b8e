import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from submissions.models import Course, Role
from submissions.services.grades.standings import standing_of
from submissions.services.marking import rubric
from tests.support.homework import pdf_of
from tests.support.site import MARKED_FILES, make_member, make_question, post
from tests.support.web.browser import log_in, open_page, running_browser

pytestmark = pytest.mark.needs("chromium")


def test_two_answers_are_marked_by_keyboard(live_server, transactional_db):
    course = Course.objects.create(title="Compilers")
    marker, question = make_member(course, "marker", Role.ASSISTANT), make_question(course, MARKED_FILES, points=3)
    marker.user.set_password("invented")
    marker.user.save()
    typed, scanned = make_member(course, "typed"), make_member(course, "scanned")
    post(typed, question, text="It is L-attributed.\nSo it is S-attributed.")
    post(scanned, question, {"scan.pdf": pdf_of(list("ABCDE"))})
    rubric.add_item(question, "No reason", 1, marker.user)
    address, problems = reverse("marking", args=[question]), []

    with running_browser() as browser:
        page = open_page(browser, live_server.url, problems)
        log_in(page, "marker", "invented")
        page.goto(address)
        page.get_by_role("button", name="Next unmarked").press("Enter")
        total, keys = page.locator("#total"), page.keyboard
        expect(total).to_have_text("3")
        keys.press("1")
        expect(total).to_have_text("2")
        keys.type("aThe converse, 1n")
        keys.press("Tab")
        keys.type("0.5\n")
        expect(page.get_by_role("checkbox", name="The converse, 1n")).to_be_checked()
        expect(total).to_have_text("1.5")
        page.get_by_role("radio", name="Comment on line 2").press("Enter")
        keys.type("It does not follow.")
        keys.press("Control+Enter")
        expect(page.locator(".line + .line-comment")).to_contain_text("It does not follow.")
        assert [each["id"] for each in Axe().run(page).response["violations"]] == []
        keys.press("n")

        expect(page.locator("#progress")).to_have_text("1 of 2 marked")
        last = page.locator("#work figure").last
        last.scroll_into_view_if_needed()
        expect(last.locator("img")).to_have_js_property("naturalWidth", 1200)
        keys.type("s1")
        keys.press("Control+Enter")
        expect(page.locator("#progress")).to_have_text("2 of 2 marked")
    assert problems == []
    assert [question.points_for(standing_of(question, each).score) for each in (typed, scanned)] == [1.5, 1]
