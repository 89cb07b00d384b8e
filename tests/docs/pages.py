"""Reads the README and the pages under docs/."""

import re

from markdown_it import MarkdownIt

from tests.support.checkout import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A command, with its here-document if it has one, and then what it prints.
STEP = re.compile(r"^\$ ([^\n]*<<'END'\n.*?^END\n|[^\n]*\n)(.*?)(?=^\$ |\Z)", re.MULTILINE | re.DOTALL)


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def inline_tokens(page):
    return [child for token in tokens(page) for child in token.children or ()]


def blocks(page):
    """Each code block under the last word of its opening line: ```sdt reference is "reference"."""
    return {token.info.split()[-1]: token.content for token in tokens(page) if token.type == "fence" and token.info}
