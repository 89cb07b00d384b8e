"""Reads the README and the pages under docs/."""

from markdown_it import MarkdownIt

from tests.support.checkout import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def inline_tokens(page):
    return [child for token in tokens(page) for child in token.children or ()]


def blocks(page):
    """Each code block under the last word of its opening line: ```sdt reference is "reference"."""
    return {token.info.split()[-1]: token.content for token in tokens(page) if token.type == "fence" and token.info}
