import io
import subprocess
import zipfile

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from grader.diagnostics import Unusable
from grader.files.documents import document_text, is_document
from grader.files.pdf import MAX_PAGES
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from tests.support.engine.pdfs import pdf_file
from tests.support.parts import chromium


def read_as(name, data):
    text = document_text(name, data)
    reading = read_scheme(text)
    assert reading.scheme, (text, [found.text() for found in reading.diagnostics])
    return normal_form(reading.scheme)


def saved(document):
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def word_file(*paragraphs):
    document = docx.Document()
    for markup in reversed(paragraphs):
        document.element.body.insert(0, parse_xml(f"<w:p {nsdecls('w', 'm')}>{markup}</w:p>"))
    return saved(document)


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def formula(tag, **parts):
    return f"<m:{tag}>" + "".join(f"<m:{name}>{inside}</m:{name}>" for name, inside in parts.items()) + f"</m:{tag}>"


def letters(text):
    return f"<m:r><m:t>{text}</m:t></m:r>"


def test_word_runs_keep_their_height_and_their_symbols():
    lowered, raised = '<w:vertAlign w:val="subscript"/>', '<w:vertAlign w:val="superscript"/>'
    arrow = '<w:r><w:sym w:font="Symbol" w:char="F0AE"/></w:r>'
    data = word_file(
        run("My answer is below."),
        run("L") + arrow + run("L") + run("1 ", lowered) + run("1{L.v=L") + run("1", lowered) + run(".v+2")
        + run("-L", raised) + run(".n", raised) + run("+9", "<w:strike/>") + f"<w:del>{run('+8')}</w:del>"
        + f"<w:ins>{run('}')}</w:ins>",
        run("L ") + run("® e", '<w:rFonts w:ascii="Symbol"/>') + "<w:r><w:tab/></w:r>" + run("L.v = 0"),
    )  # fmt: skip
    assert read_as("a.docx", data) == "L -> L1 '1' { L.v = L1.v + 2 ^ (-L.n) }\nL -> ε { L.v = 0 }\n"


def test_word_equations():
    child = formula("sSub", e=letters("𝐸"), sub=letters("1"))
    half = formula("f", num=child + letters(".v+1"), den=formula("sSup", e=letters("2"), sup=letters("k−1")))
    action = formula("d", dPr='<m:begChr m:val="{"/><m:endChr m:val="}"/>', e=letters("𝐸.𝑣=") + half)
    data = word_file(f"<m:oMath>{letters('𝐸→')}{formula('d', e=child)}{action}</m:oMath>")
    assert read_as("a.docx", data) == "E -> ( E1 ) { E.v = (E1.v + 1) / 2 ^ (k - 1) }\n"


def test_word_tables():
    document = docx.Document()
    rows = [("产生式", "语义规则"), ("W → W1 C", "W.s = W1.s || '|'\nprint(W.s)"), ("C → a\n| b", "C.s = 1\nC.s = 2")]
    for cells, texts in zip(document.add_table(3, 2).rows, rows, strict=True):
        cells.cells[0].text, cells.cells[1].text = texts
    document.add_table(1, 1).cell(0, 0).text = "W -> ε { W.s = '' }"
    assert read_as("a.DOCX", saved(document)).splitlines() == [
        "W -> W1 C { W.s = W1.s || '|'; print(W.s) }",
        "C -> a { C.s = 1 }",
        "C -> b { C.s = 2 }",
        "W -> ε { W.s = '' }",
    ]


@pytest.mark.parametrize(("size", "rise"), [(7, 4), (10, 7)], ids=["in a line", "displayed"])
def test_pdf_text_keeps_fractions(size, rise):
    placed = [(10, 50, 700, "S -> A { S.v ="), (size, 120, 700 + rise, "A.v + 1"), (size, 128, 700 - rise, "2")]
    drawing = " ".join(
        f"BT /F {s} Tf {x} {y} Td ({text}) Tj ET" for s, x, y, text in [*placed, (10, 160, 700, "- 3 }")]
    )
    data = pdf_file(drawing + " BT /F 10 Tf 50 670 Td (A -> a { A.v = 1 }) Tj ET")
    assert read_as("a.pdf", data) == "S -> A { S.v = (A.v + 1) / 2 - 3 }\nA -> a { A.v = 1 }\n"


