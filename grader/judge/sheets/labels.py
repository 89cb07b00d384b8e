"""The many ways to write a question's label, and which of a sheet's questions each one means."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from pathlib import PurePosixPath

from grader.files.documents import PHOTO_SUFFIXES
from grader.notation.candidates.labels import QUESTION_WORDS, label_in_title
from grader.sandbox.building.refusals import is_among_samples
from grader.sandbox.languages import language_of

Path = tuple[str, ...]  # a label's steps: 1(b) is ("1", "b"). The empty one is the whole sheet

HAN_DIGITS = "一二三四五六七八九十"
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
SPELT = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
SHEET_WORDS = "homework|assignment|作业"  # their number is the sheet's
WORDS = "|".join(word for word in QUESTION_WORDS.split("|") if word not in SHEET_WORDS.split("|"))

_STEP = re.compile(rf"\d+|[{HAN_DIGITS}]+|(?<![a-z])(?:[ivx]{{2,4}}|[a-z]|{'|'.join(SPELT)})(?![a-z])")
_NOT_A_LABEL = re.compile(
    rf"(?<![a-z])(?:{SHEET_WORDS}|hw|lab|sheet|set|ps|pset|week|ch|chap|chapter|v|ver|version|page|img|scan|实验)"
    rf"[ _.-]?[\d{HAN_DIGITS}]+|第?[\d{HAN_DIGITS}]+[章次周页]|\d{{4}}(?:[-_.]\d\d?){{2}}|\d{{3,}}| \(\d\)$"
)
_IN_A_NAME = re.compile(
    rf"(?:(?<![a-z\d])(?P<word>(?:{WORDS}|answer|ans|solution|sol|part|no|[qpt])[ _.-]?)|(?P<han>第)|(?<![a-z\d]))"
    rf"(?:\d+(?:[._-]\d+)*|[{HAN_DIGITS}]+(?=题|$))(?:题|(?![^\W\d_a-z]))?"
    r"(?P<part>[ _.-]?(?:part[ _-]?)?(?:\((?:[a-z]|\d|[ivx]+)\)|(?:[a-h]|[ivx]{1,3})(?![a-z])))?"
)
_PART_IN_A_NAME = re.compile(r"(?:part[ _-]?|q)?\(?([a-h]|[ivx]{1,3})\)?(?:[ _-]\D*)?")


def plain(text: str) -> str:
    circled = re.sub("[①-⑳]", lambda number: f"({ord(number[0]) - ord('①') + 1})", text)
    return unicodedata.normalize("NFKC", circled)


def steps_of(label: str) -> Path:
    """The same for `1(b)`, `Q1b` and `第一题(b)`."""
    bare = re.sub(r"(?<![a-z])[qpt](?=[ _.-]?\d)", " ", plain(label).lower())
    return tuple(map(_step, _STEP.findall(bare)))


def _step(written: str) -> str:
    if written in SPELT:
        return str(SPELT.index(written) + 1)
    if written[0] not in HAN_DIGITS:
        return written.lstrip("0") or "0"
    tens, ten, ones = written.rpartition("十")
    return str(bool(ten) * 10 * (HAN_DIGITS.find(tens) + 1 or 1) + (HAN_DIGITS.find(ones) + 1 if ones else 0))


def _ordinal(step: str) -> int:
    return int(step[:9]) if step.isdigit() else ROMAN.index(step) + 1 if step in ROMAN else ord(step[0]) - ord("a") + 1


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain(text).casefold()))


class LabelTree:
    """A sheet's labels as a tree, whose leaves are its questions."""

    def __init__(self, labels: Sequence[str], names: Sequence[Collection[str]]) -> None:
        """`names` are what else each question goes by: its titles, and its exercise's folder."""
        steps = [steps_of(label) for label in labels]
        # A label such as `Bonus`, or `Lab 1` beside `Theory 1`, is known only by its words.
        self.leaves = [
            own if own and steps.count(own) == 1 else (f"={label}",) for label, own in zip(labels, steps, strict=True)
        ]
        self._nodes = {leaf[:depth] for leaf in self.leaves for depth in range(1, len(leaf) + 1)}
        known = [
            (name, leaf)
            for leaf, label, own in zip(self.leaves, labels, names, strict=True)
            for name in {_words(each) for each in (*own, label * leaf[0].startswith("="))}
        ]
        once = [(name, leaf) for name, leaf in known if name and sum(name == other for other, _ in known) == 1]
        self._named = dict(sorted(once, key=lambda pair: -len(pair[0])))
        books = {
            (steps_of(label_in_title(name)), leaf) for leaf, own in zip(self.leaves, names, strict=True) for name in own
        }
        self._in_the_book = {path: leaf for path, leaf in books if path[1:] and [p for p, _ in books].count(path) == 1}

    def children(self, path: Path) -> list[str]:
        return sorted(node[-1] for node in self._nodes if node[:-1] == path and node[-1][0] != "=")

    def find(self, steps: Path, under: Path = ()) -> Path | None:
        """`1(2)`, `1.2` and `1(ii)` all find 1(b), and `2(a)` finds a 2 that has no parts. None if it is not here."""
        if steps in self._in_the_book and steps not in self._nodes:
            return self._in_the_book[steps]
        path = under
        if not under and not any(map(str.isdigit, self.children(()))) and not steps[-1].isdigit():
            steps = tuple(step for step in steps if not step.isdigit())  # the sheet's parts, under the sheet's number
        for depth, step in enumerate(steps):
            children = self.children(path)
            alike = [
                each
                for each in children
                if _ordinal(each) == _ordinal(step) and (path or step in ROMAN or each in ROMAN)
            ]
            if step not in children and not alike:
                is_a_books_number = sum(map(str.isdigit, steps[depth:])) > 1
                return path if path in self.leaves and not is_a_books_number else None
            path = (*path, step if step in children else alike[0])
        return path

    def find_part(self, step: str, current: Path, *, by_place: bool = False) -> Path | None:
        """What a lone `(b)` means below `current`. With `by_place`, so does `(2)`."""
        above = [current[:depth] for depth in range(len(current), -1, -1) if self.children(current[:depth])]
        for parent in above:
            if step in self.children(parent) and (parent or not step.isdigit()):
                return (*parent, step)
        if by_place and above and above[0]:
            return self.find((step,), above[0])
        having = sorted(node for node in self._nodes if node[1:] and node[-1] == step and not step.isdigit())
        return having[0] if not current and len(having) == 1 else None

    def named(self, text: str, *, alone: bool) -> Path | None:
        """The question whose title the text is, or begins with."""
        words = _words(text)
        found = (
            leaf for name, leaf in self._named.items() if words == name or (not alone and words.startswith(f"{name} "))
        )
        return next(found, None)

    def of_file(self, name: str, others: Collection[str]) -> Path:
        """The question, or the question with parts, that a file or one of its folders is named after."""
        file, path = PurePosixPath(name), tuple[str, ...]()
        pieces = [
            *file.parts[:-1],
            *([] if is_among_samples(name) or file.suffix in (".in", ".out", ".ans") else [file.stem]),
        ]
        for depth, piece in enumerate(pieces, 1):
            is_file = depth == len(file.parts)
            if path and not self.children(path):
                break
            # Photos are numbered as pages are, and the one file of a hand-in may have any number in its name.
            is_all = len(others) == 1 and not (file.suffix == ".sdt" and len(piece) == 1)
            needs_word = is_file and (file.suffix.lower() in PHOTO_SUFFIXES or is_all)
            is_meant = not language_of([name]) and piece.lower() != "a" and not is_all
            takes_letter = not is_file or bool(path) or is_meant or _has_lettered_sibling(file, others)
            path = next(filter(None, self._in_a_name(piece, path, needs_word, takes_letter)), path)
        return path

    def _in_a_name(self, name: str, under: Path, needs_word: bool, takes_letter: bool) -> Iterator[Path | None]:
        spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z]|Q\d)", " ", plain(name)).lower()
        bare = _NOT_A_LABEL.sub(" ", spaced).strip(" _-")
        for found in sorted(_IN_A_NAME.finditer(bare), key=lambda found: not (found["word"] or found["han"])):
            if found["word"] or found["han"] or found["part"] or not needs_word:
                steps = steps_of(found[0])
                yield (
                    self.find(steps, under)
                    if under and not steps[1:] and (found["word"] or "part")[:4] == "part"
                    else None
                )
                yield self.find(steps)
        if takes_letter and (letter := _PART_IN_A_NAME.fullmatch(bare)):
            yield self.find_part(letter[1], under, by_place=True)
        yield self.named(bare, alone=False) or self.named(name, alone=False)


def _has_lettered_sibling(file: PurePosixPath, others: Collection[str]) -> bool:
    """`a.c` by itself is only a name that is quick to type."""
    siblings = (each for each in map(PurePosixPath, others) if each.parent == file.parent and each.stem != file.stem)
    return len(file.stem) > 1 or any(re.fullmatch("[a-hA-H]", each.stem) for each in siblings)
