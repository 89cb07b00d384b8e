"""The text of a PDF, in the order it was written, with its subscripts, powers and fractions."""

import io
import time
from typing import Any

from pypdf import PageObject, PdfReader

from grader.diagnostics import Unusable, error
from grader.files.pdf_layout import TextRun, page_text
from grader.messages import message

MAX_PAGES = 30
_MOST_DRAWING = 1 << 20  # bytes of one page's instructions
_SECONDS = 5.0  # of CPU time


class _TooLong(BaseException):
    """Not an Exception, since pypdf swallows those inside a page's embedded forms."""


def pdf_pages(name: str, data: bytes) -> list[str]:
    deadline = time.thread_time() + _SECONDS
    try:
        reader = PdfReader(io.BytesIO(data))
        locked = reader.is_encrypted and not reader.decrypt("")
        if not locked and len(reader.pages) > MAX_PAGES:
            raise _TooLong
        pages = [] if locked else [page_text(_runs(page, deadline)) for page in reader.pages]
    except _TooLong:
        raise Unusable(error("unreadable", message("documents.many-pages", name=name, limit=MAX_PAGES))) from None
    except Exception:  # a damaged file makes pypdf raise nearly any kind
        raise Unusable(error("unreadable", message("documents.damaged", name=name))) from None
    if locked:
        raise Unusable(error("unreadable", message("documents.locked", name=name)))
    return pages


def _runs(page: PageObject, deadline: float) -> list[TextRun]:
    contents = page.get_contents()
    if contents is not None and len(contents.get_data()) > _MOST_DRAWING:
        raise _TooLong
    runs: list[TextRun] = []

    def check_time(*_: object) -> None:
        if time.thread_time() > deadline:
            raise _TooLong

    def add(text: str, page_matrix: list[float], text_matrix: list[float], _font: Any, size: float) -> None:
        a, b, c, d, e, f = page_matrix
        x, y = text_matrix[4:]
        if text:
            runs.append(TextRun(text, a * x + c * y + e, b * x + d * y + f, abs(size * text_matrix[3] * d)))

    page.extract_text(visitor_text=add, visitor_operand_before=check_time)
    return runs
