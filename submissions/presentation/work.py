"""An attempt's files as a page shows them, with each of the staff's comments at its line or page."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.urls import reverse

from submissions.models import Comment, Submission
from submissions.presentation.documents import MOST_PICTURES
from submissions.presentation.listing import Listing
from submissions.services.marking.documents import Pictured

MOST_PAGES = 200  # of one file, beside those that answer the question


@dataclass(frozen=True)
class Picture:
    number: int
    address: str
    notes: list[Comment]
    at_once: bool  # the others are fetched in turn, as they come into view


@dataclass(frozen=True)
class Pictures:
    file: Pictured
    first: list[Picture]  # those that answer the question
    others: list[Picture]

    @property
    def has_notes_elsewhere(self) -> bool:
        return any(each.notes for each in self.others)


@dataclass(frozen=True)
class WorkView:
    listings: list[Listing]
    files: list[Pictures]
    other_notes: list[Comment]  # those whose place is not shown


def work_view(
    submission: Submission, listings: Sequence[Listing], files: Sequence[Pictured], notes: Sequence[Comment]
) -> WorkView:
    unplaced, drawn = defaultdict(list), 0
    for note in notes:
        unplaced[note.file, note.line, note.page].append(note)

    def with_notes(listing: Listing) -> Listing:
        lines = (replace(line, notes=unplaced.pop((listing.name, line.number, None), ())) for line in listing.lines)
        return replace(listing, lines=tuple(lines)) if unplaced else listing

    def picture(file: Pictured, number: int, is_first: bool) -> Picture:
        nonlocal drawn
        here = unplaced.pop((file.name, None, number), [])
        if file.photo_id:
            return Picture(number, reverse("submission-file", args=[submission.pk, file.photo_id]), here, True)
        drawn += is_first
        address = reverse("submission-page", args=[submission.pk, number], query={"name": file.name})
        return Picture(number, address, here, is_first and drawn <= MOST_PICTURES)

    def pictures(file: Pictured) -> Pictures:
        numbers = range(1, file.count + 1)
        first = [each for each in submission.pages if file.is_pdf and each in numbers] or numbers[:MOST_PAGES]
        others = [picture(file, each, False) for each in numbers[:MOST_PAGES] if each not in first]
        return Pictures(file, [picture(file, each, True) for each in first], others)

    shown = list(map(with_notes, listings)), list(map(pictures, files))
    return WorkView(*shown, [note for here in unplaced.values() for note in here])
