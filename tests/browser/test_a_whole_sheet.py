"""A sheet with every kind of question, from setting it to its export, in the browser alone. Everyone is invented."""

import pytest
from playwright.sync_api import expect

from tests.support.computed import answer_rightly
from tests.support.engine.library import exercise_named
from tests.support.site import ADDS_INSTEAD, RIGHT
from tests.support.web.accessibility import faults_of
from tests.support.web.browser import (
    accept_invitation,
    download,
    follow,
    press,
    printed,
    start_a_course,
    type_in_editor,
)

pytestmark = [pytest.mark.long, pytest.mark.needs("chromium")]

COMPUTED = {
    "3(a)": "annotate-array-widths",
    "3(b)": "graph-declarations",
    "3(c)": "classify-boxes",
    "4": "trace-temporaries",
}
POINTS = {"1": 5, "2": 3, "3(a)": 2, "3(b)": 2, "3(c)": 1, "4": 1}


def set_the_sheet(page):
    """The reference of its first question adds where it should subtract."""
    for name in ("Assignments", "New assignment", "Write it in the browser"):
        follow(page, name)
    type_in_editor(page, ADDS_INSTEAD)
    for field, text in {"title": "Sums", "result": "val", "examples": "9+5"}.items():
        page.fill(f"[name={field}]", text)
    press(page, "Save and check")
    for name in ("Questions", "Add a question", "Write it in the browser"):
        follow(page, name)
    page.get_by_label("What students do").select_option("marked")
    page.get_by_label("Title", exact=True).fill("Why it is S-attributed")
    page.get_by_label("The statement, in Markdown").fill(r"Why does $E \to E_1 + T$ need no inherited attribute?")
    press(page, "Save and check")
    for name in COMPUTED.values():
        follow(page, "Questions")
        follow(page, "Add a question")
        page.locator(f"button[value={name}]").click()
    follow(page, "Questions")
    for number, (label, points) in enumerate(POINTS.items()):
        page.locator("[name^=label-]").nth(number).fill(label)
        page.locator("[name^=points-]").nth(number).fill(str(points))
    expect(page.get_by_text("The check passed")).to_have_count(len(POINTS))
    press(page, "Publish")
    expect(page.get_by_text("14 points in all")).to_be_visible()


def answer_each_on_its_page(page):
    follow(page, "Sums")
    page.locator("#questions a").first.click()
    type_in_editor(page, RIGHT)
    for label in POINTS:
        if label != "1":
            follow(page, label)
        if label == "2":
            expect(page.locator("math")).to_be_visible()
            page.locator("#answer textarea").fill("Each value comes from the children.")
        elif label in COMPUTED:
            answer_rightly(page, exercise_named(COMPUTED[label]))
        page.locator("#answer button.primary").click()
        expect(page.locator("#summary")).to_be_visible()


def answer_by_one_pdf(page):
    pdf = printed(page.context.new_page(), [f"Question 1\n\n{RIGHT}", "Question 2\n\nBecause it is left-recursive."])
    follow(page, "Sums")
    page.set_input_files("#hand-in [type=file]", {"name": "hw5.pdf", "mimeType": "application/pdf", "buffer": pdf})
    press(page, "Upload and review")
    expect(page.locator(".part").nth(1)).to_contain_text("page 2")
    assert faults_of(page) == []
    press(page, "Confirm and submit")
    expect(page.locator("#questions")).to_contain_text("Waiting to be marked")


def mark_with_a_rubric(page):
    for name in ("Assignments", "Sums", "Marking", "2"):
        follow(page, name)
    page.locator(".item-fields input").first.fill("Gives the wrong reason")
    page.locator(".item-fields input").last.fill("2")
    press(page, "Save the rubric")
    press(page, "Next unmarked")
    expect(page.locator("#work")).to_contain_text("Each value comes from the children.")
    press(page, "Save and next")
    expect(page.locator("#work img").first).to_have_attribute("alt", "hw5.pdf, Page 2 of 2")
    page.keyboard.press("1")
    expect(page.locator("#total")).to_have_text("1")
    assert faults_of(page) == []
    press(page, "Save and next")
    expect(page.locator("#progress")).to_have_text("2 of 2 marked")


def regrade_the_first_question(page):
    for name in ("Exercise", "1", "Edit"):
        follow(page, name)
    type_in_editor(page, RIGHT)
    press(page, "Save and check")
    expect(page.get_by_role("link", name="Regrade to put it in force")).to_be_visible()
    follow(page, "Regrades")
    page.get_by_label("Reason").fill("The reference added where it should subtract.")
    press(page, "Start the regrade")
    expect(page.get_by_text("2 up, 0 down")).to_be_visible()
    press(page, "Apply")


def test_it_is_set_answered_marked_regraded_and_exported(empty_site, visit):
    teacher = visit(timezone_id="Asia/Shanghai")
    links = start_a_course(teacher, empty_site)
    set_the_sheet(teacher)
    for name, answer in {"张三": answer_each_on_its_page, "李四": answer_by_one_pdf}.items():
        student = visit()
        accept_invitation(student, links[name])
        answer(student)
    mark_with_a_rubric(teacher)
    regrade_the_first_question(teacher)

    follow(teacher, "Gradebook")
    teacher.get_by_label("List each question").check()
    exported = {row[0]: [row[5], *row[-len(POINTS) :]] for row in download(teacher, lambda: press(teacher, "CSV"))}
    assert exported == {"张三": ["14", "5", "3", "2", "2", "1", "1"], "李四": ["6", "5", "1", "", "", "", ""]}
    student.reload()
    expect(student.locator("#questions tfoot")).to_contain_text("6 / 14")
