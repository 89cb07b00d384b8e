"""Measures MathJax's outlines for grader/files/pdf/marks/outlines.tsv: python -m tests.documents.outline_table"""

import re

from grader.files.pdf.marks.matrix import box_round
from grader.files.pdf.marks.outlines import TABLE, measures
from tests.support.parts import MATHJAX

# Where two fonts share an outline, the first one names it.
FONTS = ["Main/Regular", "Math/Italic", "Main/Bold", "Main/Italic", "Math/BoldItalic", "Typewriter/Regular"]
FONTS += ["SansSerif/Regular", "Caligraphic/Regular", *(f"Size{number}/Regular" for number in (1, 2, 3, 4))]
HEADER = "# code, font, advance, box and measures of MathJax's TeX fonts; written by tests/documents/outline_table.py\n"
GLYPH = re.compile(r"(\d+):\[-?\d+,-?\d+,(-?\d+),-?\d+,-?\d+,\"([^\"]+)\"\]")
NUMBERS_TAKEN = {"M": 2, "L": 2, "T": 2, "H": 1, "V": 1, "Q": 4, "C": 6, "S": 4}


def contours_of(path):
    contours, x, y = [], 0, 0
    for command, text in re.findall(r"([A-Y])([^A-Z]*)", f"M{path}"):
        numbers = [float(number) for number in re.findall(r"-?[\d.]+", text)]
        if command == "M":
            contours.append([])
        for end in range(NUMBERS_TAKEN[command], len(numbers) + 1, NUMBERS_TAKEN[command]):
            last = numbers[end - 1]
            x, y = (last, y) if command == "H" else (x, last) if command == "V" else (numbers[end - 2], last)
            contours[-1].append((x, -y))
    return [contour for contour in contours if len(contour) > 1]


def glyphs_of(font):
    folder = MATHJAX / "jax/output/SVG/fonts/TeX"
    sources = [path.read_text() for path in sorted((folder / font).glob("*.js"))]
    if font in ("Main/Regular", "Math/Italic"):  # their commonest glyphs are loaded with the first file
        sources.append((folder / "fontdata.js").read_text().split(f'directory:"{font}"')[1].split("directory:")[0])
    return sorted({int(code): rest for source in sources for code, *rest in GLYPH.findall(source)}.items())


def table():
    rows = {}
    for font in FONTS:
        for code, (advance, path) in glyphs_of(font):
            is_accent = 0x2B0 <= code < 0x370 and code != 0x338
            is_wanted = code < 0x400 or font == "Main/Regular" or font.startswith("Size")
            if (contours := contours_of(path)) and is_wanted and not is_accent and code < 0xE000:
                box = box_round([point for contour in contours for point in contour])
                lengths = [f"{length + 0:g}" for length in (box.left, box.top, box.right, box.bottom)]
                shape = "\t".join(f"{measure:.3f}" for measure in measures(contours))
                rows.setdefault((*lengths, shape), "\t".join([f"{code:X}", font, advance, *lengths, shape]))
    return HEADER + "".join(f"{row}\n" for row in rows.values())


if __name__ == "__main__":
    TABLE.write_text(table(), "utf-8")
