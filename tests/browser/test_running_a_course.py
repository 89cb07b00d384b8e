"""From a new course to an export, with nothing but the browser. Everyone here is invented."""

import csv
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.browser import log_in, type_in_editor
from tests.support.site import ADDS_INSTEAD, RIGHT
from tests.support.stack import MANAGE, environment, running_stack

pytestmark = pytest.mark.needs("chromium")


@pytest.fixture
def stack(tmp_path):
    """An empty site, where the new exercise does not wait for the sample course's to be checked."""
    with running_stack(tmp_path, "serve") as stack:
        yield stack


@pytest.fixture
def password(stack, tmp_path):
    variables = environment(ATTRIGRADE_DATA=str(tmp_path / "data"))
    return subprocess.check_output([*MANAGE, "add_instructor", "teacher"], env=variables, text=True).split()[-1]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def download(page, act):
    with page.expect_download() as started:
        act()
    return list(csv.reader(started.value.path().read_text("utf-8-sig").splitlines()))[1:]


def exported_points(page):
    follow(page, "Gradebook")
    return {row[0]: float(row[5]) for row in download(page, lambda: press(page, "CSV"))}


def accept_invitation_and_submit(page, link, text):
    page.goto(link)
    for field in ("new_password1", "new_password2"):
        page.fill(f"[name={field}]", "a long invented password")
    press(page, "Save")
    page.get_by_role("link", name="编译原理").click()
    follow(page, "Sums")
    type_in_editor(page, text)
    press(page, "Submit")
    expect(page.locator("#summary")).to_be_visible()


@pytest.mark.long
def test_a_corrected_reference_is_previewed_applied_and_undone(visit, password):
    page = visit(timezone_id="Asia/Shanghai")
    log_in(page, "teacher", password)
    follow(page, "New course")
    page.get_by_label("Title").fill("编译原理")
    expect(page.get_by_label("Time zone")).to_have_value("Asia/Shanghai")
    press(page, "Save")

    follow(page, "People")
    follow(page, "Import a roster")
    roster = "选课名单\r\n学号,姓名\r\n001,张三\r\n002,李四\r\n".encode("gbk")
    page.set_input_files("[type=file]", {"name": "名单.csv", "mimeType": "text/csv", "buffer": roster})
    press(page, "Preview")
    press(page, "Import")
    links = {row[0]: row[-1] for row in download(page, lambda: press(page, "Download invitations"))}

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
