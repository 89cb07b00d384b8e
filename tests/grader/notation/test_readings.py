"""Each entry in readings/ is `=== name`, a text as someone might type it, `---`, and its normal form."""

import re
from pathlib import Path

import pytest

from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from tests.support.engine.cases import cases_with

READINGS = [
    pytest.param(*entry.rsplit("\n---\n", 1), id=name)
    for file in sorted(Path(__file__).with_name("readings").glob("*.txt"))
    for name, entry in re.findall(r"(?ms)^=== (.*?)\n(.*?)(?=^=== |\Z)", file.read_text("utf-8"))
]


def scheme_of(text, **options):
    reading = read_scheme(text, **options)
    assert reading.scheme, [(found.span, found.text()) for found in reading.diagnostics]
    return reading.scheme


@pytest.mark.parametrize(("typed", "normal"), READINGS)
def test_a_text_reads_as_its_normal_form(typed, normal):
    scheme = scheme_of(typed)
    assert normal_form(scheme) == normal
    assert scheme_of(normal) == scheme


@pytest.mark.parametrize(("typed", "normal"), READINGS)
def test_line_ends_and_blank_lines_change_nothing(typed, normal):
    assert normal_form(scheme_of("\ufeff\r\n" + typed.replace("\n", "\r\n \r\n") + "\r\n\r\n")) == normal


@pytest.mark.parametrize("case", [case for case in cases_with() if "unreadable" not in case.values[0].get("codes", [])])
def test_every_shared_case_reads_back(case):
    scheme = scheme_of(case["scheme"], tokens=case.get("tokens", {}))
    assert scheme_of(normal_form(scheme)) == scheme
