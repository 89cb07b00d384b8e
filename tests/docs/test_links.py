import re
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.pages import PAGES, inline_tokens, tokens
from tests.support.checkout import ROOT


def targets(page):
    """The file and the anchor of each link or picture that stays inside the project."""
    addresses = [urlsplit(token.attrs.get("href") or token.attrs.get("src") or "") for token in inline_tokens(page)]
    return [
        ((page.parent / unquote(address.path)).resolve() if address.path else page, unquote(address.fragment))
        for address in addresses
        if not address.scheme and (address.path or address.fragment)
    ]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = [text.content for opening, text in pairwise(tokens(page)) if opening.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_resolve(page):
    assert [
        (path, anchor)
        for path, anchor in targets(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ] == []


def test_the_readme_leads_to_every_page():
    readme, *others = PAGES
    assert set(others) - {path for path, _ in targets(readme)} == set()


def test_every_picture_is_shown():
    assert set((ROOT / "docs/images").iterdir()) - {path for page in PAGES for path, _ in targets(page)} == set()
