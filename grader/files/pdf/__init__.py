"""A PDF's text, rebuilt from where its glyphs stand.

`marks` asks PDFium what is drawn on a page, and `layout` makes lines, formulas and tables of it. Both run in a child
process, which `child` starts.
"""

import json

from grader.diagnostics import Unusable, error
from grader.files.pdf.child import Refusal, in_child
from grader.messages import message

MAX_PAGES = 30


def pdf_pages(name: str, data: bytes) -> list[str]:
    try:
        pages: list[str] = json.loads(in_child("text", data, MAX_PAGES))
    except Refusal as refusal:
        why = {
            "locked": message("documents.locked", name=name),
            "many-pages": message("documents.many-pages", name=name, limit=MAX_PAGES),
            "too-long": message("documents.too-long", name=name),
            "damaged": message("documents.damaged", name=name),
        }
        raise Unusable(error("unreadable", why[str(refusal)])) from None
    return pages
