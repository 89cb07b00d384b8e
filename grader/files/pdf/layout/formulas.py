"""Fractions, tall brackets and drawn underscores, each made one word of the line that it stands in."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import pairwise

from grader.files.line_kinds import has_rule, is_production
from grader.files.pdf.layout.phrases import Line, lines_of, text_of
from grader.files.pdf.marks.characters import PIECES
from grader.files.pdf.page import AXIS, UNKNOWN, Box, Page, Run
from grader.files.raised_text import cases, fraction

_BUILT = {"⎛": "⎝(", "⎞": "⎠)", "⎡": "⎣[", "⎤": "⎦]", "⎧": "⎩{", "⎫": "⎭}"}  # by the top piece: the bottom one, and all
_BEFORE_FRACTION = tuple("=+-−*∗×·⋅(,←")


class _Words:
    """Finds the words near a height without looking at the others."""

    def __init__(self, words: list[Run]) -> None:
        self.all = sorted(words, key=_base)

    def between(self, top: float, bottom: float) -> list[Run]:
        return self.all[bisect_left(self.all, top, key=_base) : bisect_right(self.all, bottom, key=_base)]

    def exchange(self, old: list[Run], *new: Run) -> None:
        gone = set(map(id, old))
        self.all = sorted([*(word for word in self.all if id(word) not in gone), *new], key=_base)


def _base(word: Run) -> float:
    return word.base


def with_formulas(plain: list[Run], page: Page, size: float) -> list[Run]:
    """The bars that are used leave the page."""
    words = _Words(_with_brackets_whole(plain))
    for bar in sorted(page.bars, key=lambda bar: bar.width):  # the inner fraction first
        if bar.width < 0.2 * size or any(post.meets(bar, 0.5) and post.height > size / 2 for post in page.posts):
            continue  # a corner, or a side of a cell or a box
        if _fraction(bar, words, size) or _underscore(bar, words, size):
            page.bars.remove(bar)
    stretched = [(word, word.ink) for word in words.all if word.ink]
    for bracket, ink in sorted(stretched, key=lambda found: -found[0].left):  # the inner brace first
        if bracket.text in "{" + UNKNOWN and ink.height > 1.7 * size:
            _stack(bracket, ink, words, page)
    for word in list(words.all):
        if word.ink:
            _set_on_line(word, word.ink, words, size)
    return words.all


def _with_brackets_whole(words: list[Run]) -> list[Run]:
    pieces = [word for word in words if word.text in PIECES]
    whole = [word for word in words if word.text not in PIECES]
    for top in pieces:
        end, text = tuple(_BUILT.get(top.text, "  "))
        below = [piece for piece in pieces if piece.text == end and abs(piece.left - top.left) < 2]
        bottom = min((piece for piece in below if piece.base > top.base), key=_base, default=None)
        if top.ink and bottom and bottom.ink:
            ink = top.ink.joined(bottom.ink)
            whole.append(replace(top, text=text, ink=ink, base=(ink.top + ink.bottom) / 2 + AXIS * top.size))
    return whole


def _fraction(bar: Box, words: _Words, size: float) -> bool:
    """Unlike an underline or a table's line, its bar lies on a line's axis and just spans the wider part."""
    y = (bar.top + bar.bottom) / 2
    near = words.between(y - 2.2 * size, y + 2.2 * size)
    beside = [
        word
        for word in near
        if abs(word.middle[1] - y) < 0.2 * word.size
        and (-1 < bar.left - word.right < 1.2 * size or -1 < word.left - bar.right < 1.2 * size)
    ]
    if not beside:
        return False
    over = [word for word in near if bar.left < word.middle[0] < bar.right]
    parts = _part([w for w in over if w.middle[1] < y], bar), _part([w for w in over if w.middle[1] > y], bar)
    if not all(parts):
        return False
    spans = [(min(word.left for word in part), max(word.right for word in part)) for part in parts]
    is_centred = all(abs(left - bar.left - (bar.right - right)) < 0.6 * size for left, right in spans)
    if not is_centred or not -0.3 * size < bar.width - max(right - left for left, right in spans) < size:
        return False
    line = max(beside, key=lambda word: word.size)
    text = fraction(*map(text_of, parts))
    words.exchange([*parts[0], *parts[1]], Run(text, bar.left, bar.right, line.base, line.size))
    return True


def _part(words: list[Run], bar: Box) -> list[Run]:
    """The words of the line next to the bar, with their scripts."""
    phrases = [phrase for line in lines_of(words) for phrase in line.phrases]
    if not phrases:
        return []
    nearest = min(phrases, key=lambda phrase: abs(phrase.middle[1] - bar.top))
    if abs(nearest.middle[1] - bar.top) > (2 if "/" in nearest.text else 1.3) * nearest.size:
        return []
    return [
        word
        for word in words
        if -(0.7 if word.size < 0.92 * nearest.size else 0.25) < (word.base - nearest.base) / nearest.size < 0.45
    ]


def with_bare_fractions(lines: list[Line]) -> list[Line]:
    """Two terms stacked after an operator are a fraction, even where no bar was found between them."""
    done: list[Line] = []
    for line in lines:
        done.append(line)
        if len(done) < 3 or any(len(part.phrases) > 1 or part.rows or has_rule(part.text) for part in done[-3::2]):
            continue
        upper, middle, lower = done[-3:]
        left, right = min(upper.left, lower.left), max(upper.right, lower.right)
        before = [phrase for phrase in middle.phrases if phrase.left < left]
        after = middle.phrases[len(before) :]
        if not before or not before[-1].text.endswith(_BEFORE_FRACTION) or (after and after[0].left < right - 1):
            continue
        is_close = lower.base - upper.base < 1.8 * middle.size and -1 < left - before[-1].right < 2 * middle.size
        if is_close and upper.left < lower.right and lower.left < upper.right:
            whole = Run(fraction(upper.text, lower.text), left, right, middle.base, middle.size)
            done[-3:] = [Line([*before, whole, *after], middle.base)]
    return done


def _underscore(bar: Box, words: _Words, size: float) -> bool:
    """TeX's first fonts have none, so it draws one."""
    if bar.width > 0.7 * size:
        return False
    near = words.between(bar.top - 0.2 * size, bar.bottom + 0.2 * size)
    if any(
        word.left < (bar.left + bar.right) / 2 < word.right
        for word in words.between(bar.top - size / 2, bar.top + size / 2)
    ):
        return False
    for word in near:
        if -1 < bar.left - word.right < 0.6 * size or -1 < word.left - bar.right < 0.6 * size:
            words.exchange([], Run("_", bar.left - 0.06 * size, bar.right, word.base, word.size))
            return True
    return False


