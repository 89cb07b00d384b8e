"""Tells the work that only a person can read. It opens documents, so it runs in a child."""

from collections.abc import Mapping

from grader.diagnostics import Unusable
from grader.files.documents import document_text
from grader.notation.reader import read_scheme

PHOTO_SUFFIXES = (".jpg", ".jpeg", ".png", ".heic", ".webp")
# A marker could not open these either, so the judge says what is wrong with them.
NOBODY_CAN_READ = ("documents.damaged", "documents.locked", "documents.binary")


def is_for_a_marker(files: Mapping[str, bytes]) -> bool:
    """Whether there is a photo or a scan, and no scheme beside it."""
    texts = [_text(name, content) for name, content in files.items()]
    return None in texts and not any(read_scheme(text).scheme for text in texts if text)


def _text(name: str, content: bytes) -> str | None:
    """None for a photo, and for a document that is whole but has no text or is too long."""
    if name.lower().endswith(PHOTO_SUFFIXES):
        return None
    try:
        return document_text(name, content)
    except Unusable as problem:
        return "" if problem.diagnostics[0].message.id in NOBODY_CAN_READ else None
