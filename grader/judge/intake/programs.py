"""Picks a program's source files out of those that were handed in."""

import re
from collections.abc import Mapping

from grader.diagnostics import Unusable, error
from grader.judge.intake.files import empty_file, text_of
from grader.messages import message
from grader.sandbox.building.data_files import last_name_in
from grader.sandbox.building.source import extension
from grader.sandbox.language import Language

MEGABYTE = 10**6
MOST_SOURCE_BYTES = 2 * MEGABYTE
MOST_SOURCE_FILES = 500
# In C, and in Rust.
_INCLUDE = re.compile(
    r'(?:^[ \t]*#[ \t]*include[ \t]*|\binclude!\s*+\(\s*+|#\[path\s*+=\s*+)["<]([^">\n]+)', re.MULTILINE
)


def pick_sources(language: Language, files: Mapping[str, bytes]) -> dict[str, str]:
    """The language's files and those that they include, as text."""
    names = [name for name in files if extension(name) in language.extensions + language.companions]
    _check_size([files[name] for name in names])
    texts = {name: text_of(name, files[name]) for name in names}
    wanted = {last_name_in(path) for text in texts.values() for path in _INCLUDE.findall(text)}
    included = [
        name
        for name, data in files.items()
        if name not in texts and last_name_in(name) in wanted and len(data) <= MOST_SOURCE_BYTES
    ]
    _check_size([files[name] for name in names + included])
    texts |= {name: text_of(name, files[name]) for name in included}
    if not any(text.strip() for text in texts.values()):
        raise empty_file(names[0])
    return texts


def _check_size(sources: list[bytes]) -> None:
    if len(sources) > MOST_SOURCE_FILES:
        raise Unusable(error("too-large", message("judge.too-many-sources", files=MOST_SOURCE_FILES)))
    if sum(map(len, sources)) > MOST_SOURCE_BYTES:
        raise Unusable(error("too-large", message("judge.program-too-large", megabytes=MOST_SOURCE_BYTES // MEGABYTE)))
