"""`make pictures`: follows the tutorial and the student's page on the real site, and photographs it for docs/images.

What is typed comes from the pages' own code blocks. Everyone here is invented.
"""

import gettext
import re
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from grader.report.model import Verdict
from tests.docs.pages import blocks
from tests.support.checkout import ROOT, run
from tests.support.stack import MANAGE, environment, running_stack
from tests.support.web.browser import log_in, open_page, printed, running_browser, type_in_editor

DOCS = ROOT / "docs"
WINDOW = {"width": 1100, "height": 800}
MARGIN = 12
PASSWORD = "a long invented password"
CLASS = {"Ada": "right", "Bo": "right", "Chen": "right", "Dara": "reference", "Eli": "off-by-one"}
ANOTHER_ANSWER = "E -> E1 + num { E.val = E1.val + num.val }\nE -> num { E.val = num.val }\n"
REASON = "My reference added the depths of the items. It now takes the largest."


class Reader:
    """Someone who follows one page of the docs in a browser, and so presses only what that page names in bold."""

    def __init__(self, page, doc, folder):
        self.page, self.folder, self.code = page, folder, blocks(doc)
        self.doc = " ".join(doc.read_text("utf-8").split())
        self.chinese = doc.name.endswith(".zh.md")
        catalog = gettext.translation("django", ROOT / "submissions/locale", ["zh_Hans"])
        verdicts = {verdict.label.render("en"): verdict.label.render("zh") for verdict in Verdict}
        self.word = (lambda text: verdicts.get(text) or catalog.gettext(text)) if self.chinese else str

    def press(self, *names):
        for name in map(self.word, names):
            assert f"**{name}**" in self.doc, f"the page of the docs does not name {name}"
            button, link = (self.page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
            button.or_(link).first.click()
            self.page.wait_for_load_state()

    def follow(self, title):
        self.page.get_by_role("main").get_by_role("link", name=title).click()

    def fill(self, **fields):
        for name, value in fields.items():
            self.page.fill(f"[name={name}]", value)

    def sign_up(self, name, username):
        self.fill(name=name, username=username, password1=PASSWORD, password2=PASSWORD)

    def sees(self, selector, text):
        expect(self.page.locator(selector).first).to_contain_text(self.word(text))

    def photograph(self, name, *selectors):
        """The smallest rectangle that holds all these parts of the page."""
        self.page.mouse.move(0, 0)
        for selector in selectors:
            self.page.locator(selector).first.wait_for()
        self.page.evaluate("scrollTo(0, 0)")
        boxes = [self.page.locator(selector).first.bounding_box() for selector in selectors]
        left, top = (max(min(box[side] for box in boxes) - MARGIN, 0) for side in "xy")
        right = max(box["x"] + box["width"] for box in boxes) + MARGIN
        bottom = max(box["y"] + box["height"] for box in boxes) + MARGIN
        self.page.screenshot(
            path=self.folder / f"{name}{'.zh' if self.chinese else ''}.png",
            clip={"x": left, "y": top, "width": right - left, "height": bottom - top},
            full_page=True,
            animations="disabled",
        )


def make_course(instructor):
    """Step 1 of the tutorial. Gives the link by which students join."""
    instructor.press("New course")
    instructor.fill(title="Compilers (invented course)")
    instructor.press("Save", "People", "Make a code")
    return instructor.page.locator("#join-link").inner_text()


def write_check_and_publish(instructor):
    instructor.press("Assignments", "New assignment", "Write it in the browser")
    code = instructor.code
    instructor.fill(
        title="Depth of a list", title_zh="表的深度", statement=code["statement"], statement_zh=code["statement-zh"]
    )
    type_in_editor(instructor.page, code["reference"])
    instructor.fill(result="depth", examples=code["examples"])
    instructor.sees("#preview", "(a,(a))")
    instructor.press("Save and check")
    instructor.sees("#verification", "The check passed")
    instructor.photograph("tutorial-check", "main .heading", "main .card:has(.listing)")

    instructor.page.get_by_role("navigation", name="Assignment").get_by_role("link", name="Settings").click()
    instructor.fill(due_at=f"{date.today() + timedelta(days=7)}T23:59")
    instructor.press("Save", "Exercise", "Publish")
    instructor.sees("[role=status]", "It is published.")


def hand_in(student, text):
    type_in_editor(student.page, text)
    student.press("Submit")
    expect(student.page.locator("#summary")).to_be_visible()


def read_dashboard_mend_and_regrade(instructor):
    instructor.press("Dashboard")
    instructor.sees(".mistake", "3 students")
    instructor.sees(".mistake .added ins", "+")
    instructor.photograph("tutorial-dashboard", "main .heading", "main .wide-first")
    instructor.press("See one")
    instructor.sees("#counterexample", "max(L1.depth, S.depth)")
    instructor.page.go_back()

    instructor.press("Exercise", "Edit")
    type_in_editor(instructor.page, instructor.code["right"])
    instructor.fill(note="Take the largest depth")
    instructor.press("Save and check")
    instructor.sees("#verification", "The check passed")
    instructor.sees(".heading h2", "Not in force")
    instructor.photograph("tutorial-version", ".heading:has(form)", "main .card:has(.listing)")

    instructor.press("Regrade to put it in force")
    instructor.fill(reason=REASON)
    instructor.press("Start the regrade")
    instructor.sees("main", "4 up")
    instructor.sees("tr:has-text('Dara')", "Now fail")
    instructor.photograph("tutorial-regrade", "main .card", "main .card:has(table)")
    instructor.press("Apply")
    instructor.sees("#state", "Applied")
    instructor.press("Gradebook")
    instructor.sees("tr:has-text('Ada')", "100")


def follow_the_students_page(student, code, name, username, title):
    student.page.goto("/")
    student.photograph("student-login", "main .card")
    student.press("Join with a code")
    student.fill(code=code)
    student.press("Continue")
    student.sign_up(name, username)
    student.press("Join the course")
    student.page.context.clear_cookies()
    student.page.goto("/")
    student.fill(username=username, password=PASSWORD)
    student.press("Log in")

    student.follow("invented course")
    student.follow(title)
    wrong = student.code["wrong"]
    type_in_editor(student.page, wrong)
    student.photograph("student-task", "main .heading", "main .columns")
    student.press("Submit")
    student.sees("#summary", "Wrong answer")
    expect(student.page.locator("#counterexample tbody td")).to_have_text(["(a)", "1", "0"])
    expect(student.page.locator("#blames")).to_contain_text("S.depth = L.depth")
    student.photograph("student-wrong", "#summary", "#counterexample")

    student.press("Edit and submit again")
    student.sees(".ace_editor", "max(L1.depth, S.depth)")
    hand_in(student, student.code["mended-line"] + wrong.split("\n", 1)[1])
    student.sees("#summary", "Accepted")
    student.photograph("student-accepted", "main .crumb", "main .columns")

    student.press("Edit and submit again")
    confirm_a_document(student, student.code["mended-line"] + wrong.split("\n", 1)[1])

    student.press("Edit and submit again")
    student.page.get_by_label(student.word("Language"), exact=True).select_option("python")
    hand_in(student, student.code["program"])
    student.sees("#summary", "Python")
    student.sees("#summary", "Accepted")


def confirm_a_document(student, scheme):
    title = "习题" if student.chinese else "Exercise"
    paper = student.page.context.new_page()
    pdf = printed(paper, [f"{title} 1\n\n{ANOTHER_ANSWER}", f"{title} 2\n\n{scheme}"], format="A5", landscape=True)
    paper.close()
    student.page.set_input_files("#id_uploads", {"name": "homework.pdf", "mimeType": "application/pdf", "buffer": pdf})
    student.press("Submit")
    student.sees(".candidates [aria-current]", "2")
    student.photograph("student-confirm", "main .crumb", "main .columns")
    student.press("Check again", "Confirm and submit")
    student.sees("#summary", "Accepted")


def hand_in_the_readmes_scheme(instructor, student):
    instructor.press("Assignments", "New assignment")
    instructor.page.get_by_role("button", name="Use: Sums from left to right").click()
    instructor.press("Publish")
    instructor.sees("[role=status]", "It is published.")
    student.page.goto("/")
    student.follow("invented course")
    student.follow("Sums from left to right")
    hand_in(student, re.search(r"(?s)<<'END'\n(.*?)END\n", blocks(ROOT / "README.md")["console"])[1])
    student.sees("#counterexample", "R1.in = T.val - R.in")
    student.photograph("result", "#summary", "#counterexample")


def make_pictures(folder):
    problems = []
    # An empty site, where the new exercise does not wait for the sample course's to be checked.
    with TemporaryDirectory() as scratch, running_stack(Path(scratch), "serve") as stack, running_browser() as browser:
        password = run(*MANAGE, "add_instructor", "instructor", f"--data={scratch}/data", env=environment()).split()[-1]

        def reader(doc, locale="en-GB"):
            return Reader(
                open_page(browser, stack.address, problems, viewport=WINDOW, locale=locale), DOCS / doc, folder
            )

        instructor = reader("tutorial.md")
        log_in(instructor.page, "instructor", password)
        link = make_course(instructor)
        write_check_and_publish(instructor)
        students = {name: reader("student.md") for name in CLASS}
        for name, student in students.items():
            student.page.goto(link)
            student.sign_up(name, name.lower())
            student.press("Join the course")
            student.follow("Depth of a list")
            hand_in(student, instructor.code[CLASS[name]])
        read_dashboard_mend_and_regrade(instructor)
        students["Ada"].page.reload()
        students["Ada"].sees("#result", REASON)

        code = link.split("code=")[1]
        follow_the_students_page(reader("student.md"), code, "Farah", "farah", "Depth of a list")
        follow_the_students_page(reader("student.zh.md", "zh-CN"), code, "张三", "zhangsan", "表的深度")
        hand_in_the_readmes_scheme(instructor, students["Ada"])
    assert problems == []


if __name__ == "__main__":
    make_pictures(DOCS / "images")
