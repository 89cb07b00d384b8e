"""Puts a program's data files wherever it may look for them.

At home it was started in some folder of the project, perhaps on Windows. Here it starts in the topmost one, so a file
gets a copy for each other way in which the program may name it.
"""

import posixpath
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from grader.sandbox.building.refusals import is_plain_path
from grader.sandbox.building.source import string_literals
from grader.sandbox.model import MEBIBYTE

MOST_COPIES, MOST_BYTES = 600, 16 * MEBIBYTE
MOST_LITERALS = 200
SHORTEST_NAME = 3  # or "\t" would name a folder `t`
ABOVE = re.compile(r"(?:\.{1,2}/++)++")
AT_HOME = re.compile(r"/(?=(?:home|Users|root|mnt)/)")
PARENT_AS_A_PART = re.compile(r"""((?:\bpath\.join|\bPath|\bPaths\.get|\bPath\.of)\(\s*+["'])\.\.(?=["'])""")


def last_name_in(literal: str) -> str:
    """Of the file or folder that a string may name, in small letters."""
    return re.split(r"[/\\]", literal.rstrip("/\\"))[-1].lower()


class DataLayout:
    def __init__(self, data: Mapping[str, bytes], sources: Mapping[str, str], not_code: re.Pattern[str]) -> None:
        self._data = data
        self._origins: dict[str, str] = {}  # of each copy
        self._taken = set(sources)
        self._folders = {folder for path in sources for folder in _folders_of(path)}
        self._room, self._literals_left = MOST_BYTES, MOST_LITERALS
        self._by_name: dict[str, list[str]] = {}  # files and folders
        homes = sorted(self._folders, key=lambda folder: (-len(folder), folder))
        for path in data:
            self._lay(path, path)
        for path in dict.fromkeys(each for file in data for each in (file, *_folders_of(file))):
            self._by_name.setdefault(last_name_in(path), []).append(path)
        self.sources = {path: self._followed(path, text, not_code) if data else text for path, text in sources.items()}
        for home in homes:
            for path in data:
                if path.startswith(f"{home}/"):
                    self._lay(path.removeprefix(f"{home}/"), path)

    @property
    def files(self) -> dict[str, bytes]:
        return {place: self._data[origin] for place, origin in self._origins.items()}

    def places_of(self, name: str) -> list[str]:
        """All the copies of the data files of that name."""
        return [place for place, origin in self._origins.items() if last_name_in(origin) == last_name_in(name)]

    def _followed(self, source: str, text: str, not_code: re.Pattern[str]) -> str:
        """Lays a copy where each string points. One that points out of the sandbox is mended, and keeps its length."""
        pieces, position = [], 0
        for start, literal in string_literals(text, not_code):
            name = last_name_in(literal)
            if len(name) >= SHORTEST_NAME and name in self._by_name and self._literals_left:
                self._literals_left -= 1
                pieces += [text[position:start], self._follow(source, literal)]
                position = start + len(literal)
        return PARENT_AS_A_PART.sub(r"\1./", "".join([*pieces, text[position:]]))

    def _follow(self, source: str, literal: str) -> str:
        written, home = literal.replace("\\", "/"), posixpath.dirname(source)
        beside = posixpath.normpath(posixpath.join(home, written))

        def closeness(path: str) -> tuple[bool, bool, int]:
            same_ending = posixpath.commonprefix(
                [f"/{path}".lower()[::-1], f"/{posixpath.normpath(written)}".lower()[::-1]]
            )
            return path == beside, path.lower() == beside.lower(), len(same_ending)

        meant = max(self._by_name[last_name_in(literal)], key=closeness)
        if meant not in self._data and re.fullmatch(r"\\+\w+", literal):  # as likely a command of TeX as a folder
            return literal
        if above := ABOVE.match(written):
            written = above[0].replace("..", "./") + written[above.end() :]
        elif AT_HOME.match(written):
            written = "_" + written[1:]
        for path in self._data:
            if path == meant or path.startswith(f"{meant}/"):
                # The string may be all of the path, or be joined to the source's folder, or to the file's own.
                for folder in ("", home, *([] if "/" in written else [posixpath.dirname(meant)])):
                    self._lay(posixpath.normpath(f"./{folder}/{written}{path.removeprefix(meant)}"), path)
        return written

    def _lay(self, place: str, origin: str) -> None:
        size = len(self._data[origin])
        if len(self._origins) >= MOST_COPIES or size > self._room or not is_plain_path(place):
            return
        folders = set(_folders_of(place))
        if place not in self._taken and place not in self._folders and self._taken.isdisjoint(folders):
            self._origins[place] = origin
            self._taken.add(place)
            self._folders |= folders
            self._room -= size


def _folders_of(path: str) -> Iterator[str]:
    return map(str, PurePosixPath(path).parents[:-1])
