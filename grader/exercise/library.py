"""The exercises that ship with the package."""

from pathlib import Path

LIBRARY = Path(__file__).parent.parent / "exercises"


def library_names() -> tuple[str, ...]:
    return tuple(sorted(settings.parent.name for settings in LIBRARY.glob("*/exercise.toml")))
