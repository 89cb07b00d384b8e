"""The schemes in tests/cases, each with the answers, properties and codes that it must give."""

import tomllib
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "cases"


def cases_with(*keys):
    """Parameters for the cases that have any of the keys, or for all."""
    files = sorted(file for file in FOLDER.glob("*.toml") if file.name != "ruff.toml")
    cases = [case for file in files for case in tomllib.loads(file.read_text("utf-8"))["case"]]
    return [pytest.param(case, id=case["name"]) for case in cases if not keys or any(key in case for key in keys)]
