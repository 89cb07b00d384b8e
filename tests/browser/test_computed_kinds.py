import pytest
from playwright.sync_api import expect

from tests.support.computed import answer_rightly
from tests.support.engine.library import exercise_named
from tests.support.web.accessibility import PHONE, faults_of
from tests.support.web.browser import log_in

pytestmark = [pytest.mark.needs("chromium"), pytest.mark.long]

NAMES = ("annotate-array-widths", "graph-declarations", "classify-boxes", "trace-temporaries")
PASSWORD = "worked by hand"
SET_UP = f"""
from django.db import transaction
from grader.exercise.model import exercise_files
from submissions.models import Course
from tests.support.site import make_assignment, make_member
course = Course.objects.create(title="By hand")
user = make_member(course, "byhand").user
user.set_password({PASSWORD!r})
user.save()
with transaction.atomic():  # or a worker would make the suites too
    print(*(make_assignment(course, exercise_files(name)).get_absolute_url() for name in {NAMES}))
"""


@pytest.fixture
def addresses(empty_site):
    printed = empty_site.manage("shell", "-c", SET_UP)
    return dict(zip(NAMES, printed.split()[-len(NAMES) :], strict=True))


def submit(page):
    page.locator("#answer button.primary").click()
    expect(page.locator("#summary")).to_be_visible()


def test_each_kind_is_answered_on_a_phone_and_comes_back(visit, addresses):
    page = visit(viewport=PHONE)
    log_in(page, "byhand", PASSWORD)
    for name, address in addresses.items():
        page.goto(address)
        answer_rightly(page, exercise_named(name))
        assert faults_of(page) == []
        submit(page)
        expect(page.locator("#summary")).to_contain_text("Accepted")
        assert faults_of(page) == []

    page.goto(addresses["annotate-array-widths"])
    page.get_by_label("T#1.width").fill("1")
    menu = page.get_by_label("Production at C#4", exact=True)
    menu.press("ArrowDown")
    expect(page.get_by_label("Production at C#8", exact=True)).to_have_count(0)
    page.keyboard.press("ArrowUp")
    page.reload()
    submit(page)
    expect(page.locator("#computed .value.wrong")).to_have_count(1)
    expect(page.locator(".places")).to_contain_text("T#1.width is wrong")

    page.goto(addresses["graph-declarations"])
    edges = page.locator(".arrow").count()
    page.get_by_label("T#2.type", exact=True).press("Enter")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator(".board [role=status]")).to_have_text("Removed T#2.type → L#4.inh")
    expect(page.locator(".arrow")).to_have_count(edges - 1)
    submit(page)
    expect(page.locator("#computed .vertex.wrong")).to_have_count(1)
