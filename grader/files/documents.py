"""The text of a file that may be a Word document or a PDF."""

from pathlib import PurePosixPath

from grader.diagnostics import Unusable, error
from grader.files.decode import decode
from grader.messages import message

MAX_MEGABYTES = 20
# What is said of a document that is whole, though its text cannot be had.
ONLY_A_PERSON_CAN_READ = tuple(f"documents.{key}" for key in ("no-text", "too-large", "too-long", "many-pages"))
PHOTO_SUFFIXES = (".jpg", ".jpeg", ".png", ".heic", ".webp")
REBUILT_EXTENSIONS = (".docx", ".pdf")  # their text is not as it was typed


def is_document(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in REBUILT_EXTENSIONS


def document_text(name: str, data: bytes) -> str:
    """Raises Unusable for a file that has no text to take. The contents decide, since files get renamed."""
    return "".join(document_pages(name, data))


def document_pages(name: str, data: bytes) -> tuple[str, ...]:
    """The text of each page of a PDF, empty or ending in a newline. Any other file is one page."""
    is_pdf = data.startswith(b"%PDF-") or (is_document(name) and b"%PDF-" in data[:1024])
    is_word = data.startswith(b"PK\x03\x04") and (is_document(name) or b"word/document" in data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unusable(error("unreadable", message("documents.old-word", name=name)))
    if not is_pdf and not is_word:
        return (decode(data),)
    if len(data) > MAX_MEGABYTES << 20:
        raise Unusable(error("unreadable", message("documents.too-large", name=name, limit=MAX_MEGABYTES)))
    # Loaded here, since each library would add a fifth to the time of `translate`.
    if is_pdf:
        from grader.files.pdf import pdf_pages

        pages = pdf_pages(name, data)
    else:
        from grader.files.word import word_text

        pages = [word_text(name, data)]
    if not "".join(pages).replace("\ufffd", "").strip():
        raise Unusable(error("unreadable", message("documents.no-text", name=name)))
    return tuple(page.replace("\0", "\ufffd").encode("utf-8", "replace").decode() for page in pages)
