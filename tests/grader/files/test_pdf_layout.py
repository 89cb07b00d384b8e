"""What is made of a page's marks. These run PDFium in the tests' own process, on files that they made."""

import random
import re
from dataclasses import replace

import pypdfium2
import pytest
import typst

from grader.files.pdf.layout import page_texts
from grader.files.pdf.marks import read_pages
from grader.files.pdf.marks.characters import character
from grader.files.pdf.page import Box, Page, Run
from tests.support.engine.pdfs import pdf_file, text_at, without_characters

FONTS = typst.Fonts(include_system_fonts=False)
PROSE = "The words of this sentence are here only to fill a line of the page and then to run on into the next one."


def pages_of(data):
    return page_texts(read_pages(pypdfium2.PdfDocument(data)))


def lines_in(data):
    """Without the empty ones, and with two blanks for any more."""
    return [re.sub("  +", "  ", line.strip()) for line in "".join(pages_of(data)).splitlines() if line]


def typeset(source):
    return typst.compile(source.encode(), font_paths=FONTS)


def test_the_order_of_drawing_does_not_matter():
    parts = [text_at(50, 700, "L -> L"), text_at(76, 698, "1", 7), text_at(84, 700, "x"), text_at(50, 686, "L -> y")]
    parts += [text_at(150, 700, "L.v = 2"), text_at(182, 704, "L.n", 7), text_at(150, 686, "L.v = 1")]
    for seed in range(5):
        random.Random(seed).shuffle(parts)
        assert lines_in(pdf_file("".join(parts))) == ["L -> L₁ x  L.v = 2^(L.n)", "L -> y  L.v = 1"]


@pytest.mark.parametrize(
    ("rotation", "matrix"),
    [(90, "0 1 -1 0 600 0"), (180, "-1 0 0 -1 600 800"), (0, "0 -1 1 0 0 800"), (90, "1 0 0 1 0 0")],
)
def test_a_turned_page(rotation, matrix):
    drawing = f"{matrix} cm " + text_at(50, 486, "A -> b") + text_at(50, 500, "S -> A") + text_at(90, 500, "c")
    assert lines_in(pdf_file(drawing, rotation=rotation)) == ["S -> A  c", "A -> b"]


def test_bold_that_is_drawn_twice_and_a_watermark():
    twice = text_at(50, 700, "S -> all") + text_at(50, 600, "end") + text_at(50.3, 700.2, "S -> all")
    watermark = "BT /F 12 Tf .7 .7 -.7 .7 40 680 Tm (DRAFT) Tj ET"
    assert lines_in(pdf_file(twice + watermark)) == ["S -> all", "end"]


def test_blanks_come_from_gaps():
    spread = "BT /F 10 Tf 1.5 Tc 50 680 Td [(print) -600 (value)] TJ ET"
    assert lines_in(pdf_file("BT /F 10 Tf 50 700 Td [(of) 20 (ten) -250 (so)] TJ ET " + spread)) == [
        "often so",
        "print value",
    ]


def test_a_listing_keeps_its_indentation_and_loses_its_numbers():
    code = ["S -> a {", "    x = 1", "}"]
    drawing = "".join(
        text_at(30, 500 - 12 * row, row + 1, 6) + text_at(50, 500 - 12 * row, line, font="C")
        for row, line in enumerate(code)
    )
    first, *rest = pages_of(pdf_file(drawing))[0].splitlines()
    assert [line.removeprefix(first[: first.index("S")]) for line in (first, *rest)] == code


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("x = 2^(-L_2.n) + E'_1.v", "x = 2^(−L₂.n) + E′₁.v"),
        ("x = (a + 1)/2^k - 3", "x = ((a + 1)/(2^(k))) − 3"),
        ("x = 1/(1 + a/b)", "x = ((1)/(1 + ((a)/(b))))"),
        ("x = 2 (a/b + 1)", "x = 2(((a)/(b)) + 1)"),
        ("x = underline(a b) + c", "x = ab + c"),
        (
            '{x = cases(1 quad "if" a, 2 quad "otherwise")}',
            r"{x = \begin{cases} 1 & if a \\ 2 & otherwise \end{cases}}",
        ),
        ("S -> a cases(x = 1, y = 2, z = 3, w = 4)", "S → a { x = 1\ny = 2\nz = 3\nw = 4 }"),
        ("cases(S -> a, S -> b)", "S → a\nS → b"),
    ],
)
def test_formulas(formula, text):
    found = "\n".join(lines_in(typeset(f"$ {formula} $")))
    assert found.replace(" ", "") == text.replace(" ", "")


