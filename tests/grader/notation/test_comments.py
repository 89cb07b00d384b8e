"""`%ignore`: the comments of a scheme's inputs."""

import pytest

from grader.evaluation.translator import Translator
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from grader.notation.unknown_declarations import unknown_declarations

SUM = """E -> E1 + num { E.val = E1.val + num.val } /* the sum */
E -> E1 / '(' num ')' { E.val = E1.val / num.val }
E -> num { E.val = num.val }
"""
BLOCK = "1 /* 5 *\n + 5 **/ + /**/ 2 /* 5 */"
COMMENTS = {
    r"//[^\n]*": "1 // + 5\n+ 2 //",
    "//.*": "1 // + 5\n+ 2",
    "#.*": "# 5\n1 + 2",
    "#.*$": "1 # 5\n+ 2",
    "# .*": "1 # 5\n+ 2",
    "^REM .*": "1\nREM 5\n+ 2",
    r"/\*.*?\*/": "1 /* 5 */ + 2 /* 5 */",
    r"/\*([^*]|\*+[^*/])*\*+/": BLOCK,
    r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/": BLOCK,
    r"(?s)/\*.*?\*/": BLOCK,
    r"/\*[\s\S]*?\*/": BLOCK,
    r"/\*(.|\n)*?\*/": BLOCK,
    r"//.*|/\*(.|\n)*?\*/": BLOCK + " // 5",
    "/[*].*?[*]/": "1 /* 5 */ + 2",
    "/*!": "1 //! + 2",
    r"\{[^}]*\}": "{ 5\n} 1 + {} 2",
    r"\(\*.*?\*\)": "1 (* 5 *) + 2 (**)",
    r"--[^\n]*": "1 -- 5\n+ 2",
    "<!--.*?-->": "1 <!-- 5 --> + 2",
    "%.*": "1 % 5\n+ 2",
    "'.*": "1 ' 5\n+ 2",
    '"[^"]*"': '1 "5" + 2',
    r"\$.*": "1 $ 5\n+ 2",
    r"[ \t\n]+": "1\t+\n 2",
}


@pytest.mark.parametrize("pattern", COMMENTS)
def test_the_rest_of_the_line_is_the_pattern(pattern):
    for text in (f"%ignore {pattern}\n{SUM}", f"{SUM}  %ignore\t{pattern} \r\n", f"```\n%ignore {pattern}\n{SUM}```\n"):
        reading = read_scheme(text)
        assert (reading.scheme.ignored, reading.diagnostics) == ((pattern,), ())
        assert not list(unknown_declarations(text, reading.scheme))
    assert Translator(reading.scheme).run(COMMENTS[pattern]).attributes == {"val": "3"}
    assert read_scheme(normal_form(reading.scheme)).scheme == reading.scheme


@pytest.mark.parametrize(
    ("written", "pattern"),
    [
        ('"//.*"', "//.*"),
        ("'#.*'", "#.*"),
        (r"/\/\/.*/", r"\/\/.*"),
        ("/--.*/", "--.*"),
        (r'"(?s)/\*.*?\*/"', r"(?s)/\*.*?\*/"),
        (r"/\/\*.*?\*\//s", r"(?s)\/\*.*?\*\/"),
        (r"/\+.*?\+/", r"/\+.*?\+/"),
        ("'''.*?'''", "'''.*?'''"),
    ],
)
def test_quotes_or_slashes_are_dropped_unless_they_are_the_comments_own(written, pattern):
    assert read_scheme(f"%ignore {written}\n{SUM}").scheme.ignored == (pattern,)


def test_it_may_be_repeated():
    scheme = read_scheme("".join(f"%ignore {pattern}\n" for pattern in COMMENTS) + SUM).scheme
    assert scheme.ignored == tuple(COMMENTS)


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("%ignore (*.*", "bad-ignore"),
        ("%ignore [a-", "bad-ignore"),
        ("%ignore ^$", "empty-ignore"),
        ("%ignore .*?", "empty-ignore"),
        ("%ignore  ", "empty-directive"),
        ("%ignor x", "unknown-directive"),
        ("`%ignore --.*`", "ignore-in-markup"),
    ],
)
def test_a_bad_pattern_is_reported_at_its_line(line, key):
    (fault,) = read_scheme(f"%left +\n{line}\n{SUM}").diagnostics
    assert (fault.message.id, fault.span.line) == (f"notation.{key}", 2)


def test_an_answer_that_declares_none_has_the_references():
    reference = read_scheme(f"%ignore #.*\n{SUM}").scheme
    assert read_scheme(SUM, reference=reference).scheme.ignored == ("#.*",)
    assert read_scheme(f"%ignore //.*\n{SUM}", reference=reference).scheme.ignored == ("//.*",)
