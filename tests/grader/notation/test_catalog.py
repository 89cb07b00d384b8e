"""The reader names its messages by their keys alone, which the general test of the catalogs cannot see."""

import ast
import re
import tomllib
from pathlib import Path

from grader import notation
from grader.messages import CATALOGS

CATALOG = tomllib.loads((CATALOGS / "notation.toml").read_text("utf-8"))
RETIRED = ["restated-grammar", "earlier-scheme", "other-exercise", "did-you-mean"]  # only stored reports hold these
SOURCES = [file.read_text("utf-8") for file in Path(notation.__file__).parent.rglob("*.py")]


def reports():
    """The keys that each call may name, and the arguments that it gives."""
    for node in (node for source in SOURCES for node in ast.walk(ast.parse(source))):
        match node:
            case (
                ast.Call(func=ast.Name(id="unreadable"), args=[_, key, *_])
                | ast.Call(func=ast.Attribute(attr="warn" | "note"), args=[_, _, key])
                | ast.Call(func=ast.Attribute(attr="guessing"), args=[key, _])
                | ast.Call(func=ast.Attribute(attr="rewritten"), args=[_, key, _])
            ):
                for choice in (key.body, key.orelse) if isinstance(key, ast.IfExp) else (key,):
                    if isinstance(choice, ast.Constant):
                        yield choice.value, {keyword.arg for keyword in node.keywords}


def test_every_report_names_a_message_and_fills_it():
    found = list(reports())
    assert len(found) > 40
    for key, given in found:
        assert set(re.findall(r"(?<!\{)\{(\w+)\}", CATALOG[key]["en"])) <= given, key


def test_every_message_is_used():
    unused = [key for key in CATALOG if not any(re.search(rf'["\.]{key}"', source) for source in SOURCES)]
    assert unused == RETIRED
