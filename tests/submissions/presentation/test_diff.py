import html
import re

from hypothesis import given
from hypothesis import strategies as st

from submissions.presentation.diff import MOST_WORDS, diff_lines

TEXTS = st.text("ab1 .<&+\n", max_size=30)


def shown(before, after):
    return [(line.change, line.html) for line in diff_lines(before, after)]


def test_only_the_changed_words_are_marked():
    assert shown("A -> b\nR1.in = R.in + T.val\n", "A -> b\nR1.in = R.in - T.val\n") == [
        ("", "A -&gt; b"),
        ("removed", "R1.in = R.in <del>+</del> T.val"),
        ("added", "R1.in = R.in <ins>-</ins> T.val"),
    ]


def test_each_changed_line_stands_above_what_it_became():
    assert [change for change, _ in shown("a 1\nb 1", "a 2\nb 2")] == ["removed", "added"] * 2


def test_new_lines_are_marked_each_by_itself_and_stay_text():
    assert shown("a", "a\n<b>\nc d") == [("", "a"), ("added", "<ins>&lt;b&gt;</ins>"), ("added", "<ins>c d</ins>")]


def test_a_very_long_line_is_marked_whole():
    line = "a " * MOST_WORDS
    assert shown(line + "b", line + "c") == [("removed", f"<del>{line}b</del>"), ("added", f"<ins>{line}c</ins>")]


@given(TEXTS, TEXTS)
def test_both_texts_can_be_read_back(before, after):
    for text, other, tag in ((before, "added", "del"), (after, "removed", "ins")):
        lines = [line for change, line in shown(before, after) if change != other]
        assert all(line.count(f"<{tag}>") == line.count(f"</{tag}>") for line in lines)
        assert html.unescape(re.sub(f"</?{tag}>", "", "\n".join(lines))) == text.rstrip("\n")
