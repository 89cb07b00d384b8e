import ast
import string
import tomllib
from pathlib import Path

import pytest

from grader.messages import CATALOGS, Message, message

ROOT = Path(__file__).parents[2]
ENTRIES = {
    f"{file.stem}.{key}": texts
    for file in [*CATALOGS.glob("*.toml"), *ROOT.glob("submissions/locale/*.toml")]
    for key, texts in tomllib.loads(file.read_text("utf-8")).items()
}


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}


def calls_with_a_literal_id():
    for file in [*ROOT.glob("grader/**/*.py"), *ROOT.glob("submissions/**/*.py")]:
        if "exercises" in file.parts:
            continue
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            match node:
                case ast.Call(func=ast.Name(id="message"), args=[ast.Constant(value=id)]):
                    yield id, {keyword.arg for keyword in node.keywords}


def test_every_message_has_both_languages_with_the_same_placeholders():
    assert ENTRIES
    assert [id for id, texts in ENTRIES.items() if set(texts) != {"en", "zh"}] == []
    assert [id for id, texts in ENTRIES.items() if placeholders(texts["en"]) != placeholders(texts["zh"])] == []


def test_every_call_names_a_message_and_fills_it():
    calls = list(calls_with_a_literal_id())
    assert calls
    assert [id for id, _ in calls if id not in ENTRIES] == []
    assert [id for id, given in calls if None not in given and placeholders(ENTRIES[id]["en"]) - given] == []


def test_a_released_id_stays_and_gains_no_placeholder():
    lines = (ROOT / "tests/releases/0.1.1.messages.txt").read_text("utf-8").splitlines()
    released = {id: set(names) for id, *names in map(str.split, lines)}
    assert released
    assert [id for id in released if id not in ENTRIES] == []
    assert [id for id, names in released.items() if placeholders(ENTRIES[id]["en"]) - names] == []


@pytest.mark.parametrize(("language", "shown"), [("en", "gone.away a, b"), ("zh-hans", "gone.away a、b")])
def test_an_unknown_id_still_shows_its_arguments(language, shown):
    assert Message("gone.away", {"names": ("a", "b")}).render(language) == shown


def test_equal_messages_hash_alike():
    id = "some.id"
    assert len({message(id, a=1, b=2), message(id, b=2, a=1)}) == 1
