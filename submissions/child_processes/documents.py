"""What the site asks of an uploaded document. Even a small one can take very long, so these run in a child."""

import io
import time
from contextlib import suppress
from dataclasses import dataclass

from grader.diagnostics import Unusable
from grader.notation.reader import scheme_text


@dataclass(frozen=True)
class Document:
    name: str
    content: bytes


@dataclass(frozen=True)
class Extract:
    found: str | Unusable
    cpu_seconds: float


def extract_scheme(document: Document) -> Extract:
    started = time.process_time()
    found: str | Unusable
    try:
        found = scheme_text(document.name, document.content)
    except Unusable as problem:
        found = problem
    return Extract(found, time.process_time() - started)


def is_scan(pdf: bytes) -> bool:
    from pypdf import PdfReader  # only the child needs it, and the site imports this module too

    with suppress(Exception):  # a damaged PDF is left to the judge, which says what is wrong with it
        return not any(page.extract_text().strip() for page in PdfReader(io.BytesIO(pdf)).pages[:2])
    return False
