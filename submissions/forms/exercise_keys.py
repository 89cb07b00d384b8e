"""The keys of exercise.toml that have a field of their own, and how a field is written into the file."""

import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from grader.diagnostics import Unusable
from grader.exercise.settings import Settings
from grader.exercise.settings_file import read_settings
from grader.suite.reference.oracle import OUTPUT

KEYS = ("ask", "title", "title_zh", "result", "examples", "extends_given", "accept", "compare", "require", "credit")
INPUT_KEYS = ("fixed", "size")  # in the table [input]
SEPARATOR, EMPTY_INPUT = "-----", '""'


def settings_in(text: str) -> Settings | None:
    with suppress(Unusable):
        return read_settings(text)
    return None


def field_values(settings: Settings, credit: str) -> dict[str, Any]:
    """As the fields clean to them. `credit` holds where the file names none."""
    values = {key: getattr(settings, key) for key in KEYS}
    return values | {
        "result": "" if settings.result == OUTPUT else settings.result,
        "examples": tidy_examples(_as_lines(settings.examples)),
        "accept": sorted(settings.accept),
        "require": sorted(settings.require),
        "credit": settings.credit if "credit" in settings.model_fields_set else credit,
        "fixed": (settings.input.fixed or "").strip(),
        "size": settings.input.size,
    }


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """An empty value takes its key out. Comments, layout and other keys stay. A text that is no TOML stays whole."""
    try:
        tomllib.loads(text)
        document = tomlkit.parse(text if text.endswith("\n") or not text else f"{text}\n")
        for key, value in values.items():
            table: Any = document
            if key in INPUT_KEYS:
                table = document.setdefault("input", {}) if value else document.get("input", {})
            if value or (key in ("title", "accept") and value is not None):  # the engine says that these need one
                _put(table, key, _examples(value) if key == "examples" else value)
            elif key in table:
                del table[key]
    except (tomllib.TOMLDecodeError, TOMLKitError, RecursionError, TypeError, AttributeError):  # or `input` is no table
        return text
    return tomlkit.dumps(document) if values else text


def tidy_examples(text: str) -> str:
    return _as_lines(_examples(text.replace("\r\n", "\n")))


def _put(table: Any, key: str, value: Any) -> None:
    """A list is changed item by item, since each may have a comment."""
    items = table.get(key)
    if not (isinstance(items, list) and isinstance(value, list)):
        table[key] = value
        return
    for index in reversed(range(len(items))):
        if items[index] not in value:
            del items[index]
    for index, item in enumerate(value):
        if index == len(items) or items[index] != item:
            items.insert(index, item)
    while len(items) > len(value):
        del items[len(items) - 1]


def _as_lines(examples: Sequence[str]) -> str:
    written = [example or EMPTY_INPUT for example in examples]
    if any("\n" in example for example in written):
        return "".join(f"{example}\n{SEPARATOR}\n" for example in written)
    return "\n".join(written)


def _examples(text: str) -> list[str]:
    padded, separator = f"\n{text}\n", f"\n{SEPARATOR}\n"
    parts = padded[1:].split(separator) if separator in padded else text.split("\n")
    return ["" if part == EMPTY_INPUT else part for part in parts if part.strip()]
