"""The paragraphs, tables and equations of a document's body."""

from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

from grader.files.line_kinds import has_rule, is_production
from grader.files.raised_text import cases, fraction, subscript, superscript
from grader.files.symbol_font import from_symbol_font
from grader.files.tables import table_lines
from grader.files.word.elements import children, number, setting, tag
from grader.files.word.styles import Styles

_SYMBOL_FONTS = ("Symbol", "Wingdings")
_UNSEEN = ("del", "moveFrom", "Fallback", "pPr", "rPr", "instrText")
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "object": "\ufffd"}
_PICTURE = "\ufffc"  # until it is known whether text stands beside it
_TALLEST_FORMULA = 914_400  # an inch; a taller picture is a figure


class BodyText:
    def __init__(self, styles: Styles) -> None:
        self._styles = styles

    def lines(self, container: Element, *, in_cell: bool = False) -> Iterator[str]:
        for block in container:
            if tag(block) == "p":
                yield self._paragraph(block, in_cell)
            elif tag(block) == "tbl":
                rows = [list(map(self._cell, _within(row, "tc"))) for row in _within(block, "tr")]
                yield from table_lines(rows)
                yield ""
            elif tag(block) not in _UNSEEN:
                yield from self.lines(block, in_cell=in_cell)

    def _cell(self, cell: Element) -> str:
        return "\n".join(self.lines(cell, in_cell=True))

    def _paragraph(self, paragraph: Element, in_cell: bool) -> str:
        label, text = self._styles.next_label(paragraph), self._inline(paragraph)
        text = text.replace(_PICTURE, "\ufffd" if in_cell or text.replace(_PICTURE, "").strip() else "")
        text = text.replace("\u200b", "")
        is_scheme = is_production(text) or has_rule(text) or "\n" in text
        text = f"{label} {text}" if label else text
        if self._styles.is_heading(paragraph) and text.strip() and not is_scheme:
            return f"## {text.strip()}"
        indents = (setting(paragraph, "pPr", "ind", attribute=side) for side in ("left", "start"))
        return "    " * (not label and any(indent not in (None, "", "0") for indent in indents)) + text

    def _inline(self, element: Element) -> str:
        """Word cuts text into runs anywhere, so those at one height are joined first."""
        marked = {"subscript": subscript, "superscript": superscript}
        text = ""
        for height, runs in groupby(self._runs(element), lambda run: run[0]):
            joined = "".join(part for _, part in runs)
            is_value = height == "braced" and text.rstrip().endswith(("=", "←"))
            text += cases(joined.split("\n")) if is_value else marked.get(height, str)(joined)
        return text

    def _runs(self, element: Element) -> Iterator[tuple[str, str]]:
        for child in element:
            if tag(child) == "r":
                if all(setting(child, "rPr", effect) in (None, "0", "false", "off") for effect in ("vanish", "strike")):
                    yield setting(child, "rPr", "vertAlign") or "", "".join(self._characters(child))
            elif tag(child) == "d" and _marks(child)[::2] == ("{", ""):
                yield "braced", "\n".join(map(self._inline, children(child, "e")))
            elif (formula := self._formula(child)) is not None:
                yield "", formula
            elif tag(child) not in _UNSEEN:
                yield from self._runs(child)

    def _characters(self, run: Element) -> Iterator[str]:
        in_symbol_font = setting(run, "rPr", "rFonts", attribute="ascii") in _SYMBOL_FONTS
        for part in run:
            if tag(part) == "t":
                yield from_symbol_font(part.text or "") if in_symbol_font else part.text or ""
            elif tag(part) == "sym":
                yield from_symbol_font(chr(int(setting(part, attribute="char") or "FFFD", 16) & 0xFFFF))
            elif tag(part) in _CHARACTERS:
                yield _CHARACTERS[tag(part)]
            elif boxes := list(_within(part, "txbxContent")):
                yield from (f"\n{line}" for box in boxes for line in self.lines(box))
            elif 0 < number(setting(part, "inline", "extent", attribute="cy")) < _TALLEST_FORMULA:
                yield _PICTURE

    def _formula(self, element: Element) -> str | None:
        """The typed form of a structure of Word's equation editor."""

        def parts(name: str) -> list[str]:
            return [self._inline(part) for part in children(element, name)]

        def part(name: str) -> str:
            return "".join(parts(name))

        match tag(element):
            case "sSub" | "sSup" | "sSubSup":
                return part("e") + subscript(part("sub")) + superscript(part("sup"))
            case "f":
                return fraction(part("num"), part("den"))
            case "d":
                opener, separator, closer = _marks(element)
                return opener + separator.join(parts("e")) + closer
            case "groupChr" if (arrow := setting(element, "groupChrPr", "chr")) in ("→", "⇒"):
                return arrow
            case "eqArr":
                return "\n".join(parts("e")).replace("&", "  ")
            case "oMathPara":
                return "\n".join(parts("oMath"))
            case "m":
                return "\n".join("\t".join(map(self._inline, children(row, "e"))) for row in children(element, "mr"))
        return None


def _marks(brackets: Element) -> tuple[str, ...]:
    """The opener, the separator and the closer."""
    marks = (setting(brackets, "dPr", mark) for mark in ("begChr", "sepChr", "endChr"))
    return tuple(usual if own is None else own for own, usual in zip(marks, "(|)", strict=True))


def _within(element: Element, name: str) -> Iterator[Element]:
    """The outermost elements of that name, which content controls and tracked changes may wrap."""
    for child in element:
        if tag(child) == name:
            yield child
        elif tag(child) not in _UNSEEN:
            yield from _within(child, name)