ROWS = "[Production], [Rules], [T → F R], [R.i = F.v \\ T.v = R.s], "
ROWS += "[R → x R1], [R1.i = R.i \\ R.s = R1.s], [R → e], [R.s = R.i]"


@pytest.mark.parametrize("align", ["top", "horizon"])
def test_a_ruled_table(align):
    assert lines_in(typeset(f"#table(columns: 2, align: {align}, {ROWS})")) == [
        "| Production | Rules |",
        "|---|---|",
        "| T → F R | R.i = F.v<br>T.v = R.s |",
        "| R → x R1 | R1.i = R.i<br>R.s = R1.s |",
        "| R → e | R.s = R.i |",
    ]


@pytest.mark.parametrize("align", ["top", "horizon"])
@pytest.mark.parametrize("stroke", ["none", "(y: 1pt, x: none)"])
def test_rules_never_stand_above_their_production(align, stroke):
    assert lines_in(typeset(f"#table(columns: 2, align: {align}, stroke: {stroke}, {ROWS})"))[1:] == [
        "T → F R  R.i = F.v",
        "T.v = R.s",
        "R → x R1  R1.i = R.i",
        "R.s = R1.s",
        "R → e  R.s = R.i",
    ]


@pytest.mark.parametrize(
    ("rules", "second"),
    [
        (["A.v = 1", "A.w = 1", "B.v = 2", "B.w = 2", "C.v = 3"], "B.v = 2"),
        (["A.v = 1", "B.u = 2", "B.v = 2", "B.w = 2", "C.v = 3"], "B.u = 2"),
    ],
    ids=["from the top", "centred"],
)
def test_where_geometry_allows_both_the_symbols_decide(rules, second):
    drawing = "".join(text_at(150, 500 - 12 * row, rule) for row, rule in enumerate(rules))
    drawing += "".join(text_at(50, 500 - 24 * row, f"{head} -> x") for row, head in enumerate("ABC"))
    assert f"B -> x  {second}" in lines_in(pdf_file(drawing))


def test_productions_that_share_a_cell_get_a_row_each():
    found = lines_in(typeset("#table(columns: 2, [A → a \\ \\ B → b], [A.v = 1 \\ A.w = 2 \\ B.v = 3])"))
    assert found == ["| A → a | A.v = 1<br>A.w = 2 |", "|---|---|", "| B → b | B.v = 3 |"]


def test_a_table_inside_a_form():
    inner = "#table(columns: 2, [A → a], [A.v = 1])"
    found = lines_in(typeset(f"#table(columns: 2, [Answer], [It is this. {inner}])"))
    assert found == ["Answer", "It is this.", "| A → a | A.v = 1 |", "|---|---|"]


@pytest.mark.parametrize("stroke", ["1pt", "none"])
def test_a_table_over_several_pages(stroke):
    rows = "".join(f"[S → a{row}], [S.v = {row}], " for row in range(20))
    settings = '#set page(height: 9cm, margin: 2cm, header: [Homework 3], numbering: "1")\n'
    data = typeset(f"{settings}#table(columns: 2, stroke: {stroke}, table.header([Production], [Rules]), {rows})")
    found = [line.replace("|", "").split() for line in lines_in(data) if "---" not in line]
    assert len(pages_of(data)) > 2
    assert found == [["Production", "Rules"], *(f"S → a{row} S.v = {row}".split() for row in range(20))]


def test_a_cell_that_wrapped():
    rules = "E.code = E1.code + T.code + more(E.place, T.place) \\ E.n = 1"
    found = lines_in(typeset(f"#table(columns: (3cm, 4cm), [E → E1 + T], [{rules}])"))
    assert found[0] == "| E → E1 + T | E.code = E1.code + T.code + more(E.place, T.place)<br>E.n = 1 |"


@pytest.mark.parametrize("width", range(30, 50))
def test_a_listing_that_wrapped_anywhere(width):
    code = ["S -> A { A.depth = 0; S.value = A.value + A.depth }", "A -> a { A.value = A.depth }"]
    rows = [line[start : start + width] for line in code for start in range(0, len(line), width)]
    drawing = f"0.9 g 45 440 {6 * width + 10} 80 re f 0 g "
    drawing += "".join(text_at(50, 500 - 12 * row, line, font="C") for row, line in enumerate(rows))
    assert [line.replace(" ", "") for line in lines_in(pdf_file(drawing))] == [line.replace(" ", "") for line in code]
    assert set(re.findall(r"\w+", pages_of(pdf_file(drawing))[0])) == set(re.findall(r"\w+", " ".join(code)))


