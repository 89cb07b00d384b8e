"""Characters that stand for an ASCII mark, which is called their twin. Schemes, inputs and answers share this table."""

import unicodedata

# The same mark as another font, word processor or input method gives it.
_SHAPES = {
    "-": "‐‑‒–—―−﹣─━",
    "*": "∗﹡⁎✱",
    "/": "⁄∕",
    "|": "∣│┃¦",
    ":": "∶꞉",
    "~": "∼˜",
    "^": "ˆ",
    ".": "。",
    "'": "’‘′ʹʼ´‵",
    '"': "“”„",
}
# Signs that are typed as the mark, but that a language may also use beside it with another meaning.
_SIGNS = {
    "*": "×⋆",
    "/": "÷",
    ".": "·⋅∙‧",
    ",": "、",
    '"': "″",
    "[": "【〔",
    "]": "】〕",
    "<": "⟨〈‹",
    ">": "⟩〉›",
}
_FULL_WIDTH = {chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)}

SHAPES = _FULL_WIDTH | {shape: twin for twin, shapes in _SHAPES.items() for shape in shapes}
SIGNS = {sign: twin for twin, signs in _SIGNS.items() for sign in signs}
TWINS = SHAPES | SIGNS
INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\ufeff\u00ad\ufe0f"

_PLAIN_SHAPES = str.maketrans(SHAPES | dict.fromkeys(INVISIBLE, ""))


def plain(text: str) -> str:
    """The text with each shape as its twin, and nothing invisible. Signs stay."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_PLAIN_SHAPES)


def shapes_of(mark: str) -> str:
    """The mark, and every other shape of it."""
    return mark + "".join(shape for shape, twin in SHAPES.items() if twin == mark)


def signs_told_apart(text: str) -> frozenset[str]:
    """The signs that the text uses beside their twin, or beside another sign for it: `×` in `a × b * c`."""
    if text.isascii():
        return frozenset()
    used = set(plain(text))
    twins = [SIGNS.get(character, character) for character in used]
    return frozenset(sign for sign in used & SIGNS.keys() if twins.count(SIGNS[sign]) > 1)


def first_look_alike(line: str) -> str | None:
    """The first character that passes for a mark or a space, where a compiler or TOML takes only ASCII."""
    return next((each for each in line if each in TWINS or (each.isspace() and not each.isascii())), None)
