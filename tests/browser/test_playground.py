import pytest
from playwright.sync_api import expect

from tests.support.site import RIGHT
from tests.support.web.browser import type_in_editor

pytestmark = pytest.mark.needs("chromium")


@pytest.mark.long
def test_stepping_through_an_lr_trace_by_mouse_and_keyboard(visit):
    page = visit("student")
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Playground").click()
    expect(page.locator("#run")).to_contain_text("P.deepest = 2")
    type_in_editor(page, RIGHT)
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Input", exact=True)).to_be_focused()
    page.get_by_label("Method").select_option("lr")
    page.get_by_label("Input", exact=True).fill("9-5")
    expect(page.locator("#run")).to_contain_text("E.val = 4")
    page.wait_for_selector("#playground:not(.htmx-request)")

    current = page.locator("#trace tr[aria-current]")
    expect(current).to_contain_text("shift")
    page.get_by_role("button", name="Forward").click()
    expect(current).to_contain_text("E -> num")
    expect(page.locator("#trace tbody tr:visible")).to_have_count(2)
    page.get_by_role("button", name="Last").click()
    expect(current).to_contain_text("accept")
    page.get_by_role("button", name="Back").focus()
    page.keyboard.press("Enter")
    expect(current).to_contain_text("E.val = E1.val - num.val")