def test_two_columns_are_read_in_turn():
    source = f"#set page(columns: 2)\n{PROSE}\n\nS → a \\ S → b\n#colbreak()\n{PROSE}\n\nT → c \\ T → d"
    assert lines_in(typeset(source)) == [PROSE, "S → a", "S → b", PROSE, "T → c", "T → d"]


def test_a_table_as_wide_as_the_page_is_not_two_columns():
    found = lines_in(typeset(f"#table(columns: (1fr, 1fr), stroke: none, {ROWS})"))
    assert found[1:3] == ["T → F R  R.i = F.v", "T.v = R.s"]


def test_what_starts_every_page_is_kept_if_it_is_homework():
    source = "#pagebreak()\n".join(f"Problem {number}\n#v(1cm)\nS → a\n#v(1fr)\nS.v = 1\n" for number in (1, 2, 3))
    assert lines_in(typeset(source)) == [x for number in (1, 2, 3) for x in (f"Problem {number}", "S → a", "S.v = 1")]


def test_a_browsers_margins_on_one_page():
    margins = text_at(25, 780, "3/1/25, 9:30 AM", 8) + text_at(300, 780, "hw", 8)
    margins += text_at(25, 16, "file:///hw.html?a=1", 8) + text_at(560, 16, "1/1", 8)
    assert lines_in(pdf_file(margins + text_at(35, 760, "S -> a") + text_at(35, 40, "S -> b"))) == ["S -> a", "S -> b"]


def test_a_heading():
    assert lines_in(typeset(f"= 2 Sums\n{PROSE}")) == ["## 2 Sums", PROSE]


def picture(x, y, width, height):
    return f"q {width} 0 0 {height} {x} {y} cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q "


def test_a_picture_in_a_line_is_marked_and_a_figure_is_not():
    drawing = (
        text_at(50, 700, "S.v =") + picture(78, 697, 30, 12) + picture(50, 500, 200, 150) + text_at(50, 480, "End")
    )
    assert lines_in(pdf_file(drawing)) == ["S.v = \ufffd", "End"]


def test_a_picture_in_a_cell_is_marked():
    drawing = "50 690 100 30 re 150 690 200 30 re S " + text_at(55, 700, "S -> a") + picture(200, 697, 60, 14)
    assert lines_in(pdf_file(drawing))[0] == "| S -> a | \ufffd |"


def test_the_labels_of_a_tree_are_no_rules():
    drawing = (
        text_at(50, 700, "S -> a  S.v = 1")
        + text_at(190, 660, "S.v = 2")
        + "200 655 m 170 630 l 210 655 m 240 630 l S "
    )
    drawing += text_at(150, 620, "A.v = 1") + text_at(230, 620, "B.v = 1") + text_at(50, 590, "Done.")
    assert lines_in(pdf_file(drawing)) == ["S -> a S.v = 1", "Done."]


@pytest.mark.parametrize(
    ("codes", "font", "mapped", "shown"),
    [
        ("!", "CMSY10", False, "→"),
        ("f", "CMSY10", False, "{"),
        (":", "CMMI10", False, "."),
        ("\x0f", "LMMathItalic10-Regular", False, "ϵ"),
        ("(", "CMEX10", False, "{"),
        ("\x1c", "", False, "fi"),
        ("\uf0ae", "SymbolMT", True, "→"),
        ("à", "Wingdings-Regular", True, "→"),
        ("#\ufe0e", "NewCMMath", True, "#"),
        ("e", "Symbol", True, "ε"),
        ("×", "Symbol", True, "×"),
        ("\uf0e0", "Wingdings-Regular", True, "→"),
        ("\ud835\udc38\ud835\udc38", "CambriaMath", True, "E"),
        ("\ud44e", "CambriaMath", True, "a"),
        ("\u0b35", "CambriaMath", True, "1"),
        ("⽂", "PingFangSC", True, "文"),
        ("⻓", "PingFangSC", True, "长"),
        ("\ufb01", "Times", True, "fi"),
        ("A", "SimSun", False, "\ufffd"),
        ("\ue123", "SimSun", True, "\ufffd"),
    ],
)
def test_glyphs_with_no_character_or_a_wrong_one(codes, font, mapped, shown):
    assert character(codes, font, mapped) == shown


