"""Chromium on the real site."""

import csv
import html
import re
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.parts import chromium

expect.set_options(timeout=90_000)


@contextmanager
def running_browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        yield browser
        browser.close()


def open_page(browser, address, problems, **options):
    """A page in a session of its own. Script errors and breaches of the security policy are added to `problems`."""
    page = browser.new_context(base_url=address, **options).new_page()
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda entry: "Content Security Policy" in entry.text and problems.append(entry.text))
    return page


def log_in(page, username, password):
    page.goto("/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(lambda address: "/login/" not in address)


def printed(page, texts, **paper):
    """A PDF as Chromium prints it. Each text is a title, an empty line and a scheme, and gets a page of its own."""
    sections = []
    for text in texts:
        title, scheme = html.escape(text).split("\n\n")
        typeset = re.sub(r"(?<=[A-Z])\d", r"<sub>\g<0></sub>", scheme).replace("-&gt;", "→").replace("\n", "<br>")
        sections.append(f"<h2>{title}</h2><p>{typeset}</p>")
    page.set_content('<div style="break-after: page"></div>'.join(sections))
    return page.pdf(margin=dict.fromkeys(("top", "left"), "15mm"), **paper)


def type_in_editor(page, text, editor=0):
    page.locator(".ace_editor").nth(editor).click()
    page.keyboard.press("Control+A")
    page.keyboard.insert_text(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def download(page, act):
    with page.expect_download() as started:
        act()
    return list(csv.reader(started.value.path().read_text("utf-8-sig").splitlines()))[1:]


def start_a_course(page, stack):
    """On an empty site, in Shanghai's time. Returns each student's invitation."""
    log_in(page, "teacher", stack.manage("add_instructor", "teacher").split()[-1])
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
    return {row[0]: row[-1] for row in download(page, lambda: press(page, "Download invitations"))}


def accept_invitation(page, link):
    page.goto(link)
    for field in ("new_password1", "new_password2"):
        page.fill(f"[name={field}]", "a long invented password")
    press(page, "Save")
    page.get_by_role("link", name="编译原理").click()
