"""Words joined into phrases with their subscripts and powers, and phrases into lines."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from grader.files.pdf.page import Run
from grader.files.raised_text import subscript, superscript

COLUMN_GAP = 0.75  # of the type size: a wider gap ends a phrase
_BLANK_WIDTH = 0.6  # as in a typewriter font, whose columns then stay in line
_AFTER_SCRIPT = 0.05
# Signs that TeX builds of two glyphs, or spaces as if they were two.
_RESPELT = [
    (re.compile(pattern), spelling)
    for pattern, spelling in {
        "\u0338 ?=|= ?\u0338": "≠",
        "\u0338 ?∈|∈ ?\u0338": "∉",
        "[−↦]+→": "→",
        "←−+": "←",
        "=+⇒": "⇒",
        "↪→": "↪",
        "←↩": "↩",
        "(?:− ?)+>": "->",
        r"(?<=[!+:<>=]) =(?= )": "=",
        r"(?<![\w′])′ ?([^\w\s′]{1,2}) ?′": r"'\1'",
    }.items()
]


@dataclass
class Line:
    phrases: list[Run]
    base: float
    rows: list[list[str]] | None = None  # of a ruled table, which takes the place of one line
    last_base: float = 0  # lower than `base` where wrapped lines were joined, or for a table

    def __post_init__(self) -> None:
        self.last_base = self.last_base or self.base

    @property
    def left(self) -> float:
        return self.phrases[0].left

    @property
    def right(self) -> float:
        return self.phrases[-1].right

    @property
    def size(self) -> float:
        return max(self.phrases, key=lambda phrase: len(phrase.text)).size

    @property
    def text(self) -> str:
        text = self.phrases[0].text
        for last, phrase in pairwise(self.phrases):
            gap = (phrase.left - last.right) / phrase.size
            text += " " * (max(2, blanks(gap)) if gap > COLUMN_GAP else gap > 0.15) + phrase.text
        return text


def blanks(gap: float) -> int:
    """How many fill a gap, which is given in units of the type size."""
    return max(0, min(round(gap / _BLANK_WIDTH), 80))


@dataclass(eq=False)
class _Level:
    """Words on one baseline. Each may carry scripts, which are levels too."""

    parent: "_Level | None"
    words: list[tuple[Run, list["_Level"]]] = field(default_factory=list)
    right: float = 0  # with the scripts

    @property
    def last(self) -> Run:
        return self.words[-1][0]

    def add(self, word: Run) -> None:
        self.right = max(self.right, word.right) if self.words else word.right
        self.words.append((word, []))
        above = self.parent
        while above:
            above.right, above = max(above.right, word.right), above.parent

    def open_levels(self) -> Iterator["_Level"]:
        """The innermost first. A script is closed by the next word of its parent."""
        for script in self.words[-1][1]:
            yield from script.open_levels()
        yield self

    def text(self) -> str:
        return "".join(word.text for word in self.spelt())

    def spelt(self) -> Iterator[Run]:
        right = math.inf
        scale = 1.7 if self.parent else 1  # some producers space a script's letters as they do the line's
        for word, scripts in self.words:
            text = " " * (word.left - right > scale * word.blank * word.size) + word.text
            right = word.right
            if scripts:
                lowered = "".join(script.text() for script in scripts if script.words[0][0].base > word.base)
                raised = "".join(script.text() for script in scripts if script.words[0][0].base <= word.base)
                is_prime = re.search("[′'’″]", raised) and not re.search(r"\w", raised)  # or a quote in a formula
                text += raised + subscript(lowered) if is_prime else subscript(lowered) + superscript(raised)
                right = max(right, *(script.right + _AFTER_SCRIPT * word.size for script in scripts))
            yield Run(text, word.left, right, word.base, word.size)


def lines_of(words: list[Run]) -> list[Line]:
    return lined_up([phrase for strip in _strips(words) for phrase in _phrases(strip)])


def lined_up(phrases: list[Run]) -> list[Line]:
    lines: list[Line] = []
    for phrase in sorted(phrases, key=attrgetter("base")):
        if lines and phrase.base - lines[-1].base < 0.33 * phrase.size:
            lines[-1].phrases.append(phrase)
        else:
            lines.append(Line([phrase], phrase.base))
    for line in lines:
        line.phrases.sort(key=attrgetter("left"))
    return lines


def text_of(words: list[Run]) -> str:
    return " ".join(line.text for line in lines_of(words))


def _strips(words: list[Run]) -> Iterator[list[Run]]:
    """Bands of the page that no script crosses."""
    strip: list[Run] = []
    for word in sorted(words, key=attrgetter("base")):
        if strip and word.base - strip[-1].base > 0.8 * max(word.size, strip[-1].size):
            yield strip
            strip = []
        strip.append(word)
    yield strip


def _phrases(words: list[Run]) -> Iterator[Run]:
    roots: list[_Level] = []
    reachable: list[_Level] = []
    for word in sorted(words, key=attrgetter("left")):
        reachable = [root for root in reachable if _reaches(root, word)]
        levels = [level for root in reachable for level in root.open_levels()]
        level = next((level for level in levels if _continues(level, word)), None)
        hosts = [host for host in levels if _is_script(host, word)]
        host = min(hosts, key=lambda host: (host.last.size, abs(word.base - host.last.base)), default=None)
        if host and (not level or (not level.parent and (host is level or host.parent))):
            level = _Level(host)
            host.words[-1][1].append(level)
        elif not level:
            level = _Level(None)
            roots.append(level)
            reachable.append(level)
        level.add(word)
    return (phrase_of(list(root.spelt())) for root in roots)


def phrase_of(words: list[Run]) -> Run:
    text = "".join(word.text for word in words).lstrip(" ")
    for pattern, spelling in _RESPELT:
        text = pattern.sub(spelling, text)
    main = max(words, key=lambda word: word.right - word.left)
    return Run(text, words[0].left, max(word.right for word in words), main.base, main.size, words=words)


def _reaches(root: _Level, word: Run) -> bool:
    is_number = len(root.words) == 1 and root.last.text.isdigit()  # as of a listing's line
    widest = COLUMN_GAP if is_number or word.blank < 0.25 else COLUMN_GAP + word.blank - 0.15
    return word.left - root.right < widest * max(word.size, root.last.size)


def _continues(level: _Level, word: Run) -> bool:
    last = level.last
    if level.parent:
        is_alike = 0.85 < word.size / last.size < 1.15 and abs(word.base - last.base) < 0.13 * last.size
        return is_alike and word.left - level.right < COLUMN_GAP * last.size
    return abs(word.base - last.base) < 0.25 * max(word.size, last.size)


def _is_script(host: _Level, word: Run) -> bool:
    last = host.last
    ratio, rise = word.size / last.size, (last.base - word.base) / last.size
    if not (-0.55 < rise < 0.8 and last.right - 0.4 * last.size < word.left < host.right + 0.45 * last.size):
        return False
    if set(word.text) <= set("′″"):  # in some fonts a prime is raised and is not smaller
        return rise > 0.1 or (ratio < 0.92 and rise > -0.05)
    largest = 1.05 if host.parent else 0.92  # TeX has only three sizes
    return (ratio < 0.8 and abs(rise) > 0.05) or (ratio < largest and abs(rise) > 0.13)
