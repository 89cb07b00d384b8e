"""The variables and functions of GNU make, as far as they serve to list files."""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping

from grader.sandbox.recipes.model import SourceTree, Unreadable

DEEPEST = 40
CHARACTERS_A_STEP = 20
BUILT_IN = {"CC": "cc", "CXX": "g++", "AR": "ar", "LINK.c": "cc", "LINK.cc": "g++", "LINK.cpp": "g++", "LINK.o": "cc"}
FIND = re.compile(r"""find\s++(\S++)[^|]*?-i?name\s++["']?([^\s"']++)""")


def stem_in(pattern: str, word: str) -> str | None:
    """What the pattern's `%` stands for in the word. None where it does not match."""
    before, percent, after = pattern.partition("%")
    if not percent:
        return "" if pattern == word else None
    fits = word.startswith(before) and word[len(before) :].endswith(after)
    return word[len(before) : len(word) - len(after)] if fits else None


def _patsubst(pattern: str, replacement: str, words: str) -> Iterator[str]:
    for word in words.split():
        stem = stem_in(pattern.strip(), word)
        yield word if stem is None else replacement.strip().replace("%", stem, 1)


def _matches(patterns: str, word: str) -> bool:
    return any(stem_in(pattern, word) is not None for pattern in patterns.split())


# Each takes three texts, of which those that were not given are empty, and gives words.
FUNCTIONS: dict[str, Callable[[str, str, str], Iterator[str] | list[str]]] = {
    "patsubst": _patsubst,
    "subst": lambda old, new, text: [text.replace(old, new) if old else text],
    "addprefix": lambda prefix, words, _: [prefix.strip() + word for word in words.split()],
    "addsuffix": lambda suffix, words, _: [word + suffix.strip() for word in words.split()],
    "filter": lambda patterns, words, _: [word for word in words.split() if _matches(patterns, word)],
    "filter-out": lambda patterns, words, _: [word for word in words.split() if not _matches(patterns, word)],
    "notdir": lambda words, *_: list(map(posixpath.basename, words.split())),
    "basename": lambda words, *_: [posixpath.splitext(word)[0] for word in words.split()],
    "firstword": lambda words, *_: words.split()[:1],
    "if": lambda condition, then, otherwise: [then if condition.strip() else otherwise],
    **dict.fromkeys(("strip", "sort", "abspath", "realpath"), lambda words, *_: words.split()),
}


class Variables:
    def __init__(self, tree: SourceTree) -> None:
        self._tree = tree
        self.values = dict(BUILT_IN)

    def assign(self, name: str, operator: str, value: str) -> None:
        if operator == "+=":
            self.values[name] = f"{self.values.get(name, '')} {value}".strip()
        elif operator == "?=":
            self.values.setdefault(name, value)
        elif operator == "!=":
            self.values[name] = self._shell(self.expand(value))
        else:
            self.values[name] = value if operator == "=" else self.expand(value).replace("$", "$$")

    def expand(self, text: str, local: Mapping[str, str] | None = None, depth: int = 0) -> str:
        """`local` are the automatic variables, and that of a `foreach`."""
        if depth > DEEPEST:
            raise Unreadable
        pieces, position = [], 0
        while (start := text.find("$", position)) >= 0:
            pieces.append(text[position:start])
            if text[start + 1 : start + 2] in ("(", "{"):
                position = next(_outermost(text, ")}", start + 2), len(text)) + 1
                inside = text[start + 2 : position - 1]
            else:
                position, inside = start + 2, text[start + 1 : start + 2]
            pieces.append("$" if inside == "$" else self._reference(inside, local or {}, depth + 1))
        expanded = "".join([*pieces, text[position:]])
        self._tree.spend(1 + (len(text) + len(expanded)) // CHARACTERS_A_STEP)
        return expanded

    def _reference(self, inside: str, local: Mapping[str, str], depth: int) -> str:
        function, _, rest = inside.partition(" ")
        if rest and re.fullmatch("[a-z-]+", function):
            return self._call(function, rest, local, depth)
        name, colon, change = self.expand(inside, local, depth).partition(":")
        value = local[name] if name in local else self.expand(self.values.get(name, ""), local, depth)
        old, _, new = change.partition("=")
        self._tree.spend((len(value) + len(value.split()) * len(new)) // CHARACTERS_A_STEP)
        if colon:
            return " ".join(_patsubst(old, new, value) if "%" in old else _patsubst(f"%{old}", f"%{new}", value))
        return value

    def _call(self, function: str, text: str, local: Mapping[str, str], depth: int) -> str:
        commas = list(_outermost(text, ","))[:2]
        written = [text[start + 1 : end] for start, end in zip([-1, *commas], [*commas, len(text)], strict=True)]
        first, second, third = (self.expand(each, local, depth) for each in [*written, "", ""][:3])
        # No function gives more, or does more, than the product of its arguments' lengths.
        self._tree.spend((len(first) * len(second) + len(second) * len(third)) // (5 * CHARACTERS_A_STEP))
        if function == "foreach":
            return " ".join(self.expand(written[-1], {**local, first.strip(): word}, depth) for word in second.split())
        if function == "wildcard":
            return " ".join(path for pattern in first.split() for path in self._tree.matching(pattern))
        if function == "shell":
            return self._shell(first)
        return " ".join(FUNCTIONS[function](first, second, third)) if function in FUNCTIONS else ""

    def _shell(self, command: str) -> str:
        """What `find` or `ls` would list, or the program that `which` would find. Nothing is run."""
        if found := FIND.match(command.strip()):
            return " ".join(self._tree.matching(f"{found[1]}/*{found[2].lstrip('*')}", deep=True))
        program, *words = command.split() or [""]
        if program == "which":
            return "".join(words[:1])
        return " ".join(path for word in words for path in self._tree.matching(word)) if program == "ls" else ""


def _outermost(text: str, marks: str, start: int = 0) -> Iterator[int]:
    """Where those marks stand outside all brackets."""
    depth = 0
    for at in range(start, len(text)):
        if depth == 0 and text[at] in marks:
            yield at
        depth += (text[at] in "({") - (text[at] in ")}")
