"""Joins a line to the one before it where it only wrapped: there was no room for it, and it starts nothing new."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from grader.files.line_kinds import ARROW, HAN, has_label, has_rule, is_alternative, is_production, is_prose
from grader.files.pdf.layout.phrases import Line

_NAME = r"[A-Za-z0-9_₀-₉.′']"
_FIRST_PIECE = re.compile(rf"[{HAN}]{{1,2}}|[^\s{HAN}]+")
_UNFINISHED = re.compile(r"(?:[=+×*∗/(,−^&]|\|\||\s-)$")
_STATEMENT = re.compile(
    r"(?:if|else|then|end|print|return|while|for)\b|//|/\*|#|\}."
    r"|[^\W\d][\w.′'’\[\]−-]*(?: \.? ?\w+)?\s*(?:[:+]?=(?!=)|←|\()"
)


class Vocabulary:
    """The names in a document, by which to tell a word that was cut from two that were parted."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._counts = Counter(name.rstrip(".") for text in texts for name in re.findall(f"{_NAME}+", text))

    def is_surely_cut(self, before: str, after: str) -> bool:
        """Whether an attribute's name breaks off, whole as it is elsewhere. A block's padding may hide a full line."""
        start, rest = re.search(rf"{_NAME}+\.[a-z]+$", before[-60:]), re.match("[a-z]+", after)
        return bool(start and rest and self._counts[start[0]] < 2 and self._counts[start[0] + rest[0]])

    def is_cut(self, before: str, after: str) -> bool:
        start, rest = re.search(f"{_NAME}*$", before[-60:]), re.match(f"{_NAME}*", after)
        if not (start and rest and start[0] and rest[0]):
            return False
        if re.match(r"\.[a-z]", rest[0]) or (re.fullmatch(r"[A-Z]\S*\.", start[0]) and after[0].islower()):
            return True
        strange = sum(self._counts[piece.rstrip(".")] < 2 for piece in (start[0], rest[0]))
        if self._counts[(start[0] + rest[0]).rstrip(".")]:
            return strange > 0
        return strange == 2 and after[0].islower() and "." not in rest[0] and not is_prose(before)


def unwrapped(lines: list[Line], edge: Callable[[Line], float], vocabulary: Vocabulary) -> list[Line]:
    """`edge` gives the furthest right that a line could have run."""
    whole: list[Line] = []
    for line in lines:
        text = _joined(whole[-1], line, edge, vocabulary) if whole else None
        if text is None:
            whole.append(line)
            continue
        *others, last = whole[-1].phrases
        longer = replace(last, text=text, right=line.right)
        whole[-1] = Line([*others, longer], whole[-1].base, last_base=line.last_base)
    return whole


def _joined(upper: Line, lower: Line, edge: Callable[[Line], float], vocabulary: Vocabulary) -> str | None:
    """The upper line's last phrase with the lower line, if that wrapped."""
    before, after, size = upper.phrases[-1].text, lower.text, lower.size
    if upper.rows or lower.rows:
        return None
    if after.startswith("↪") or before.endswith("↩"):  # a listing's own mark
        return f"{before.rstrip('↩ ')} {after.lstrip('↪ ')}"
    if not 0.7 * size < lower.base - upper.last_base < 2.1 * size or not 0.8 < upper.size / size < 1.25:
        return None
    first = lower.phrases[0]
    piece = _FIRST_PIECE.search(first.text)
    letter = (first.right - first.left) / max(len(first.text), 1)
    room = edge(upper) - upper.right
    if not piece or is_production(after):
        return None
    if room > (len(piece[0]) + 1) * letter + 0.5 * size:
        return None
    are_rows = len(upper.phrases) > 1 and len(lower.phrases) > 1 and lower.left < upper.phrases[1].left - size
    if are_rows and not (room < size and _UNFINISHED.search(before)):  # a justified line has wide gaps too
        return None
    is_full = room < letter + 0.5 * size
    if (is_full and vocabulary.is_cut(before, after)) or vocabulary.is_surely_cut(before, after):
        return before + after
    if is_prose(before) and re.search(r"(?<![.\w])[A-Za-z]{2,}-$", before) and after[0].islower():
        return before[:-1] + after
    if not _runs_on(before, after):
        return None
    seam = before[-1] + after[0]
    is_closed_up = re.fullmatch(f"[{HAN}]{{2}}", seam) or seam in ("->", ":=", "==", "||", "&&", "<=", ">=", "!=")
    in_string = is_full and re.search(r"""[(,|]\s*(['"])[^'"]*$""", before[-30:])
    is_at_bracket = is_full and (seam[0] in "<([" or seam[1] in ">)[]")
    return before + ("" if is_closed_up or in_string or is_at_bracket else " ") + after


def _runs_on(before: str, after: str) -> bool:
    if "//" in before:
        return not has_rule(after) and "{" not in after and not is_alternative(after) and not has_label(after)
    if _UNFINISHED.search(before) and has_rule(before):
        return True
    if has_label(after) or is_alternative(after) or _STATEMENT.match(after):
        return False
    if re.search(ARROW, before) and not has_rule(before) and has_rule(after) and "{" not in before + after:
        return False  # a rule below its production
    if before.endswith(("}", ";", ")")) or (has_rule(before) and not is_prose(before)):
        return not is_prose(after) and not re.match(f"[{HAN}]", after)
    return not before.endswith((":", "："))
