"""What axe finds on a page, and the pages that are worth showing it."""

import html
import re
from collections import defaultdict
from urllib.parse import urljoin, urlsplit

from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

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
