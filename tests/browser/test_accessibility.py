"""Every kind of page that links lead to in the sample course, under axe and at a phone's width."""

import html
import re
from collections import defaultdict
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

pytestmark = [pytest.mark.long, pytest.mark.needs("chromium")]

PHONE = {"width": 375, "height": 740}
MOST_FETCHED = 40  # of one route
LINK = re.compile(r'<a [^>]*href="([/?][^"#]*)')


def unlike_pages(page, start):
    """A page counts as new if it has a class that no other page of its route had."""
    pending, seen, fetched, classes = list(start), set(start), defaultdict(int), defaultdict(set)
    while pending:
        address = pending.pop(0)
        route = resolve(urlsplit(address).path).url_name
        fetched[route] += 1
        if fetched[route] > MOST_FETCHED:
            continue
        response = page.request.get(address)
        assert response.ok, address
        if not response.headers["content-type"].startswith("text/html"):
            continue
        text = response.text()
        links = {urljoin(address, html.unescape(link)) for link in LINK.findall(text)}
        pending += sorted(link for link in links - seen if not link.startswith("/static/"))
        seen |= links
        if new := set(re.findall(r'class="([^"]*)"', text)) - classes[route]:
            classes[route] |= new
            yield route, address


def faults_of(page):
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    faults = [f"{each['id']}: {each['nodes'][0]['html'][:200]}" for each in serious]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("wider than the screen")
    return faults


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
