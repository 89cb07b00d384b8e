"""The child's side: `python -m grader.files.pdf.jobs JOB NUMBER`, with the PDF as its input."""

import gc
import json
import resource
import struct
import sys
import zlib
from contextlib import suppress

import pypdfium2

from grader.files.pdf.child import CPU_SECONDS, REFUSED, Refusal
from grader.files.pdf.layout import page_texts
from grader.files.pdf.marks import read_pages

_MOST_MEMORY = 1 << 30
_WIDTH, _MOST_HEIGHT = 1200, 3600  # pixels
_LOCKED = (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)


def text(document: pypdfium2.PdfDocument, most_pages: int) -> bytes:
    if len(document) > most_pages:
        raise Refusal("many-pages")
    return json.dumps(page_texts(read_pages(document))).encode()


def count(document: pypdfium2.PdfDocument, _number: int) -> bytes:
    return str(len(document)).encode()


def picture(document: pypdfium2.PdfDocument, number: int) -> bytes:
    if not 1 <= number <= len(document):
        raise Refusal("many-pages")
    page = document[number - 1]
    width, height = (max(side, 1) for side in page.get_size())
    bitmap = page.render(
        scale=min(_WIDTH / width, _MOST_HEIGHT / height),
        rev_byteorder=True,
        force_bitmap_format=pypdfium2.raw.FPDFBitmap_BGR,
    )
    pixels = bytes(bitmap.buffer)
    rows = (pixels[start : start + 3 * bitmap.width] for start in range(0, len(pixels), bitmap.stride))
    header = struct.pack(">IIBBBBB", bitmap.width, bitmap.height, 8, 2, 0, 0, 0)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows), 3), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )


def main(job: str, number: str) -> int:
    limits = {resource.RLIMIT_CPU: CPU_SECONDS, resource.RLIMIT_AS: _MOST_MEMORY, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # a lower one is in force, or macOS has no such limit
            resource.setrlimit(kind, (limit, limit))
    gc.disable()  # glyphs hold no cycles, and sweeping them would take a fifth of the time
    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
        sys.stdout.buffer.write({"text": text, "count": count, "picture": picture}[job](document, int(number)))
        return 0
    except pypdfium2.PdfiumError as problem:
        reason = "locked" if problem.err_code in _LOCKED else "damaged"
    except (MemoryError, RecursionError):
        reason = "too-long"
    except Refusal as refusal:
        reason = str(refusal)
    sys.stdout.write(reason)
    return REFUSED


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
