"""What a browser can be shown of a PDF, a Word file or a photo. They are opened here, so this runs in a child."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from grader.diagnostics import Unusable
from grader.files.archive import unpack
from grader.files.documents import document_text
from grader.files.pdf.picture import page_count, page_picture
from grader.judge.intake.files import unpacked

SHOWN_BY_BROWSERS = (".jpg", ".jpeg", ".png", ".webp")


class FileOutline(NamedTuple):
    pictures: int = 0  # a PDF's pages, or those in a Word file
    text: str = ""  # of a Word file


def outline_of(name: str, content: bytes) -> FileOutline:
    """Empty if the file cannot be opened."""
    text, pictures = "", 0
    with suppress(Unusable):
        pictures = len(_in_word(name, content)) if _is_word(name) else page_count(content)
        text = document_text(name, content) if _is_word(name) else ""
    return FileOutline(pictures, text)


def picture_of(files: Mapping[str, bytes], name: str, number: int) -> bytes | None:
    """Of the named file, which may lie in a zip. None if there is no such picture."""
    try:
        content = files.get(name) or unpacked(files).get(name)
        if not content or name.lower().endswith(SHOWN_BY_BROWSERS):
            return content if number == 1 else None
        if _is_word(name):
            return dict(enumerate(_in_word(name, content), start=1)).get(number)
        return page_picture(content, number)
    except Unusable:
        return None


def _is_word(name: str) -> bool:
    return name.lower().endswith(".docx")


def _in_word(name: str, content: bytes) -> list[bytes]:
    parts = unpack(name, content, unwrap=False)
    media = [path for path in parts if path.startswith("word/media/") and path.lower().endswith(SHOWN_BY_BROWSERS)]
    return [parts[path] for path in sorted(media, key=lambda path: (len(path.rpartition(".")[0]), path))]
