"""The character that a glyph shows, where its font says nothing or something else."""

import re
import string
import unicodedata
from functools import cache

from grader.files.pdf.page import UNKNOWN
from grader.files.symbol_font import from_symbol_font

NEGATION = "\u0338"
PIECES = "⎛⎜⎝⎞⎟⎠⎡⎢⎣⎤⎥⎦⎧⎨⎩⎪⎫⎬⎭"  # of which tall brackets are built
BRACKETS = frozenset("()[]{}|" + PIECES)


def _codes(*stretches: tuple[int, str]) -> dict[int, str]:
    return {start + offset: shown for start, text in stretches for offset, shown in enumerate(text)}


_ASCII = {code: chr(code) for code in range(0x20, 0x7F)}
_ALPHANUMERIC = {code: shown for code, shown in _ASCII.items() if shown.isalnum()}
_CAPITAL_GREEK = _codes((0, "ΓΔΘΛΞΠΣΥΦΨΩ"))
_TEX_ITALIC = (
    _ALPHANUMERIC | _CAPITAL_GREEK | _codes((0x0B, "αβγδϵζηθικλμνξπρστυϕχψωεϑϖϱςφ"), (0x2C, "↪↩▷◁"), (0x3A, ".,</>⋆∂"))
)
_TEX_SYMBOLS = _codes(
    (0, "−·×∗÷⋄±∓⊕⊖⊗⊘⊙◯∘•≍≡⊆⊇≤≥⪯⪰∼≈⊂⊃≪≫≺≻←→↑↓↔↗↘≃⇐⇒⇑⇓⇔↖↙∝′∞∈∋△▽" + NEGATION + "↦∀∃¬∅ℜℑ⊤⊥ℵ"),
    (0x41, string.ascii_uppercase + "∪∩⊎∧∨⊢⊣⌊⌋⌈⌉{}⟨⟩|‖↕⇕\\≀√"),
)
_TEX_EXTENSION = _codes(
    (0, "()[]⌊⌋⌈⌉{}⟨⟩|‖/\\()()[]⌊⌋⌈⌉{}⟨⟩/\\()[]⌊⌋⌈⌉{}⟨⟩/\\/\\⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪⎪⎝⎠⎜⎟"),
    (0x50, "∑∏∫⋃⋂"),
    (0x58, "∑∏∫⋃⋂"),
    (0x68, "[]⌊⌋⌈⌉{}"),
)
_LIGATURES = ("ff", "fi", "fl", "ffi", "ffl")
_TEX_TEXT = _ASCII | _CAPITAL_GREEK | dict(enumerate(_LIGATURES, 0x0B))
# The T1 encoding of pdflatex's bitmap fonts, which have no name; with the arrows and signs of their companion.
_T1 = _ASCII | _codes((0x10, "“”"), (0x15, "–—"), (0x18, "←→"), (0x88, "•"), (0xD6, "×")) | {0x17: ""}
_T1 |= dict(enumerate(_LIGATURES, 0x1B))
_ENCODINGS = {
    r"CMMI|MathItalic|[tp]xmi": _TEX_ITALIC,
    r"CMB?SY|MathSymbols|[tp]xsy": _TEX_SYMBOLS,
    r"CMEX|MathExtension|[tp]xex": _TEX_EXTENSION,
    r"^CM[A-Z]+\d": _TEX_TEXT,
    r"^$|^Type3|^T3|^F\d+$": _T1,
}
# Some printer drivers give Cambria Math's glyph numbers in place of characters.
_CAMBRIA_MATH = _codes(
    (0x372, string.digits),
    (0x723, string.ascii_uppercase + "abcdefgijklmnopqrstuvwxyz"),
    (0xB34, string.digits + "+−="),
    (0xBBA, string.ascii_uppercase + "abcdefgijklmnopqrstuvwxyz"),
    (0xD45, "+−"),
    (0xD48, "×"),
    (0xD4C, "="),
    (0x11F1, "′"),
    (0x123A, "(){}[]"),
)
_SYMBOL_PIECES = _codes((0xE6, "⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪"), (0xF6, "⎞⎟⎠⎤⎥⎦⎫⎬⎭"))
_PLAIN = (
    _codes((0xF8EB, "⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪"), (0xF8F6, "⎞⎟⎠⎤⎥⎦⎫⎬⎭"))  # Adobe's private codes
    | dict.fromkeys(map(ord, "🡪🡺➔"), "→")  # Unicode's names for the arrows of Wingdings
    | dict(
        zip(
            map(ord, "⻅⻆⻉⻋⻓⻔⻚⻛⻜⻝⻢⻣⻤⻥⻦⻨⻩⻬⻮⻰⻄⺠⻘⻙"),
            "见角贝车长门页风飞食马骨鬼鱼鸟麦黄齐齿龙西民青韦",
            strict=True,
        )
    )
    | {ord("␣"): " ", ord("∣"): "|", 0xAD: "-", 0xE020: NEGATION}
)
_COMPATIBLE = re.compile("[\u2e80-\u2fdf\uf900-\ufb06\u210e\U0001d400-\U0001d7ff]")  # radicals, ligatures, italics


@cache
def character(codes: str, font: str, mapped: bool) -> str:
    """Empty for a glyph that shows nothing. Where it is not `mapped`, `codes` is the glyph's number in its font."""
    if re.match(r"Symbol(MT)?\b|Wingdings", font) and (shown := _symbol(ord(codes[0]), font, mapped)):
        return shown
    if not mapped:
        encoding = next((table for pattern, table in _ENCODINGS.items() if re.search(pattern, font)), {})
        return encoding.get(ord(codes[0]), UNKNOWN)
    text = codes.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if is_doubled(codes):
        text = text[0]
    if re.search("Cambria|CIDFont", font):
        text = re.sub("[\ud400-\ud7ff]", lambda cut: chr(0x10000 + ord(cut[0])), text).translate(_CAMBRIA_MATH)
    if re.match(r"CM(R|BX|TI|SS)", font):  # what TeX prints for < and > outside a formula
        text = text.replace("¡", "<").replace("¿", ">")
    if font == "OpenSymbol":  # LibreOffice's mark for an empty place in a formula
        text = text.replace("¿", "")
    text = re.sub("[\uf020-\uf0ff]", lambda private: from_symbol_font(private[0]), text)
    text = _COMPATIBLE.sub(lambda odd: unicodedata.normalize("NFKC", odd[0]), text.translate(_PLAIN))
    return "".join(map(_printable, text))


def _symbol(code: int, font: str, mapped: bool) -> str:
    """Empty if the character is one that the font really has. Often it is the Latin one with the glyph's code."""
    is_symbol = font.startswith("Symbol")
    if code >> 8 not in (0, 0xF0) or (mapped and is_symbol and chr(code) in "×÷¬°±·\xa0"):
        return ""
    if is_symbol and code & 0xFF in _SYMBOL_PIECES:
        return _SYMBOL_PIECES[code & 0xFF]
    return _printable(from_symbol_font(chr(code)))


def is_doubled(codes: str) -> bool:
    """Word names each mathematical letter twice."""
    return len(codes) == 4 and codes[0] == "\ud835" and codes[:2] == codes[2:]


def _printable(shown: str) -> str:
    if shown.isspace():
        return " "
    if "\ufe00" <= shown <= "\ufe0f":  # chooses between the forms of the character before it
        return ""
    kind = unicodedata.category(shown)
    return "" if kind == "Cf" else UNKNOWN if kind[0] == "C" else shown
