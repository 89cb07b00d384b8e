"""What a .docx holds besides runs of text."""

import io
import zipfile

import pytest

from grader.diagnostics import Unusable
from grader.files.documents import document_text

USUAL = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
STRICT = "http://purl.oclc.org/ooxml/wordprocessingml/main"


def text_of(body, namespace=USUAL, prolog="", **parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, inside in {"document": f"<body>{body}</body>", **parts}.items():
            archive.writestr(f"word/{name}.xml", f'{prolog}<{name} xmlns="{namespace}">{inside}</{name}>')
        link = '<Relationship Type="x/styles" Target="../NULL"/>'
        archive.writestr("word/_rels/document.xml.rels", f"<Relationships>{link}</Relationships>")
    return document_text("a.docx", file.getvalue())


def paragraph(text, properties="", more=""):
    return f"<p><pPr>{properties}</pPr><r><t>{text}</t>{more}</r></p>"


def table(*rows):
    return "<tbl>" + "".join("<tr>" + "".join(f"<tc>{cell}</tc>" for cell in row) + "</tr>" for row in rows) + "</tbl>"


@pytest.mark.parametrize("namespace", [USUAL, STRICT])
def test_a_file_with_a_dangling_link(namespace):
    assert text_of('<p><hyperlink id="gone"><r><t>S → a</t></r></hyperlink></p>', namespace) == "S → a\n"


def test_entities_are_refused():
    with pytest.raises(Unusable, match="damaged"):
        text_of(paragraph("&a;"), prolog='<!DOCTYPE document [<!ENTITY a "aaaa">]>')


def test_a_table_inside_a_form():
    inner = table([paragraph("S → a"), paragraph("S.v = 1")])
    found = text_of(table([paragraph("Name"), paragraph("Li")], [paragraph("Answer"), paragraph("Here:") + inner]))
    assert found == "| Name | Li |\n|---|---|\nAnswer\nHere:\n| S → a | S.v = 1 |\n|---|---|\n\n"


def test_a_cell_that_holds_the_whole_scheme():
    scheme = ["S → A { S.v = A.v }", "A → a | b { A.v = 1 }"]
    assert text_of(table([paragraph("1"), "".join(map(paragraph, scheme))])).split("\n")[:3] == ["1", *scheme]


def test_lists_show_their_labels():
    levels = [("decimal", "%1."), ("lowerLetter", "(%2)"), ("lowerRoman", "%1.%3"), ("bullet", "o")]
    kind = "".join(
        f'<lvl ilvl="{depth}"><start val="1"/><numFmt val="{numerals}"/><lvlText val="{pattern}"/></lvl>'
        for depth, (numerals, pattern) in enumerate(levels)
    )
    numbering = f'<abstractNum abstractNumId="7">{kind}</abstractNum><num numId="1"><abstractNumId val="7"/></num>'
    numbering += (
        '<num numId="2"><abstractNumId val="7"/><lvlOverride ilvl="0"><startOverride val="5"/></lvlOverride></num>'
    )
    items = [(1, 0), (1, 1), (1, 1), (1, 0), (1, 1), (1, 2), (1, 3), (2, 0)]
    body = "".join(paragraph("x", f'<numPr><ilvl val="{depth}"/><numId val="{own}"/></numPr>') for own, depth in items)
    assert text_of(body, numbering=numbering).splitlines() == [
        "1. x",
        "(a) x",
        "(b) x",
        "2. x",
        "(a) x",
        "2.i x",
        "x",
        "5. x",
    ]


def test_a_heading_unless_it_is_a_production():
    styles = '<style styleId="2"><name val="heading 2"/></style><style styleId="own"><basedOn val="2"/></style>'
    body = "".join(paragraph(text, '<pStyle val="own"/>') for text in ("Sums", "S → a"))
    assert text_of(body, styles=styles) == "## Sums\nS → a\n"


def test_a_picture_is_marked_beside_text_and_in_a_cell():
    picture = '<drawing><inline><extent cy="200000"/></inline></drawing>'
    alone = paragraph("", more=picture)
    found = text_of(paragraph("S.v = ", more=picture) + alone + table([paragraph("S → a"), alone]))
    assert found.splitlines()[:3] == ["S.v = \ufffd", "", "| S → a | \ufffd |"]


def test_the_cases_of_a_value():
    rows = "".join(f"<e><r><t>{row}</t></r></e>" for row in ("1 &amp; a", "2 otherwise"))
    braced = f'<d><dPr><begChr val="{{"/><endChr val=""/></dPr><e><eqArr>{rows}</eqArr></e></d>'
    found = text_of(f"<p><oMath><r><t>x=</t></r>{braced}</oMath></p>")
    assert found == "x=\\begin{cases} 1 & a \\\\ 2 & otherwise \\end{cases}\n"