def test_pdf_text_keeps_subscripts_and_powers_as_tex_sets_them():
    data = pdf_file(
        "BT /F 10 Tf 50 700 Td (L -> L) Tj /F 7 Tf 28 -1.5 Td (1) Tj /F 10 Tf 6 1.5 Td (x { L.v = 2) Tj "
        "/F 7 Tf 46 3.6 Td (-L.n) Tj /F 10 Tf 16 -3.6 Td (}) Tj -96 -12 Td (L -> y) Tj ET "
        "BT /F 10 Tf 200 688 Td (n = 1) Tj ET BT /F 10 Tf 300 40 Td (1) Tj ET"
    )
    assert read_as("a.pdf", data) == "L -> L1 x { L.v = 2 ^ (-L.n) }\nL -> y { n = 1 }\n"


@pytest.mark.needs("chromium")
def test_a_pdf_printed_by_a_browser(tmp_path):
    (tmp_path / "a.html").write_text(
        "<meta charset=utf-8><p>This is the answer to the exercise.</p><table cellpadding=8>"
        "<tr><th>Production<th>Rules<tr><td>N → N<sub>1</sub> <b>digit</b>"
        "<td>N.v = N<sub>1</sub>.v + 2<sup>−N.n</sup><br>N.n = N<sub>1</sub>.n + 1<br>print(N.v)"
        "<tr><td>N → ε<td>N.v = 0; N.n = 0</table>",
        "utf-8",
    )
    options = ["--headless", "--no-sandbox", "--no-pdf-header-footer", f"--user-data-dir={tmp_path}/profile"]
    printing = [chromium(), *options, f"--print-to-pdf={tmp_path}/a.pdf", f"{tmp_path}/a.html"]
    subprocess.run(printing, check=True, capture_output=True, timeout=120)
    assert read_as("a.pdf", (tmp_path / "a.pdf").read_bytes()).splitlines() == [
        "N -> N1 digit { N.v = N1.v + 2 ^ (-N.n); N.n = N1.n + 1; print(N.v) }",
        "N -> ε { N.v = 0; N.n = 0 }",
    ]


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "make", "key"),
    [
        ("a.docx", word_file, "documents.no-text"),
        ("a.docx", lambda: zipped({"a.txt": "x"}), "documents.damaged"),
        ("a.docx", lambda: word_file(run("x"))[:500], "archive.damaged"),
        ("a.docx", lambda: zipped({"word/document.xml": " " * 5_000_000}), "documents.too-long"),
        ("a.doc", lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "documents.old-word"),
        ("a.pdf", lambda: pdf_file(""), "documents.no-text"),
        ("a.pdf", lambda: b"%PDF-1.7\nrubbish", "documents.damaged"),
        ("a.pdf", lambda: pdf_file("", pages=MAX_PAGES + 1), "documents.many-pages"),
        ("a.pdf", lambda: pdf_file("", password="x"), "documents.locked"),
    ],
)
def test_a_document_with_no_text_to_take_says_why(name, make, key):
    with pytest.raises(Unusable) as refusal:
        document_text(name, make())
    assert [found.message.id for found in refusal.value.diagnostics] == [key]


def test_the_contents_decide_and_not_the_name():
    assert [is_document(name) for name in ("a.PDF", "dir/a.docx", "a.md")] == [True, True, False]
    assert document_text("a.pdf", b"S -> a\r\n") == "S -> a\n"
    assert document_text("a.txt", word_file(run("S -> a"))) == "S -> a\n"
