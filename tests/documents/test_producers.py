"""Invented homeworks, sent through the programs that students use. Each is graded as its source is."""

from pathlib import Path

import pytest

from grader.files.documents import document_text
from grader.files.pdf.marks.outlines import TABLE
from grader.judge import grade
from grader.report.model import Verdict
from tests.documents.outline_table import table
from tests.support import producers
from tests.support.engine.library import exercise_named, whole_suite

pytestmark = pytest.mark.long

HOMEWORKS = Path(__file__).with_name("homeworks")
RIGHT, WRONG = Verdict.ACCEPTED, Verdict.WRONG_ANSWER
ANSWERS = {
    "tables.en.md": {"binary-point-synthesized": RIGHT, "inherited-products": RIGHT, "signed-binary": RIGHT},
    "listings.en.md": {"array-types": RIGHT, "left-to-right-sums": WRONG, "c-declarations": RIGHT},
    "formulas.zh.md": {"binary-point-synthesized": RIGHT, "signed-binary": RIGHT, "infix-to-postfix": RIGHT},
    "report.zh.md": {"syntax-trees": RIGHT, "desk-calculator": WRONG, "c-declarations": RIGHT},
    "native.en.tex": dict.fromkeys(
        ("signed-binary", "array-types", "inherited-products", "binary-point-synthesized"), RIGHT
    ),
}
IN_MARKDOWN = [name for name in ANSWERS if name.endswith(".md")]
NEEDS = {
    producers.chromium_mathml: ["chromium"],
    producers.chromium_katex: ["chromium", "katex"],
    producers.chromium_mathjax: ["chromium", "mathjax"],
    producers.libreoffice: ["libreoffice"],
    producers.pandoc_docx: [],
    producers.pdflatex: ["pdflatex"],
    producers.xelatex: ["xelatex"],
    producers.typst_wheel: [],
}
DOCUMENTS = [
    pytest.param(name, producer, marks=pytest.mark.needs("pandoc", *parts), id=f"{name}-{producer.__name__}")
    for name in IN_MARKDOWN
    for producer, parts in NEEDS.items()
    if producer is not producers.pdflatex or ".en." in name
]


def verdicts(homework, name, data):
    return {
        exercise: grade(exercise_named(exercise), whole_suite(exercise), {name: data}).verdict
        for exercise in ANSWERS[homework]
    }


@pytest.mark.parametrize("homework", IN_MARKDOWN)
def test_the_sources(homework):
    assert verdicts(homework, homework, (HOMEWORKS / homework).read_bytes()) == ANSWERS[homework]


@pytest.mark.parametrize(("homework", "producer"), DOCUMENTS)
def test_a_document_is_graded_as_its_source(homework, producer, tmp_path):
    data = producer((HOMEWORKS / homework).read_text("utf-8"), tmp_path)
    name = "homework.docx" if producer is producers.pandoc_docx else "homework.pdf"
    assert verdicts(homework, name, data) == ANSWERS[homework], document_text(name, data)


@pytest.mark.needs("pdflatex", "xelatex")
@pytest.mark.parametrize(
    ("engine", "setting"),
    [("pdflatex", ""), ("pdflatex", r"\pdfgentounicode=0"), ("xelatex", r"\usepackage{lmodern}")],
    ids=["bitmap fonts", "no Unicode maps", "xelatex"],
)
def test_two_columns_of_tex(engine, setting, tmp_path):
    source = (HOMEWORKS / "native.en.tex").read_text("utf-8")
    data = producers.typeset(source.replace(r"\begin{document}", setting + r"\begin{document}"), tmp_path, engine)
    assert verdicts("native.en.tex", "homework.pdf", data) == ANSWERS["native.en.tex"], document_text("a.pdf", data)


@pytest.mark.needs("mathjax")
def test_the_table_of_outlines_is_mathjaxs():
    assert TABLE.read_text("utf-8") == table()
