"""What an upload for a whole sheet seems to hold for each question. It opens documents, so it runs in a child."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import PurePosixPath
from typing import Any

from pydantic import TypeAdapter

from grader.diagnostics import Unusable
from grader.files.documents import PHOTO_SUFFIXES
from grader.judge.answers.scheme.extracts import extract_of
from grader.judge.intake.files import OWN_EXTENSIONS
from grader.judge.intake.schemes import original_name
from grader.judge.sheets.model import Part, Presence, Sought, Whereabouts
from grader.judge.sheets.splitting import Split, split
from grader.messages import Message
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of
from submissions.child_processes.documents import Reading, Task, exercise_in, storable
from submissions.child_processes.pictures import outline_of

MOST_SHOWN, MOST_NAMES, LONGEST_SHOWN = 20, 200, 100_000


class Way(StrEnum):
    """How a question is answered from an upload."""

    TEXT = "text"
    FILES = "files"
    MARKER = "marker"
    LEFT_OUT = "left-out"


@dataclass(frozen=True)
class Proposal:
    """For one question. It is stored: a new field needs a default."""

    outcome: Presence
    way: Way
    places: tuple[Whereabouts, ...] = ()
    doubt: Message | None = None
    reading: Reading | None = None  # of the text
    file_name: str = "answer.sdt"  # that the text is graded under
    wording: str = ""  # a digest of the part's words

    @property
    def names(self) -> list[str]:
        return [place.name for place in self.places]

    @property
    def pages(self) -> tuple[int, ...]:
        return pages_in(self.places)


@dataclass(frozen=True)
class Original:
    """A file that can be shown beside the parts."""

    name: str
    page_count: int = 0  # of a PDF; a photo has one
    text: str = ""


@dataclass(frozen=True)
class Proposals:
    by_question: dict[int, Proposal]
    originals: tuple[Original, ...]
    names: tuple[str, ...]  # of all files, with the zips opened


_PROPOSALS = TypeAdapter(Proposals)


def proposals_in(tasks: Mapping[int, tuple[Task, str]], files: Mapping[str, bytes]) -> Proposals:
    """`tasks` has each question's task and the name of its exercise, by the question's id."""
    sought = [Sought(task.label, exercise_in(task.exercise_files), task.shown, name) for task, name in tasks.values()]
    found = split(sought, files)
    proposals = [_proposal(question, part, found) for question, part in zip(sought, found.parts, strict=True)]
    placed = [name for each in proposals for name in each.names]
    names = sorted({*placed, *list(found.files)[:MOST_NAMES]})
    made = Proposals(dict(zip(tasks, proposals, strict=True)), _originals(found), tuple(names))
    return load_proposals(dump_proposals(made))


def pages_in(places: tuple[Whereabouts, ...]) -> tuple[int, ...]:
    """Pages can be told only of one PDF."""
    pdfs = [place for place in places if extension(place.name) == ".pdf"]
    return pdfs[0].pages if len(pdfs) == 1 else ()


def dump_proposals(proposals: Proposals) -> Any:
    return storable(_PROPOSALS.dump_python(proposals, mode="json"))


def load_proposals(stored: Any) -> Proposals:
    return _PROPOSALS.validate_python(stored)


def _proposal(question: Sought, part: Part, found: Split) -> Proposal:
    words = b" ".join(word for content in part.files.values() for word in content.split())
    made = Proposal(part.outcome, Way.LEFT_OUT, part.places, part.doubt, wording=hashlib.sha256(words).hexdigest())
    if not part.files:
        return made
    if not question.is_a_translator:
        return replace(made, way=Way.MARKER)
    are_whole = all(found.files.get(name) == content for name, content in part.files.items())
    if are_whole and (language_of(part.files) or all(extension(name) in OWN_EXTENSIONS for name in part.files)):
        return replace(made, way=Way.FILES)
    if len(part.files) == 1 and language_of(part.files):  # a program that stands in a report
        ((name, code),) = part.files.items()
        return replace(made, way=Way.TEXT, reading=Reading(code.decode(errors="replace"), "", ()), file_name=name)
    try:
        name, extract = extract_of(question.exercise, question.shown, part.files)
    except Unusable:
        return replace(made, way=Way.MARKER)
    reading = Reading(extract.text, extract.read_as, extract.diagnostics)
    way = Way.TEXT if question.takes() and (extract.read_as or not part.doubt) else Way.MARKER
    return replace(made, way=way, reading=reading, file_name=f"{PurePosixPath(original_name(name)).stem}.sdt")


def _originals(found: Split) -> tuple[Original, ...]:
    texts = {paper.name: "\n".join(paper.lines)[:LONGEST_SHOWN] for paper in found.papers}
    originals: list[Original] = []
    for name in sorted(found.files, key=lambda name: extension(name) != ".pdf"):
        if len(originals) == MOST_SHOWN:
            break
        if extension(name) == ".pdf":
            originals.append(Original(name, outline_of(name, found.files[name]).pictures))
        elif extension(name) in set(PHOTO_SUFFIXES) - {".heic"}:
            originals.append(Original(name, 1))
        elif texts.get(name, "").strip():
            originals.append(Original(name, text=texts[name]))
    return tuple(each for each in originals if each.page_count or each.text)
