"""Look-alike, full-width and pasted characters, as their plain twins."""

import re
import unicodedata
from functools import lru_cache

from grader.files.symbol_font import from_symbol_font
from grader.look_alikes import INVISIBLE, TWINS
from grader.notation.source import CELL, Excerpt

# What only a scheme has beside the shared table: its own signs, and letters that are drawn like a mark. In an input or
# an answer those are letters.
_IN_SCHEMES = {
    "-": "ー",
    "|": "丨ǀㅣᅵ",
    "||": "‖∥",
    "·": "⋅∙‧・･",
    ":=": "≔",
    "::=": "⩴",
    "::": "∷",
    "▷": "▹⊳⊲◃◁▸",
    "...": "…⋯⋮",
    "→": "®⟶➝➞➔➜⭢🡢🡪🠖↦\uf0e0\uf0e8",
    "←": "⟵\uf0df",
    "⇒": "⟹",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "ε": "ϵɛǫƐєℇԑ",
    "''": "″",
    "  ": "\u3000\u2003",
    "": INVISIBLE,
}
# Later stages read these by their place: `·` multiplies in a rule, `。` ends one, and `×` may be a token of its own.
_READ_LATER = "×÷·。、"
_TWINS = {character: twin for character, twin in TWINS.items() if character not in _READ_LATER}
_TWINS |= {character: twin for twin, characters in _IN_SCHEMES.items() for character in characters}
_SUBSCRIPTS = re.compile("[₀-₉ₐ-ₜᵢⱼᵣ]+")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁾ⁿⁱ]+")

# Signs that books print for an operator that is typed otherwise.
TYPED_OPERATORS = {sign: TWINS[sign] for sign in "×÷·"} | {"≠": "!=", "≤": "<=", "≥": ">=", "→": "->", "•": "."}


@lru_cache(4096)
def twin(character: str) -> str:
    if character not in _TWINS:
        character = from_symbol_font(character) if "\uf020" <= character <= "\uf0ff" else character
    if character in _TWINS:
        return _TWINS[character]
    return "".join(_TWINS.get(plain, plain) for plain in unicodedata.normalize("NFKC", character))


def with_plain_lines(text: Excerpt) -> Excerpt:
    """One kind of line end, and none of the characters that the reader keeps for its own marks."""
    text = text.sub("\r\n?|[\x0b\x0c\x85\u2028\u2029]", "\n").sub(f"[{CELL}\x1c-\x1e]+", " ")
    return text.sub("[\x1a\ufeff\u200b]", "").sub("[\U000f0000-\U000fffff\ud800-\udfff]", "\ufffd")


def with_plain_characters(text: Excerpt) -> Excerpt:
    if text.text.isascii():
        return text
    text = text.sub(_SUBSCRIPTS, lambda found: "_" + unicodedata.normalize("NFKC", found[0]))
    text = text.sub(_SUPERSCRIPTS, lambda found: f"^({''.join(map(twin, found[0]))})")
    return text.sub("[^\x00-\x7f\U000f0000-\U000fffff]", lambda found: twin(found[0]))


def plain_string(value: str) -> str:
    """A string that holds nothing but marks has their twins; any other keeps its own characters."""
    if value.isascii() or any(character.isalnum() for character in value):
        return value
    twins = "".join(character if character in "…‘’“”" else twin(character) for character in value)
    return twins if twins.isascii() else value
