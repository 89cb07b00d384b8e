"""A page of a PDF as a picture."""

import struct
import zlib

import pypdfium2

from grader.diagnostics import Unusable, error
from grader.messages import message

_WIDTH, _MOST_HEIGHT = 1200, 3600  # pixels


def page_picture(data: bytes, page: int) -> bytes:
    """A PNG of the page, counted from 1. Raises Unusable if there is no such page."""
    try:
        sheet = pypdfium2.PdfDocument(data)[page - 1]
    except pypdfium2.PdfiumError:
        raise Unusable(error("unreadable", message("documents.no-such-page", page=page))) from None
    width, height = sheet.get_size()
    bitmap = sheet.render(scale=min(_WIDTH / width, _MOST_HEIGHT / height), rev_byteorder=True)
    pixels = bytes(bitmap.buffer)
    rows = (pixels[start : start + 3 * bitmap.width] for start in range(0, len(pixels), bitmap.stride))
    header = struct.pack(">IIBBBBB", bitmap.width, bitmap.height, 8, 2, 0, 0, 0)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows), 3), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
