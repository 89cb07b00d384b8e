"""Two texts as one list of lines, with the words that differ marked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

WORD = re.compile(r"\w+|[<>=!|&]+|[^\S\n]+|.", re.DOTALL)
MOST_WORDS = 2000  # in a run of changed lines, since matching them takes quadratic time


@dataclass(frozen=True)
class DiffLine:
    change: Literal["", "removed", "added"]
    html: SafeString


def diff_lines(before: str, after: str) -> list[DiffLine]:
    old, new = (text.rstrip("\n").split("\n") for text in (before, after))
    lines: list[DiffLine] = []
    for kind, old_start, old_end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        went, came = old[old_start:old_end], new[new_start:new_end]
        if kind == "equal":
            lines += (DiffLine("", escape(line)) for line in went)
        elif len(went) == len(came):  # each line stands above what it became
            for old_line, new_line in zip(went, came, strict=True):
                lines += _changed([old_line], [new_line])
        else:
            lines += _changed(went, came)
    return lines


def _changed(old: Sequence[str], new: Sequence[str]) -> Iterator[DiffLine]:
    old_words, new_words = (WORD.findall("".join(f"{line}\n" for line in lines)) for lines in (old, new))
    if len(old_words) + len(new_words) > MOST_WORDS:
        old_words, new_words = ([f"{line}\n" for line in lines] for lines in (old, new))
    removed, added = "", ""
    # Blanks are junk, so that two phrases are not cut up at each blank that they have in common.
    matcher = SequenceMatcher(lambda word: word == " ", old_words, new_words, autojunk=False)
    for kind, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        went, came = "".join(old_words[old_start:old_end]), "".join(new_words[new_start:new_end])
        removed += escape(went) if kind == "equal" else _marked(went, "del")
        added += escape(came) if kind == "equal" else _marked(came, "ins")
    yield from (DiffLine("removed", SafeString(html)) for html in removed.split("\n")[:-1])
    yield from (DiffLine("added", SafeString(html)) for html in added.split("\n")[:-1])


def _marked(text: str, tag: str) -> str:
    """Line by line, since each line becomes an element of its own."""
    return "\n".join(part and format_html("<{0}>{1}</{0}>", tag, part) for part in text.split("\n"))
