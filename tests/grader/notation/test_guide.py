import re
from importlib.resources import files

import pytest

from grader.analysis.analyze import analyze
from grader.evaluation.translator import Translator
from grader.files.pdf import MAX_PAGES
from grader.notation import limits
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme

PAGES = {
    name: (files("grader.notation") / "guide" / name).read_text("utf-8") for name in ("notation.md", "notation.zh.md")
}
EXAMPLE = re.compile(r"(?s)```sdt\n(.*?)```\n\n```text\n(.*?)```")
each_page = pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)


def answer(run):
    if run.status != "ok":
        return run.status
    return " ".join(run.output.split()) or ", ".join(f"{name} = {value}" for name, value in run.attributes.items())


@pytest.mark.parametrize(("text", "runs"), EXAMPLE.findall(PAGES["notation.md"]), ids=lambda text: text[:12])
def test_an_example_gives_what_the_page_says(text, runs):
    reading = read_scheme(text)
    assert reading.diagnostics == ()
    assert [found.text() for found in analyze(reading.scheme).diagnostics if found.severity == "error"] == []
    for given, expected in (line.split("⇒") for line in runs.splitlines()):
        assert answer(Translator(reading.scheme).run(given.strip())) == expected.strip()


@each_page
def test_every_block_is_an_example_that_is_run(page):
    assert EXAMPLE.findall(page) == EXAMPLE.findall(PAGES["notation.md"])
    assert page.count("```") == 4 * len(EXAMPLE.findall(page)) > 0


@each_page
def test_every_limit_is_stated(page):
    stated = sorted(int(number.replace(",", "")) for number in re.findall(r"(?m)\| ([\d,]+) \|$", page))
    assert stated == sorted([MAX_PAGES, *(value for name, value in vars(limits).items() if name.startswith("MAX_"))])


@pytest.mark.parametrize(
    ("row", "template", "normal"),
    [
        ("arrow", "S %s a { print(1) }", "S -> a { print(1) }\n"),
        ("empty body", "S -> %s", "S -> ε\n"),
        ("attribute", "X -> a { print(%s) }", "X -> a { print(X.a) }\n"),
    ],
)
def test_the_listed_spellings_read_alike(row, template, normal):
    spellings = re.findall("`(.+?)`", re.search(rf"(?m)^\| {row} \|(.*)", PAGES["notation.md"])[1])
    assert {normal_form(read_scheme(template % spelling).scheme) for spelling in spellings} == {normal}
