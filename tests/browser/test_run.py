import pytest
from playwright.sync_api import expect

from tests.support.site import ADDS_INSTEAD
from tests.support.web.browser import type_in_editor

pytestmark = pytest.mark.needs("chromium", "sandbox", "python")


@pytest.mark.long
def test_running_typed_work_and_then_a_file_keeps_both(visit):
    page = visit("student", viewport={"width": 390, "height": 760})
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Sums from left to right").click()
    type_in_editor(page, ADDS_INSTEAD)
    page.get_by_role("button", name="Run on the examples").press("Enter")
    expect(page.locator("#run")).to_contain_text("Wrong answer")
    expect(page.locator("#id_text")).to_have_value(ADDS_INSTEAD)

    program = b"import sys\nprint('Sum?')\nprint(eval(sys.stdin.read().replace('\\n', ' ')))\n"
    page.get_by_label("Or upload files").set_input_files({"name": "a.py", "mimeType": "text/plain", "buffer": program})
    page.get_by_text("Try an input of your own").press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("40 +\n  2")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#run pre mark")).to_have_text("42")
    expect(page.locator("#run .lines > span")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.get_by_label("Or upload files").input_value().endswith("a.py")
