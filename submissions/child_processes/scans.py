"""Tells the work that only a person can read. It opens documents, so it runs in a child."""

from collections.abc import Mapping

from grader.diagnostics import Unusable
from grader.files.documents import PHOTO_SUFFIXES, document_text
from grader.notation.reader import read_scheme

__all__ = ["PHOTO_SUFFIXES", "is_for_a_marker"]


def is_for_a_marker(files: Mapping[str, bytes]) -> bool:
    """Whether there is a photo or a scan, and no scheme beside it. The judge doubts what else it cannot read."""
    pictures = {name for name, content in files.items() if name.lower().endswith(PHOTO_SUFFIXES) or _is_scan(content)}
    return bool(pictures) and not any(_holds_a_scheme(name, files[name]) for name in files.keys() - pictures)


def _is_scan(content: bytes) -> bool:
    """A whole class's files come through here while someone waits, so no page is rebuilt."""
    import pypdfium2  # only the child may load PDFium, and the site imports this module too

    if b"%PDF-" not in content[:1024]:
        return False
    try:
        return not any(page.get_textpage().get_text_range().strip() for page in pypdfium2.PdfDocument(content))
    except pypdfium2.PdfiumError:
        return False  # a marker could not open it either, so the judge says what is wrong with it


def _holds_a_scheme(name: str, content: bytes) -> bool:
    try:
        return read_scheme(document_text(name, content)).scheme is not None
    except Unusable:
        return False
