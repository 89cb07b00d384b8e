"""Text for people, kept as an id with arguments so that it can be stored and translated when shown.

The id `notation.unclosed-action` is the table `[unclosed-action]` of `notation.toml` in this folder. Stored
reports hold ids, so a released id keeps its place and gains no new placeholder.
"""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

CATALOGS = Path(__file__).parent
LIST_SEPARATORS = {"en": ", ", "zh": "、"}

_added_catalogs: dict[str, Path] = {}


@dataclass(frozen=True)
class Message:
    id: str
    arguments: dict[str, str | int | float | Message | tuple[str | Message, ...]] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.id, frozenset(self.arguments.items())))

    def __str__(self) -> str:
        return self.render()

    def render(self, language: str = "en") -> str:
        """The text in English, or in Chinese for any language tag that starts with `zh`."""
        language = "zh" if language.lower().startswith("zh") else "en"
        values = {name: _shown(value, language) for name, value in self.arguments.items()}
        catalog, _, key = self.id.partition(".")
        try:
            return _catalog(catalog)[key][language].format_map(values)
        except (KeyError, FileNotFoundError):
            # A worker of a newer release may have stored an id that this one lacks.
            return " ".join([self.id, *values.values()])


Argument = str | int | float | Message | tuple[str | Message, ...]


def message(id: str, /, **arguments: Argument) -> Message:
    """A message from a catalog. A tuple argument is shown as a list."""
    return Message(id, arguments)


def add_catalog(file: Path) -> None:
    """For an application that stores messages of its own. Their ids begin with the file's name."""
    _added_catalogs[file.stem] = file


def _shown(value: Argument, language: str) -> str:
    if isinstance(value, Message):
        return value.render(language)
    if isinstance(value, tuple):
        return LIST_SEPARATORS[language].join(_shown(item, language) for item in value)
    return str(value)


@cache
def _catalog(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(_added_catalogs.get(name, CATALOGS / f"{name}.toml").read_text("utf-8"))