@pytest.mark.parametrize("pair", ["()", "[]", "{}"])
def test_a_stretched_bracket_with_no_character_is_known_by_its_shape(pair):
    data = typeset(f"$ x = lr(\\{pair[0]} a/b \\{pair[1]}) $")
    assert lines_in(without_characters(data, pair)) == [f"x = {pair[0]}((a)/(b)){pair[1]}"]


def test_what_is_struck_out_is_left_out():
    assert lines_in(typeset("S.v = 1 #strike[\\+ 22] #underline[\\+ 3]")) == ["S.v = 1  + 3"]


def test_the_numbers_of_equations_are_left_out():
    assert lines_in(typeset('#set math.equation(numbering: "(1)")\n$ S -> (1) $')) == ["S → (1)"]


def test_a_listing_in_a_frame_with_its_numbers():
    found = lines_in(typeset("#table(columns: 2, [1 \\ 2 \\ 3], [S → a \\ S → b \\ S → c])"))
    assert found == ["S → a", "S → b", "S → c"]


def test_a_production_that_all_but_touches_its_rules():
    data = typeset("#grid(columns: 2, gutter: 3pt, align: horizon, [A → a A1], [A.x = 1 \\ A.y = 2 \\ A.z = 3])")
    assert lines_in(data) == ["A → a A1 A.x = 1", "A.y = 2", "A.z = 3"]


def random_page(chance):
    def place():
        return chance.randrange(0, 200, chance.choice([1, 12]))

    def box(width, height):
        left, top = place(), place()
        return Box(left, top, left + chance.choice(width), top + chance.choice(height))

    page = Page(chance.choice([200, 600]), chance.choice([200, 800]))
    texts = [
        "S → a",
        "| b",
        "S.v = 1",
        "=",
        "1",
        "2",
        "²",
        " ",
        "{",
        "}",
        "⎧",
        "⎩",
        "′",
        "(1)",
        "↪",
        "\ufffd",
        "文",
        PROSE,
    ]
    for _ in range(chance.choice([1, 5, 60])):
        text, ink = chance.choice(texts), box([0, 6, 30], [8, 40])
        glyph = Run(text, ink.left, ink.right, ink.top, chance.choice([5, 7, 10, 10, 10]))
        page.glyphs.append(replace(glyph, ink=ink) if text in "{}⎧⎩" else glyph)
    page.bars = [box([0, 5, 30, 200], [0]) for _ in range(chance.randrange(12))]
    page.posts = [box([0], [5, 30, 200]) for _ in range(chance.randrange(12))]
    page.slants, page.shades, page.pictures = ([box([0, 40], [0, 12]) for _ in range(2)] for _ in range(3))
    return page


def test_any_marks_give_whole_lines():
    for seed in range(200):
        chance = random.Random(seed)
        pages = page_texts([random_page(chance), random_page(chance)])
        assert len(pages) == 2 and all(page.endswith("\n") for page in pages if page), seed


def test_a_row_that_a_page_break_cuts():
    rules = [f"S.v{number} = {number}" for number in range(14)]
    cell = " \\ ".join(rules)
    data = typeset(
        f"#set page(height: 7cm, margin: 1cm)\n#table(columns: 2, table.header([T → t], [T.v = 0]), [S → a], [{cell}])"
    )
    assert len(pages_of(data)) == 2
    assert lines_in(data) == ["| T → t | T.v = 0 |", "|---|---|", f"| S → a | {'<br>'.join(rules)} |"]


def test_a_box_with_round_corners_is_no_tree():
    assert lines_in(typeset("#block(stroke: 1pt, radius: 8pt, inset: 8pt)[S.v = 1]")) == ["S.v = 1"]


def test_a_scheme_with_a_symbol_on_each_line_keeps_its_actions_in_place():
    rows = [("E -> T", "{R.i = T.v}"), ("R", "{E.v = R.s}"), ("R -> +", ""), ("T", "{R1.i = R.i}"), ("R1", "{R.s = 1}")]
    rows += [("R -> e", "{R.s = R.i}")]
    drawing = "".join(
        text_at(50 if "->" in left else 74, 700 - 14 * row, left) + text_at(110, 700 - 14 * row, right)
        for row, (left, right) in enumerate(rows)
    )
    assert lines_in(pdf_file(drawing)) == [f"{left}  {right}".strip() for left, right in rows]
