import pytest
from playwright.sync_api import expect

from tests.support.web.browser import type_in_editor

pytestmark = [pytest.mark.long, pytest.mark.needs("chromium")]

RIGHT = "E -> E1 + num { E.val = E1.val + num.val }\nE -> num { E.val = num.val }\n"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><script>alert(1)</script></svg>'


def test_the_form_its_file_and_its_preview_follow_each_other(visit):
    page = visit("instructor")
    page.goto("/courses/1/assignments/write/")
    expect(page.locator("#remarks")).to_contain_text("No fault so far")
    type_in_editor(page, RIGHT)
    expect(page.locator("#remarks .line")).to_contain_text('result = "length"')

    page.get_by_text("The settings file").click()
    type_in_editor(page, '# Mine.\ntitle = "Sums"\nresult = "val"\naccept = ["scheme"]\n', editor=2)
    expect(page.get_by_label("Title", exact=True)).to_have_value("Sums")
    expect(page.get_by_label("Python")).not_to_be_checked()
    page.get_by_label("Examples").fill("9+5")
    expect(page.locator(".ace_editor").nth(2)).to_contain_text('examples = ["9+5"]')
    page.get_by_label("Try an input").fill("40+2")
    expect(page.locator("#tried")).to_contain_text("42")

    page.get_by_label("What students do").select_option("tree")
    expect(page.locator("#preview parse-tree select")).to_be_visible()
    expect(page.get_by_label("Examples")).to_be_hidden()
    expect(page.locator(".ace_editor").nth(2)).not_to_contain_text("examples")
    page.get_by_label("What students do").select_option("translator")
    expect(page.locator("#preview")).to_contain_text("9+5")

    page.get_by_label("The statement, in Markdown").fill(r"$\begin{aligned}a&=b\end{aligned}$ ![A box](box.svg)")
    page.get_by_text("Pictures and starter files").click()
    page.set_input_files("[name=pictures]", {"name": "box.svg", "mimeType": "image/svg+xml", "buffer": SVG})
    expect(page.locator("#preview img")).to_have_js_property("naturalWidth", 40)
    page.get_by_role("button", name="Save and check").click()
    page.get_by_role("link", name="Statement").click()
    expect(page.get_by_alt_text("A box")).to_have_js_property("naturalWidth", 40)
    expect(page.locator("mtd").first).to_have_css("padding-right", "0px")
