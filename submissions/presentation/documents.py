"""A document as a page shows it: its answers, and the part of it around the one in view."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from grader.diagnostics import Diagnostic, Severity
from grader.judge.answers.scheme.extracts import Extract
from grader.report.model import DOUBTFUL
from submissions.child_processes.documents import Contents, Reading
from submissions.presentation.listing import Line, Listing, listing, not_at_a_line

MOST_PICTURES = 3  # a browser asks for them all at once, and the reader has four places
LINES_AROUND = 6


@dataclass(frozen=True)
class Candidate:
    number: int  # from 1
    extract: Extract

    @property
    def opening(self) -> str:
        return " ".join((self.extract.read_as or self.extract.text)[:200].split())

    @property
    def marked_lines(self) -> range:
        first, last = self.extract.lines
        return range(first, last + 1)

    @property
    def is_doubted(self) -> bool:
        return any(each.code == DOUBTFUL for each in self.extract.diagnostics)

    @property
    def has_errors(self) -> bool:
        return any(each.severity == Severity.ERROR for each in self.extract.diagnostics)


@dataclass(frozen=True)
class FoldedText:
    """A document's whole text, parted where a page folds it away."""

    before: tuple[Line, ...]
    around: tuple[Line, ...]
    after: tuple[Line, ...]
    cut_short: bool


@dataclass(frozen=True)
class DocumentView:
    name: str
    candidates: tuple[Candidate, ...]
    current: Candidate
    all_pages: range  # empty unless it is a PDF
    pages: tuple[int, ...]  # those in view
    text: FoldedText | None  # in place of pages


@dataclass(frozen=True)
class ReadingView:
    read_as: str
    listing: Listing
    other_diagnostics: list[Diagnostic]
    is_doubted: bool
    has_errors: bool

    @property
    def faulty_lines(self) -> list[Line]:
        return [line for line in self.listing.lines if line.diagnostics]


def document_view(name: str, contents: Contents, answer: str, page: str) -> DocumentView:
    """`answer` and `page` are as a request gave them. One that the document lacks is as good as none."""
    candidates = tuple(Candidate(number, extract) for number, extract in enumerate(contents.extracts, start=1))
    current = next((each for each in candidates if str(each.number) == answer), candidates[contents.chosen])
    all_pages = range(1, contents.page_count + 1)
    pages = tuple(each for each in all_pages if str(each) == page) or current.extract.pages[:MOST_PICTURES]
    text = None if all_pages else _folded(contents.text, current.marked_lines)
    return DocumentView(name, candidates, current, all_pages, pages, text)


def reading_view(reading: Reading | Extract) -> ReadingView:
    found = [replace(each, file="") for each in reading.diagnostics]  # their places count in this text, not the file's
    shown = listing("scheme", reading.text, found)
    is_doubted = any(each.code == DOUBTFUL for each in found)
    has_errors = any(each.severity == Severity.ERROR for each in found)
    return ReadingView(reading.read_as, shown, not_at_a_line(found, [shown]), is_doubted, has_errors)


def about_no_answer(diagnostics: Sequence[Diagnostic], contents: Contents) -> list[Diagnostic]:
    """Those of a report that are not shown with one of the document's answers."""
    with_an_answer = [each.message for extract in contents.extracts for each in extract.diagnostics]
    return [each for each in diagnostics if each.message not in with_an_answer]


def _folded(text: str, marked: range) -> FoldedText:
    whole = listing("document", text, ())
    start, stop = max(0, marked.start - 1 - LINES_AROUND), marked.stop - 1 + LINES_AROUND
    return FoldedText(whole.lines[:start], whole.lines[start:stop], whole.lines[stop:], whole.cut_short)
