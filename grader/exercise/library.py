"""The exercises and sheets that ship with the package."""

from pathlib import Path

LIBRARY = Path(__file__).parent.parent / "exercises"
SHEETS = LIBRARY.with_name("sheets")


def library_names() -> tuple[str, ...]:
    return tuple(sorted(settings.parent.name for settings in LIBRARY.glob("*/exercise.toml")))


def library_sheet_names() -> tuple[str, ...]:
    return tuple(sorted(settings.parent.name for settings in SHEETS.glob("*/sheet.toml")))
