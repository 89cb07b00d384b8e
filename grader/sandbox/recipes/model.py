"""What a build file says of a program, and the student's files as such a file names them."""

import posixpath
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase

MOST_STEPS = 200_000


@dataclass(frozen=True)
class Start:
    """A program that a build file runs or makes."""

    recipe: str  # the build file
    goal: str = ""  # the programs of one goal are rivals; an earlier goal counts before a later one
    sources: tuple[str, ...] = ()  # the script that is run, or all that is linked
    main_class: str = ""
    macros: tuple[str, ...] = ()  # the -D options
    is_sure: bool = True  # False where it may well be only a test


class Unreadable(Exception):
    """The build file is beyond this reader, and so says nothing."""


class SourceTree:
    """The sources, as seen from the folder of one build file. It also bounds the work of reading that file."""

    def __init__(self, recipe: str, paths: Collection[str]) -> None:
        self.recipe = recipe
        self._folder = posixpath.dirname(recipe)
        self._near = [posixpath.relpath(f"/{path}", f"/{self._folder}") for path in paths]
        self._steps = 0
        self._by_stem: dict[str, list[str]] = {}
        for path in paths:
            self._by_stem.setdefault(_stem(path), []).append(path)

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise Unreadable

    def matching(self, pattern: str, *, deep: bool = False) -> list[str]:
        """What a wildcard stands for. `*` passes into subfolders only if `deep`."""
        self.spend(len(self._near))
        pattern = posixpath.normpath(pattern)
        matched = (path for path in self._near if fnmatchcase(path, pattern))
        return [path for path in matched if deep or path.count("/") == pattern.count("/")]

    def find(self, name: str, extensions: Iterable[str] = ()) -> list[str]:
        """The source of that name, or of its stem with one of the extensions. The folder only decides between two."""
        if "*" in name:
            return [self._from_root(path) for path in self.matching(name)]
        wanted = set(extensions) or {posixpath.splitext(name)[1].lower()}
        namesakes = [
            path for path in self._by_stem.get(_stem(name), ()) if posixpath.splitext(path)[1].lower() in wanted
        ]
        self.spend(len(namesakes))
        meant = posixpath.splitext(self._from_root(name))[0]

        def closeness(path: str) -> tuple[bool, bool, int]:
            return posixpath.splitext(path)[0] == meant, path.startswith(self._folder), -path.count("/")

        return [max(namesakes, key=closeness)] if namesakes else []

    def _from_root(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self._folder, name))


def _stem(path: str) -> str:
    return posixpath.splitext(posixpath.basename(path))[0].lower()
