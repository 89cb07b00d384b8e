from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from grader.files.decode import decode
from grader.notation.faults import Findings
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from grader.notation.rules.inference import with_meanings_inferred
from tests.support.engine.cases import cases_with
from tests.support.engine.typed_schemes import TypedScheme, Typist

randoms = st.integers(0, 2**32).map(Random)
TEXTS = [case.values[0]["scheme"] for case in cases_with()]
SCRAPS = [
    *"{}()[]<>|;:,.'\"`$#%&*_^~=+-/?!\\ \t\n\rε→·₁²’“（空\0\x1f\U000f0000\ud800",
    *[
        "->",
        "::=",
        ":=",
        "||",
        "...",
        "/*",
        "*/",
        "//",
        "$$",
        "$1",
        "\\\\",
        "\\{",
        "\\}",
        "\\text{",
        "\\frac{",
        "_{",
        "\\begin{array}",
        "\\end{array}",
        "\\newcommand{\\x}[1]{#1}",
        "\\x",
    ],
    *[
        "<br>",
        "<tr>",
        "<td>",
        "</td>",
        "<sub>",
        "</b>",
        "&lt;",
        "&#0;",
        "|---|",
        "#table(",
        "%token",
        "%left",
        "%prec",
        "%start",
        "%form",
        "def",
        "f(x)=",
        "condition:",
    ],
    *[
        "if",
        "then",
        "else",
        "begin",
        "end",
        "new",
        "print",
        "gen(",
        "pow(",
        "top",
        "stack[",
        "S",
        "E",
        "E1",
        "E'",
        "id",
        "num",
        "e",
        "0",
        "1",
        "9",
        "E.val",
        "S.v=",
        "<a>",
    ],
]


def check_is_scheme_or_diagnostic(text):
    reading = read_scheme(text)
    assert (reading.scheme is None) == any(found.code == "unreadable" for found in reading.diagnostics)
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for found in reading.diagnostics:
        assert not found.text().startswith("notation.")
        assert not found.text("zh").startswith("notation.")
        if found.span:
            assert 1 <= found.span.column <= len(lines[found.span.line - 1]) + 2
    if reading.scheme:
        assert read_scheme(normal_form(reading.scheme)).scheme == reading.scheme


@settings(max_examples=150)
@given(randoms)
@example(Random(34580))  # a minus before the string '||'
def test_the_normal_form_reads_back_as_the_same_scheme(random):
    scheme = TypedScheme(random, odd=True).scheme()
    assert read_scheme(normal_form(scheme)).scheme == with_meanings_inferred(scheme, Findings())


@settings(max_examples=150)
@given(randoms)
def test_a_scheme_reads_the_same_in_any_spelling(random):
    scheme = TypedScheme(random, odd=False).scheme()
    assert read_scheme(Typist(random, scheme).text()).scheme == with_meanings_inferred(scheme, Findings())


@settings(max_examples=150)
@given(st.text() | st.lists(st.sampled_from(SCRAPS), max_size=30).map(lambda scraps: "S -> " + "".join(scraps)))
def test_any_text_gives_a_scheme_or_a_diagnostic(text):
    check_is_scheme_or_diagnostic(text)


def damaged(random):
    text = random.choice(TEXTS)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(text) + 1)
        text = text[:at] + random.choice(["", *SCRAPS]) + text[at + random.choice([0, 0, 1, 3]) :]
    return text


@settings(max_examples=200)
@given(randoms)
def test_a_damaged_scheme_gives_a_scheme_or_a_diagnostic(random):
    check_is_scheme_or_diagnostic(damaged(random))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb18030", "cp1252"])
@settings(max_examples=15)
@given(randoms)
def test_a_file_saved_otherwise_reads_as_the_clean_one(encoding, random):
    clean = random.choice([text for text in TEXTS if text.encode(encoding, "replace").decode(encoding) == text])
    saved = "".join(line + random.choice(["\r\n", "\r", "\n\n", " \r\n\r\n"]) for line in clean.split("\n"))
    assert read_scheme(decode(saved.encode(encoding))).scheme == read_scheme(clean).scheme


def test_the_normal_form_gives_no_symbol_the_label_of_a_stranger():
    scheme = read_scheme("E -> E1 * E'2 { E.v = E1.v * E2.v }\nE -> id { E.v = 1 }").scheme
    assert read_scheme(normal_form(scheme)).scheme == scheme