def _stack(brace: Run, ink: Box, words: _Words, page: Page) -> None:
    """The lines that a brace holds together are the cases of a value, or the rules of an action."""
    level = [word for word in words.between(ink.top, ink.bottom + brace.size) if ink.top < word.middle[1] < ink.bottom]
    closers = [word for word in level if word.ink and word.left > brace.left and word.ink.height > 0.9 * ink.height]
    closer = min((word for word in closers if word.text in "}" + UNKNOWN), key=lambda word: word.left, default=None)
    walls = [post.left for post in page.posts if post.left > brace.right and post.top < brace.base < post.bottom]
    end = min([closer.left if closer else page.width, *walls])
    inside = [word for word in level if word is not brace and ink.left < word.left < end and word is not closer]
    inside = _held(inside, brace)
    lines = lines_of(inside)
    if len(lines) < 2 or any(lower.base - upper.base < 0.7 * upper.size for upper, lower in pairwise(lines)):
        return
    is_enclosed = any(word.ink and word.text == "{" and word.left < brace.left for word in level)
    used = [brace, closer] if closer and closer.left <= end and not is_enclosed else [brace]
    if any(is_production(line.text) for line in lines):
        words.exchange(used)
        return
    before = text_of([word for word in level if word.left < brace.left and abs(word.base - brace.base) < word.size / 2])
    if before.endswith(("=", "←")):
        text = cases([line.text for line in lines])
    else:
        text = "{ " + "\n".join(line.text for line in lines) + " }"
    right = max(word.right for word in inside + used)
    size = lines[0].size
    words.exchange(inside + used, Run(text, brace.left, right, (ink.top + ink.bottom) / 2 + AXIS * size, size))


def _held(words: list[Run], brace: Run) -> list[Run]:
    """Those before the line that the brace stands in goes on."""
    on_line = [word for word in words if abs(word.base - brace.base) < 0.3 * word.size]
    off_line = [word for word in words if abs(word.base - brace.base) >= 0.3 * word.size]
    largest = max((word.size for word in words), default=0)
    is_even = any(abs(word.base - brace.base) < 0.8 * word.size > 0.72 * largest for word in off_line)
    widest = max((word.right for word in off_line), default=0)
    going_on = [word.left for word in on_line if word.text[0] == "}" and word.left > widest]
    going_on += [word.left for word in on_line if is_even and word.size > 0.9 * largest]
    return [word for word in words if word.left < min(going_on, default=math.inf)]


def _set_on_line(bracket: Run, ink: Box, words: _Words, size: float) -> None:
    y = (ink.top + ink.bottom) / 2
    level = [word for word in words.between(y - size, y + size) if not word.ink and abs(word.middle[1] - y) < size / 2]
    reached = [word for word in level if word.left - 6 * size < bracket.left < word.right + 6 * size]
    near = [word for word in reached if word.size < 1.25 * ink.height]  # one in a power is smaller than the line
    if line := max(near, key=lambda word: (round(word.size), -abs(word.middle[1] - y)), default=None):
        bracket.base, bracket.size = line.base, line.size
        _lower_power(bracket, ink, words)


def _lower_power(bracket: Run, ink: Box, words: _Words) -> None:
    """That of a tall bracket stands at its top, too high to be found from the baseline."""
    size, right = bracket.size, bracket.right
    high = [word for word in words.between(ink.top, ink.top + size) if word.size < 0.85 * size and not word.ink]
    drop = 0.0
    for word in sorted(high, key=lambda word: word.left):
        if -0.3 * size < word.left - right < 0.3 * size:
            drop = drop or max(bracket.base - 0.45 * size - word.base, 0)
            right = word.right
            words.exchange([word], replace(word, base=word.base + drop))
