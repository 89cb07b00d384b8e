"""A hand-in's documents, each cut into the sections that stand under one label."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from grader.files.documents import is_document
from grader.judge.intake.files import pages_of
from grader.judge.sheets.headings import Heading, further_labels, headings_in
from grader.judge.sheets.labels import LabelTree, Path, plain
from grader.notation.markup.stripping import without_struck_text
from grader.notation.patterns import WRITTEN_ARROW
from grader.sandbox.building.source import extension

MOST_LINES = 20_000
_SHARED = re.compile(
    r"\s*(?:%(?:token|left|right|nonassoc|ignore)\b|def \w+\(.*\) *="
    r"|\\(?:documentclass|(?:re)?newcommand|def\b|Declare))"
)
_PICTURE = re.compile(r"!\[|<img\b|\\includegraphics|\\begin\{(?:tikzpicture|forest)|#image\(")
_EMBEDDED_PICTURE = re.compile(rb"/Subtype\s*/Image|/Subtype\s*/Ink|word/(?:media|embeddings|ink)/")
_MARKUP = re.compile(r"(?:```\w*|~~~\w*|[-=*_]{3,}|\\(?:begin|end)\{\w+\*?\}|\\\w+|)")


@dataclass(frozen=True, eq=False)
class Paper:
    """A file of text, a PDF or a Word document."""

    name: str
    content: bytes
    pages: tuple[str, ...]
    own: Path  # what its name says that it answers
    headings: tuple[Heading, ...]

    @cached_property
    def lines(self) -> list[str]:
        return _lines(self.pages)

    @property
    def is_pdf(self) -> bool:
        return extension(self.name) == ".pdf"

    @cached_property
    def has_pictures(self) -> bool:
        """Of which the text says nothing, not even where they are."""
        is_blank = self.is_pdf and not all(map(str.strip, self.pages))
        return is_blank or (is_document(self.name) and bool(_EMBEDDED_PICTURE.search(self.content)))

    @cached_property
    def bare_lines(self) -> list[str]:
        """Without the labels, which would only mislead whoever reads one answer alone."""
        lines = list(self.lines)
        for heading in self.headings:
            line = lines[heading.line - 1]
            end = next((at for at in range(len(line)) if len(plain(line[:at])) >= heading.end), len(line))
            is_title = line.lstrip().startswith(("#", "//", "/*", "%", "<h", "=", "\\section", "\\subsection"))
            lines[heading.line - 1] = "" if is_title else (" " * end + line[end:]).rstrip()
        return lines

    @cached_property
    def joined(self) -> dict[Path, int]:
        """The labels that share a heading with another, as in `1(a) and (b)`, each with its line."""
        return {
            path: heading.line
            for heading in self.headings
            for steps in further_labels(self.lines[heading.line - 1], heading)
            for path in (steps, heading.path[:-1] + steps)
        }

    @cached_property
    def sections(self) -> list["Section"]:
        starts = {1: self.own} | {heading.line: heading.path for heading in self.headings}
        lines: dict[Path, list[int]] = {}
        for number in range(1, len(self.lines) + 1):
            if number in starts:
                current = lines.setdefault(starts[number], [])
            current.append(number)
        return [Section(self, path, tuple(numbers)) for path, numbers in lines.items()]

    def excerpt(self, numbers: Collection[int]) -> tuple[str, str]:
        """A file's name, and these lines, each still at its number."""
        kept, text = set(numbers), [""] * max(numbers, default=0)
        for number in kept:
            text[number - 1] = self.bare_lines[number - 1]
        return self.name + ".txt" * is_document(self.name), "\n".join(text) + "\n"

    def pages_of(self, numbers: Iterable[int]) -> tuple[int, ...]:
        """Of a PDF. The pages with no text that follow them may be a drawing's, or handwritten."""
        ends = list(accumulate(page.count("\n") for page in self.pages)) if self.is_pdf else []
        written = [number for number in numbers if self.lines[number - 1].strip()]
        found: list[int] = []
        for page, (before, end) in enumerate(zip([0, *ends], ends, strict=False), 1):
            if any(before < number <= end for number in written) or (before == end and found[-1:] == [page - 1]):
                found.append(page)
        return tuple(found)


@dataclass(frozen=True, eq=False)
class Section:
    """All the lines of one paper that stand under one label, or under none."""

    paper: Paper
    path: Path
    lines: tuple[int, ...]  # from 1

    @cached_property
    def with_declarations(self) -> tuple[int, ...]:
        """Tokens and macros that stand above all questions hold for each."""
        above = (each for each in self.paper.sections if each.path == self.path[: len(each.path)] and each is not self)
        shared = (number for each in above for number in each.lines if _SHARED.match(self.paper.lines[number - 1]))
        return tuple(sorted([*shared, *self.lines]))

    @cached_property
    def said(self) -> list[str]:
        """Its lines that are more than markup."""
        lines = (self.paper.bare_lines[number - 1] for number in self.lines)
        return [line.strip() for line in lines if not _MARKUP.fullmatch(line.strip())]

    @property
    def shows_a_picture(self) -> bool:
        return any(_PICTURE.search(self.paper.lines[number - 1]) for number in self.lines)

    @cached_property
    def may_hold_a_scheme(self) -> bool:
        return any(re.search(rf"{WRITTEN_ARROW}|[{{=←]|print", line) for line in self.said)


def read_paper(name: str, content: bytes, outline: LabelTree, own: Path) -> Paper:
    """Unusable if it has no text."""
    pages = pages_of(name, content)
    return Paper(name, content, pages, own, tuple(headings_in(_lines(pages)[:MOST_LINES], outline, own)))


def _lines(pages: Iterable[str]) -> list[str]:
    return re.split(r"\r\n?|\n", without_struck_text("".join(pages)))
