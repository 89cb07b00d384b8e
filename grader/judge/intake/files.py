"""The files that were handed in, with their zips opened, and the text of each."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from grader.diagnostics import Diagnostic, Unusable, error, note
from grader.files.archive import is_litter, unpack_among
from grader.files.decode import decode
from grader.files.documents import document_pages, is_document
from grader.messages import message
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of
from grader.sandbox.recipes import is_recipe

OWN_EXTENSIONS = (".sdt", ".sdd")  # those that can only be a scheme
# Their sources are not the student's.
BUILD_FOLDER = re.compile(r"(?:^|/)(?:CMakeFiles|site-packages|node_modules|_build|_opam|target/(?:debug|release))/")
ZIPS_WITHIN_ZIPS = 2
MOST_LISTED = 10


def unpacked(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """In the order of their names. Unusable if none is left.

    Zips are opened until the work is in sight. One that lies beside the work is most often an older copy.
    """
    found = {name: data for name, data in files.items() if not is_litter(name)}
    for _ in range(ZIPS_WITHIN_ZIPS):
        if language_of(found) or any(extension(name) in OWN_EXTENSIONS for name in found):
            break
        found = unpack_among(found)
    found = {name: data for name, data in sorted(found.items()) if not BUILD_FOLDER.search(name)}
    if not found:
        raise Unusable(error("no-submission", message("judge.no-files")))
    return found


def text_of(name: str, data: bytes) -> str:
    return "".join(pages_of(name, data))


def pages_of(name: str, data: bytes) -> tuple[str, ...]:
    try:
        return document_pages(name, data) if is_document(name) else (decode(data),)
    except Unusable as unusable:
        raise Unusable(*(replace(diagnostic, file=name) for diagnostic in unusable.diagnostics)) from None


def empty_file(name: str) -> Unusable:
    return Unusable(error("empty-file", message("judge.empty-file", name=name), file=name))


def notes_on_files(files: Collection[str], taken: Collection[str], data: Collection[str]) -> tuple[Diagnostic, ...]:
    notes = []
    if kept := [name for name in data if not is_recipe(name)]:
        notes.append(note("data-files", message("building.data-kept", files=_listed(kept))))
    if left_out := [name for name in files if name not in taken and name not in data]:
        what = message("judge.files-taken", taken=_listed(taken), left_out=_listed(left_out))
        notes.append(note("files-left-out", what))
    return tuple(notes)


def _listed(names: Collection[str]) -> tuple[str, ...]:
    return tuple(names) if len(names) <= MOST_LISTED else (*list(names)[:MOST_LISTED], "…")
