"""The ways in which a program may want its input, as far as its source tells."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from grader.sandbox.model import Feed

DEFAULT_NAME = "input.txt"
MOST_NAMES = 4
LONGEST_NAME = 200  # bytes
_OPENS_A_FILE = re.compile(
    r"open(?:_s|_in\w*)?\s*\(|open_in|[iI]?fstream|File(?:Reader|Input|Stream|\s*\(|s\.)|fromFileName|fileinput|FileType"
    r"|read_(?:text|bytes|to_string)"
)
_LITERAL = re.compile(r"""(["'])((?:[^\W_]|[./\\~_])[^"'\n<>|*?%{}]{0,150})\1""")
_FILE_NAME = re.compile(r"(?:.*[/\\])?[\w -]*\w(?:\.\w+)*\.[A-Za-z][A-Za-z0-9]{0,6}")
_OPENED = re.compile(r"(?:open|stream(?:\s+\w+)?|File\w*|Path|get)\s*\(\s*r?$")
_WRITTEN = re.compile(r"""\s*,\s*(?:mode\s*=\s*)?["'][wa]""")
_IMPORTED = re.compile(r"\s*(?:#\s*include|import|package)\b")
_FOLDER_BEFORE = re.compile(r"""["']([\w./-]+)["']\)?\s*[,/+]\s*$""")
_OUTSIDE = re.compile(r"(?:\./)?(?:\.\./)+|/(?!(?:dev|proc|usr)/)(?=[^/]+/)")
_LIKELY = re.compile(r"in|test|source|src|expr|prog|code|data", re.IGNORECASE)
_ESCAPE = re.compile(r"\\([\\/])")


class Via(Enum):
    STANDARD_INPUT = auto()
    FIXED_NAME = auto()
    ARGUMENT = auto()
    NAME_ASKED_FOR = auto()


@dataclass(frozen=True)
class Delivery:
    via: Via = Via.STANDARD_INPUT
    names: tuple[str, ...] = ()  # of the files that hold the input; the program's own name for it is the first
    line_end: bool = True  # a file's last line may lack one, and a loop up to `feof` then reads no empty line

    def feed(self, text: str) -> Feed:
        files = dict.fromkeys(self.names, text + "\n" * self.line_end)
        if self.via is Via.STANDARD_INPUT:
            return Feed(text + "\n", files)
        typed = self.names[0] if self.via is Via.NAME_ASKED_FOR else ""  # or else the Enter that ends a pause
        return Feed(typed + "\n", files, self.names[:1] if self.via is Via.ARGUMENT else ())


def deliveries_for(sources: Mapping[str, str], given_name: str) -> list[Delivery]:
    """Standard input is the first, and the only one for a program that opens no file."""
    given = (given_name,) if given_name else ()
    found = []
    if any(map(_OPENS_A_FILE.search, sources.values())):
        named = given or (DEFAULT_NAME,)
        found += [Delivery(Via.FIXED_NAME, given)] if given else []
        found.append(Delivery(Via.ARGUMENT, named))
        found += [Delivery(Via.FIXED_NAME, (*names, *given)) for names in _names_in(sources) if names != given]
        found.append(Delivery(Via.NAME_ASKED_FOR, named))
    return [Delivery(names=given), *found, *(replace(delivery, line_end=False) for delivery in found)]


def with_paths_within_reach(sources: Mapping[str, str]) -> dict[str, str]:
    """No file can be put at `../input.txt` or `/home/me/input.txt`, so such a literal is made to name one that can.

    It keeps its length, and so every place in the source stays as it is.
    """

    def within_reach(found: re.Match[str]) -> str:
        outside = _OUTSIDE.match(found[2])
        if not outside or not _names_a_file(found):
            return found[0]
        inside = outside[0].replace("..", "__") if ".." in outside[0] else "_"
        return found[1] + inside + found[2][outside.end() :] + found[1]

    opens = any(map(_OPENS_A_FILE.search, sources.values()))
    return {name: _LITERAL.sub(within_reach, text) if opens else text for name, text in sources.items()}


def _names_in(sources: Mapping[str, str]) -> list[tuple[str, ...]]:
    """For each literal that names a file to read, the paths that it may stand for."""
    literals = [found for text in sources.values() for found in _LITERAL.finditer(text) if _names_a_file(found)]
    literals.sort(key=lambda found: _unlikeliness(found[2]))
    # A data file may be a sample of the input, and gives way. The file that holds the literal is the program itself.
    code = {name for name, text in sources.items() if _OPENS_A_FILE.search(text) or name.endswith(".py")}
    paths = (tuple(path for path in _paths_of(found) if _is_safe(path) and path not in code) for found in literals)
    return list(dict.fromkeys(filter(None, paths)))[:MOST_NAMES]


def _unlikeliness(name: str) -> tuple[bool, ...]:
    return not _FILE_NAME.fullmatch(name), bool(re.search("out|result", name.lower())), not _LIKELY.search(name)


def _names_a_file(found: re.Match[str]) -> bool:
    before = _before(found)
    if _IMPORTED.match(before) or _WRITTEN.match(found.string, found.end()):
        return False
    return bool(_FILE_NAME.fullmatch(found[2]) or _OPENED.search(before))


def _before(found: re.Match[str]) -> str:
    return found.string[max(found.start() - LONGEST_NAME, 0) : found.start()].rpartition("\n")[2]


def _paths_of(found: re.Match[str]) -> Iterator[str]:
    """On Linux a backslash is a part of the name, so `D:\\lab\\input.txt` is a file like any other."""
    name = _ESCAPE.sub(r"\1", found[2])
    paths = [name, found[2], name.lstrip("/")]
    if folder := _FOLDER_BEFORE.search(_before(found)):
        paths.append(f"{folder[1]}/{name}")
    yield from dict.fromkeys(map(posixpath.normpath, paths))


def _is_safe(path: str) -> bool:
    """Inside the program's folder, and not among the hidden files of its build."""
    return not path.startswith((".attrigrade", "/")) and (
        path.isprintable() and len(path.encode()) <= LONGEST_NAME and not {".", ".."} & set(path.split("/"))
    )
