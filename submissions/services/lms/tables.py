"""CSV and xlsx, read as people save them and written so that text stays text."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import openpyxl
from django.utils.translation import gettext as _
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from grader.files.archive import ArchiveLimits, unpack
from grader.files.decode import decode
from submissions.services.errors import RefusalCode, Refused

Sheet = list[list[str]]
Cell = str | float | None

MOST_ROWS, MOST_COLUMNS = 20_000, 60
SEPARATORS = ",;\t|，"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))


def read_sheets(name: str, data: bytes) -> list[Sheet]:
    """Each sheet's rows, empty ones too, so that a row's index is its place in the file."""
    if data.startswith(b"PK"):
        return _read_workbook(name, data)
    text = "" if data.startswith(OLD_EXCEL) else decode(data)
    if data.startswith(OLD_EXCEL) or text.lstrip().startswith("<"):
        raise Refused(
            RefusalCode.UNREADABLE_FILE,
            _("This is an old .xls file or a web page. Open it in a spreadsheet and save it as .xlsx or CSV."),
        )
    try:
        rows = list(
            islice(csv.reader(io.StringIO(text), delimiter=_separator(text), skipinitialspace=True), MOST_ROWS + 1)
        )
    except csv.Error as problem:
        raise Refused(
            RefusalCode.UNREADABLE_FILE, _("This file cannot be read as CSV: %(problem)s") % {"problem": problem}
        ) from None
    return [_bounded([[_cleaned(cell) for cell in row] for row in rows])]


def csv_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel misreads Chinese."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return codecs.BOM_UTF8 + text.getvalue().encode()


def xlsx_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    sheet = workbook.worksheets[0]
    for row, cells in enumerate(rows, start=1):
        for column, value in enumerate(cells, start=1):
            cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"  # else a leading = makes it a formula
            if row == 1:
                cell.font = Font(bold=True)
                sheet.column_dimensions[cell.column_letter].width = 22
    sheet.freeze_panes = "B2"
    workbook.save(saved)
    return saved.getvalue()


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else cell
    return "" if cell is None else f"{cell:.2f}".rstrip("0").rstrip(".")


def _separator(text: str) -> str:
    """The one that cuts the most lines into equally many cells. csv.Sniffer is misled by a title above the header."""
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1]
    lines = text.split("\n", 200)[:200]

    def regularity(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        return max(((times, width) for width, times in widths.items()), default=(0, 0))

    return max(SEPARATORS, key=regularity)


def _read_workbook(name: str, data: bytes) -> list[Sheet]:
    unpack(name, data, ArchiveLimits(size=50 << 20))  # refuses a bomb before openpyxl opens it
    try:
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = []
        for sheet in workbook.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some exporters state a wrong size
                rows = islice(sheet.iter_rows(min_row=1, max_col=MOST_COLUMNS), MOST_ROWS + 1)
                sheets.append([[_cell_text(cell) for cell in row] for row in rows])
    except Exception:  # openpyxl lets through whatever its XML and zip readers raise
        raise Refused(
            RefusalCode.UNREADABLE_FILE,
            _("This file cannot be read as an .xlsx workbook. Save it again as .xlsx or CSV."),
        ) from None
    return [_bounded(sheet) for sheet in sheets]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and value == int(value):
        zeros = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return str(int(value)).zfill(zeros)
    return "" if value is None else _cleaned(str(value))


def _cleaned(cell: str) -> str:
    """Without the marks by which spreadsheets keep a number as text."""
    cell = " ".join(unicodedata.normalize("NFC", cell).translate(INVISIBLE).split())
    return re.sub(r"""^="(.*)"$|^'([\d=+@-].*)$""", lambda found: found[1] or found[2] or "", cell)


def _bounded(rows: Sheet) -> Sheet:
    if len(rows) > MOST_ROWS and any(rows[-1]):
        raise Refused(RefusalCode.TOO_LARGE, _("A roster may have at most %(rows)s rows.") % {"rows": MOST_ROWS})
    return rows
