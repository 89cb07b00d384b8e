"""A page of a PDF as a picture."""

from grader.diagnostics import Unusable, error
from grader.files.pdf.child import Refusal, in_child
from grader.messages import message


def page_count(data: bytes) -> int:
    """0 for a file that cannot be opened."""
    try:
        return int(in_child("count", data, 0))
    except Refusal:
        return 0


def page_picture(data: bytes, page: int) -> bytes:
    """A PNG of the page, counted from 1. Raises Unusable if there is no such page."""
    try:
        return in_child("picture", data, page)
    except Refusal:
        raise Unusable(error("unreadable", message("documents.no-such-page", page=page))) from None
