"""Every kind of page that links lead to in the sample course, under axe and at a phone's width."""

import pytest

from tests.support.web.accessibility import PHONE, faults_of, unlike_pages

pytestmark = [pytest.mark.long, pytest.mark.needs("chromium")]


@pytest.mark.parametrize(
    ("who", "locale", "least"), [(None, "en", 4), ("student", "zh-CN", 7), ("instructor", "en", 25)]
)
def test_no_page_has_a_serious_fault(visit, who, locale, least):
    page = visit(who, viewport=PHONE, locale=locale)
    pages = list(unlike_pages(page, ["/"] if who else ["/login/", "/join/", "/password/reset/", "/notation/"]))
    faults = []
    for _, address in pages:
        page.goto(address)
        faults += [f"{address}: {fault}" for fault in faults_of(page)]
    assert not faults, "\n".join(faults)
    assert len({route for route, _ in pages}) >= least
