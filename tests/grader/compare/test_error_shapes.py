import pytest

from grader.compare.errors import ErrorFormats, ErrorShape, shape_like, shape_of
from tests.support.timing import cpu_time

LINE = "line {line}: unexpected {token}"


def test_a_format_is_filled_in_with_a_tab_as_one_column():
    formats = ErrorFormats("{line}:{column} {token} {}", "{ {message} }")
    assert formats.syntax_error("a\n\tb {line}", 5, "{line}") == "2:4 {line} {}"
    assert formats.semantic_error("no x") == "{ no x }"


@pytest.mark.parametrize(
    ("form", "printed", "found"),
    [
        (LINE, "3\n4\nline 2: unexpected ;", "line 2: unexpected ;"),
        (LINE, "line 1: unexpected a\nline 2: unexpected b", "line 1: unexpected a"),
        (LINE, "calc> Line  2 : unexpected ;\ncalc> ", "Line  2 : unexpected ;"),
        (LINE, "SyntaxError: line 2: unexpected >", "line 2: unexpected >"),
        (LINE, "line 1: unexpected a line 2: unexpected b", "line 1: unexpected a line 2: unexpected b"),
        (LINE, "line 2：unexpected ;", "line 2:unexpected ;"),
        (LINE, "line 2: unexpected", None),
        (LINE, "not at line 2: unexpected ;", None),
        ("error: {message}", "semantic error: x", None),
        ("{line}: error", "2:14: error", None),
        ("{line}: error", "input.txt: 14: error", "14: error"),
        ("第{line}行有错", "第 3 行有错", "第 3 行有错"),
        ("error", "errors: none", None),
    ],
)
def test_the_first_line_of_the_shape_is_found(form, printed, found):
    assert ErrorShape(shape_of(form)).first_in(printed) == found


def test_a_bare_message_has_the_shape_of_its_own_words():
    shape = ErrorShape(shape_like("line 3 abc is unknown", "use abc;"))
    assert shape.first_in("token abc\nline 12 q is unknown") == "line 12 q is unknown"


def test_no_line_makes_matching_slow():
    shape = ErrorShape(shape_of("{token}:{token}:{token}:{token} end"))
    with cpu_time() as spent:
        assert shape.first_in("\n".join([":" * 499] * 20)) is None
    assert spent.seconds < 1
