import pytest

from grader.messages import Message
from grader.notation.layout.declarations import is_declaration
from grader.spelling import LIKELY, POSSIBLE, closest, did_you_mean


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("pritn", "print"),
        ("PRINT", "print"),
        ("ｐｒｉｎｔ", "print"),
        ("c++", "cpp"),
        ("v", "val"),
        ("", None),
        ("print", None),
        ("code", None),
    ],
)
def test_the_closest_name(word, meant):
    assert closest(word, ["print", "val", "cpp"]) == meant


def test_how_close_is_close_enough_depends_on_the_evidence():
    assert closest("v", ["val"], LIKELY) is None
    assert closest("calculator", ["desk-calculator"]) is None
    assert closest("calculator", ["desk-calculator"], POSSIBLE) == "desk-calculator"


def test_the_hint():
    assert [hint.render() for hint in did_you_mean("vla", ["val"])] == ["Did you mean `val`?"]
    assert did_you_mean("code", ["val"]) == ()


@pytest.mark.parametrize(
    "id", ["notation.did-you-mean", "analysis.did-you-mean", "exercise.did-you-mean", "evaluation.hint-did-you-mean"]
)
def test_a_stored_hint_still_reads(id):
    assert Message(id, {"name": "val"}).render() == "Did you mean `val`?"


@pytest.mark.parametrize("word", ["tokn", "tok", "tokens", "lett", "lfet", "rigth", "strat", "nonasoc"])
def test_a_misspelt_directive_is_not_passed_over(word):
    assert is_declaration(f"%{word} x")


@pytest.mark.parametrize("word", ["to", "no", "s", "note", "formula", "grammar"])
def test_a_comment_is_no_directive(word):
    assert not is_declaration(f"%{word} x")
