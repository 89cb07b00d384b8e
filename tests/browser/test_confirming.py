import pytest
from playwright.sync_api import expect

from tests.support.homework import PAGES
from tests.support.stack import eventually
from tests.support.web.browser import printed

pytestmark = pytest.mark.needs("chromium")


@pytest.mark.long
def test_the_second_of_two_answers_is_picked_from_a_pdf_by_keyboard_and_without_scripts(visit):
    pdf = printed(visit(), PAGES)
    page = visit("student", java_script_enabled=False, viewport={"width": 390, "height": 760})
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Sums from left to right").click()
    page.get_by_label("Or upload files").set_input_files(
        {"name": "homework.pdf", "mimeType": "application/pdf", "buffer": pdf}
    )
    page.get_by_role("button", name="Submit", exact=True).click()
    answers = page.get_by_role("navigation", name="Answers found").get_by_role("link")
    expect(answers).to_have_count(2)
    for index, rule in enumerate(("E1.val + num.val", "E1.val - num.val")):
        answers.nth(index).press("Enter")
        picture = page.get_by_role("img", name=f"Page {index + 1} of 2")
        expect(picture).to_have_js_property("complete", True)
        assert picture.evaluate("image => image.naturalWidth") > 0
        assert rule in page.locator("#read-as").inner_text().splitlines()[1]
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.get_by_role("button", name="Confirm and submit").press("Enter")
    page.wait_for_url(lambda address: "/submissions/" in address)
    eventually(lambda: page.reload() and page.locator("#summary").count())
    expect(page.locator("#summary")).to_contain_text("Accepted")
    expect(page.get_by_role("link", name="homework.pdf")).to_be_visible()
