import pytest
from playwright.sync_api import expect

from grader.exercise.model import exercise_files
from tests.support.site import ADDS_INSTEAD
from tests.support.web.browser import type_in_editor

pytestmark = pytest.mark.needs("chromium")


@pytest.mark.long
@pytest.mark.needs("sandbox", "c")
def test_a_wrong_scheme_and_then_a_right_c_program(visit):
    page = visit("student")
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Sums from left to right").click()
    type_in_editor(page, ADDS_INSTEAD)
    page.get_by_role("button", name="Submit", exact=True).click()
    expect(page.locator("#summary")).to_contain_text("Wrong answer")
    text, expected, actual = page.locator("#counterexample tbody td").all_inner_texts()
    left, right = map(int, text.split("-"))
    assert (int(expected), int(actual)) == (left - right, left + right)
    expect(page.locator(".scoring")).to_be_visible()
    expect(page.locator("#repair")).to_have_count(0)
    page.locator("#blames").get_by_role("link", name="Line 2").click()
    expect(page.locator(".line:target")).to_contain_text("E1 - num")

    page.get_by_role("link", name="Edit and submit again").click()
    files = exercise_files("left-to-right-sums")
    program = next(files[path] for path in files if path.startswith("solutions/accepted/") and path.endswith(".c"))
    page.get_by_label("Or upload files").set_input_files(
        {"name": "sums.c", "mimeType": "text/plain", "buffer": program}
    )
    loads = []
    page.on("load", loads.append)
    page.get_by_role("button", name="Submit", exact=True).click()
    expect(page.locator("#summary")).to_contain_text("Accepted")
    expect(page.locator(".big-score")).to_have_text("100 / 100")
    assert len(loads) <= 1


@pytest.mark.long
def test_far_too_large_an_upload_shows_the_sites_page_and_not_the_browsers(visit, tmp_path):
    (large := tmp_path / "project.zip").write_bytes(bytes(80 * 2**20))
    page = visit("student")
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Sums from left to right").click()
    page.get_by_label("Or upload files").set_input_files(large)
    page.get_by_role("button", name="Submit", exact=True).click()
    expect(page.get_by_role("main")).to_contain_text("This page takes at most 10 MB")


@pytest.mark.long
def test_on_a_phone_a_double_tap_sends_what_was_typed_once(visit):
    page = visit("student", viewport={"width": 390, "height": 760}, is_mobile=True, has_touch=True)
    page.get_by_role("link", name="sample course").click()
    page.get_by_role("link", name="Counting").click()
    page.locator("#id_text").fill("S -> a { print(1) }")
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request))
    page.get_by_role("button", name="Submit", exact=True).evaluate("button => { button.click(); button.click(); }")
    expect(page.locator("#summary")).to_be_visible()
    expect(page.locator(".listing")).to_contain_text("S -> a { print(1) }")
    assert len(sent) == 1
    assert page.evaluate("document.documentElement.scrollWidth") == 390
