"""From a new course to an export, with nothing but the browser. Everyone here is invented."""

import pytest
from playwright.sync_api import expect

from tests.support.site import ADDS_INSTEAD, RIGHT
from tests.support.web.browser import accept_invitation, download, follow, press, start_a_course, type_in_editor

pytestmark = pytest.mark.needs("chromium")


def exported_points(page):
    follow(page, "Gradebook")
    return {row[0]: float(row[5]) for row in download(page, lambda: press(page, "CSV"))}


def accept_invitation_and_submit(page, link, text):
    accept_invitation(page, link)
    follow(page, "Sums")
    type_in_editor(page, text)
    press(page, "Submit")
    expect(page.locator("#summary")).to_be_visible()


@pytest.mark.long
def test_a_corrected_reference_is_previewed_applied_and_undone(empty_site, visit):
    page = visit(timezone_id="Asia/Shanghai")
    links = start_a_course(page, empty_site)

    for name in ("Assignments", "New assignment", "Write it in the browser"):
        follow(page, name)
    type_in_editor(page, ADDS_INSTEAD)
    page.get_by_text("The settings file").click()
    type_in_editor(page, 'title = "Sums"\nresult = "val"\ncases = 60', editor=2)
    press(page, "Save and check")
    press(page, "Publish")

    right, mistaken = visit(), visit()
    accept_invitation_and_submit(right, links["张三"], RIGHT)
    accept_invitation_and_submit(mistaken, links["李四"], ADDS_INSTEAD)
    before = exported_points(page)
    assert before["张三"] < before["李四"] == 100

    for name in ("Assignments", "Sums", "Exercise", "Edit"):
        follow(page, name)
    type_in_editor(page, RIGHT)
    press(page, "Save and check")
    follow(page, "Regrade to put it in force")
    page.get_by_label("Reason").fill("The reference added where it should subtract.")
    press(page, "Start the regrade")
    expect(page.get_by_text("1 up, 1 down")).to_be_visible()
    regrade = page.url
    assert exported_points(page) == before

    page.goto(regrade)
    press(page, "Apply")
    after = exported_points(page)
    assert after["李四"] < after["张三"] == 100
    right.reload()
    expect(right.locator("#summary")).to_contain_text("Accepted")
    expect(right.get_by_text("The reference added where it should subtract.")).to_be_visible()

    page.goto(regrade)
    press(page, "Undo")
    assert exported_points(page) == before
