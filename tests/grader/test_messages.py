import ast

import pytest

from grader.messages import Message, message
from tests.support.catalogs import ENTRIES, placeholders, released_ids
from tests.support.checkout import ROOT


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
    released = released_ids()
    assert released
    assert [id for id in released if id not in ENTRIES] == []
    assert [id for id, names in released.items() if placeholders(ENTRIES[id]["en"]) - names] == []


@pytest.mark.parametrize(("language", "shown"), [("en", "gone.away a, b"), ("zh-hans", "gone.away a、b")])
def test_an_unknown_id_still_shows_its_arguments(language, shown):
    assert Message("gone.away", {"names": ("a", "b")}).render(language) == shown


def test_equal_messages_hash_alike():
    id = "some.id"
    assert len({message(id, a=1, b=2), message(id, b=2, a=1)}) == 1
