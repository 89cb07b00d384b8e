"""Documents as students hand them in, for the exercise of `tests.support.site`."""

import io
import zipfile

import docx

from tests.support.site import ADDS_INSTEAD, RIGHT

# It answers another question, so out of a document its reading is doubted.
PRODUCTS = "E -> E1 * num { E.val = E1.val * num.val }\nE -> num { E.val = num.val }\n"
PAGES = [f"Exercise 1\n\n{ADDS_INSTEAD}", f"Exercise 2\n\n{RIGHT}"]
TWO_ANSWERS = "\n".join(PAGES)


def word_document(*paragraphs):
    document, saved = docx.Document(), io.BytesIO()
    for paragraph in paragraphs:
        document.add_paragraph(paragraph)
    document.save(saved)
    return saved.getvalue()


def pdf_of(pages):
    """With one text, of ASCII with balanced parentheses, on each page."""
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} /MediaBox [0 0 600 400] >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier >>",
    ]
    for text in pages:
        drawing = "BT /F 12 Tf 16 TL 60 300 Td " + " ".join(f"({line}) Tj T*" for line in text.splitlines()) + " ET"
        objects += [
            f"<< /Type /Page /Parent 2 0 R /Resources << /Font << /F 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>",
            f"<< /Length {len(drawing)} >>\nstream\n{drawing}\nendstream",
        ]
    body, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, each in enumerate(objects, start=1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{each}\nendobj\n"
    size = len(objects) + 1
    end = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {size}\n{table}{end}".encode()


def zip_of(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
