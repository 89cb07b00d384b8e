import time

import pytest

from submissions.presentation.listing import listings


@pytest.mark.parametrize(("name", "coloured"), [("A.java", True), ("a.H", True), ("a.y", False), ("a.sdt", False)])
def test_a_program_is_coloured_where_pygments_knows_its_language(name, coloured):
    ((line,),) = (shown.lines for shown in listings({name: "int a < 1;"}, ()))
    assert ("<span" in line.html) == coloured
    assert "&lt;" in line.html


@pytest.mark.no_cover
def test_text_that_is_slow_to_colour_is_shown_plain_and_holds_up_no_page():
    started = time.thread_time()
    shown = listings({f"{number}.java": "a " * 50_000 for number in range(20)}, ())
    assert time.thread_time() - started < 3
    assert [listing.lines[0].html for listing in shown] == ["a " * 50_000] * 20
