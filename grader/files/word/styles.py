"""What a paragraph's style and list make of it: a heading, and a label such as `1.` or `(a)`."""

import re
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from grader.files.word.elements import children, number, setting

_LONGEST_CHAIN = 10  # of styles based on each other, which may be a circle
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = ["x" * tens + units for tens in range(4) for units in _ROMAN_UNITS]
_CHINESE = [tens + units for tens in ("", "十", "二十", "三十") for units in ("", *"一二三四五六七八九")]
_LETTERS = " abcdefghijklmnopqrstuvwxyz"
_NUMERALS = {
    "lowerLetter": _LETTERS,
    "upperLetter": _LETTERS.upper(),
    "lowerRoman": _ROMAN,
    "upperRoman": [numeral.upper() for numeral in _ROMAN],
    **dict.fromkeys(("chineseCounting", "chineseCountingThousand", "japaneseCounting", "taiwaneseCounting"), _CHINESE),
    **dict.fromkeys(("decimalEnclosedCircle", "decimalEnclosedCircleChinese"), "⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳"),
}


@dataclass(frozen=True)
class _ListLevel:
    start: int
    numerals: str
    pattern: str  # such as `%1.%2)`

    def numeral(self, count: int) -> str:
        numerals = _NUMERALS.get(self.numerals, "")
        return numerals[count] if 0 < count < len(numerals) else str(count)


def _levels(owner: Element) -> dict[int, _ListLevel]:
    return {
        number(setting(level, attribute="ilvl")): _ListLevel(
            number(setting(level, "start")), setting(level, "numFmt") or "", (setting(level, "lvlText") or "")[:40]
        )
        for level in children(owner, "lvl")
    }


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {setting(style, attribute="styleId"): style for style in children(styles, "style")}
        self._chains: dict[str | None, dict[str, str]] = {}
        kinds = {setting(kind, attribute="abstractNumId"): _levels(kind) for kind in children(numbering, "abstractNum")}
        self._lists: dict[str | None, tuple[dict[int, _ListLevel], dict[int, int]]] = {}
        shared: dict[str | None, dict[int, int]] = {}  # lists of one kind count on from each other, unless restarted
        for own in children(numbering, "num"):
            kind = setting(own, "abstractNumId")
            levels = {depth: level for depth, level in kinds.get(kind, {}).items() if depth < 9}
            counts = shared.setdefault(kind, {})
            for change in children(own, "lvlOverride"):
                levels |= _levels(change)
                depth, start = number(setting(change, attribute="ilvl")), setting(change, "startOverride")
                if start and depth in levels:
                    levels[depth], counts = replace(levels[depth], start=number(start)), {}
            self._lists[setting(own, attribute="numId")] = levels, counts

    def is_heading(self, paragraph: Element) -> bool:
        return number(self._properties(paragraph).get("outline"), 9) < 9

    def next_label(self, paragraph: Element) -> str:
        """Counts the paragraph in its list. Empty for a bullet, and outside a list."""
        properties = self._properties(paragraph)
        levels, counts = self._lists.get(properties.get("list", ""), ({}, {}))
        depth = number(properties.get("depth"))
        if depth not in levels:
            return ""
        counts[depth] = counts.get(depth, levels[depth].start - 1) + 1
        for deeper in [other for other in counts if other > depth]:
            del counts[deeper]

        def numeral(place: re.Match[str]) -> str:
            level = levels.get(int(place[1]) - 1, levels[depth])
            return level.numeral(counts.get(int(place[1]) - 1, level.start))

        return (
            "" if levels[depth].numerals in ("bullet", "none") else re.sub(r"%([1-9])", numeral, levels[depth].pattern)
        )

    def _properties(self, paragraph: Element) -> dict[str, str]:
        return self._of_style(setting(paragraph, "pPr", "pStyle"), _LONGEST_CHAIN) | _own_properties(paragraph)

    def _of_style(self, name: str | None, steps: int) -> dict[str, str]:
        if name not in self._styles or not steps:
            return {}
        if name not in self._chains:
            style = self._styles[name]
            named = {"outline": "0"} if re.match(r"(?i)heading \d|title$", setting(style, "name") or "") else {}
            self._chains[name] = self._of_style(setting(style, "basedOn"), steps - 1) | named | _own_properties(style)
        return self._chains[name]


def _own_properties(owner: Element) -> dict[str, str]:
    paths = {"outline": ("outlineLvl",), "list": ("numPr", "numId"), "depth": ("numPr", "ilvl")}
    return {name: value for name, path in paths.items() if (value := setting(owner, "pPr", *path))}
