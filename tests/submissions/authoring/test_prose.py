import pytest
from markdown_it import MarkdownIt

from grader.exercise.library import LIBRARY, SHEETS
from submissions.presentation.statements import inlined, read_prose

WITHOUT_MATHS = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


@pytest.mark.parametrize(
    ("text", "formulas", "displayed"),
    [
        (r"Let $E \to E_1 + T$ and $n$, the $i$th.", 3, 0),
        (r"设$x_1$为*值*，\(a * b * c\)。", 2, 0),
        (r"$2^n$ and $(a, b)$ and $\{a\}$ and $\text{值}$ and $\$$", 5, 0),
        (r"So $$x^2$$ and $$ \frac a b $$.", 2, 2),
        ("Thus:\n$$\na\n- b\n=\nc\n$$\nDone.", 1, 1),
        ("- item\n  \\[\n  a + b\n  \\]\n", 1, 1),
        ("$E' = T E'$ and $id + id * id$ and $a b c$ and $(id) id$", 4, 0),
        ("_$x$_ and **$y$**", 2, 0),
        ("| a |\n| - |\n| $x_1$ |", 1, 0),
    ],
)
def test_maths_is_set(text, formulas, displayed):
    html = read_prose(text).html()
    assert (html.count("<math"), html.count('display="block"')) == (formulas, displayed)


@pytest.mark.parametrize(
    "text",
    [
        "The input ends with $, and $ is on the stack.",
        "Parse id+id$ and then id*id$.",
        "FOLLOW(E) = {$, )} and FOLLOW(T) = {+,$}",
        "Write $$ = $1 + $3; and $$ = $1.",
        "$$=$1+$3; $$=$1*$3",
        "End with $# or *else* #$.",
        "Start with $E on the stack and id+id$ as the input.",
        'The stack is "$E" and the input "id$".',
        "The stack is '$E' and the input 'id$'.",
        "Stack: $E\nInput: id+id$",
        "Variables are $a, $b and so on, and the input is a*b$.",
        "$$ is the head's value, so assign to $$",
        "Stack “$E”, input “a$”.",
        "$$ = $1\n$$ = $2",
        "$$.val = 1; return $$",
        "Yacc has $$ for the head, and $$ is $1 by default.",
        "$<i>$ = $<i>1+$<i>3",
        "输入以$结尾，遇到$时停止。",
        "Either '$' or \"$\" or ($) costs $5 or US$6.",
        "`$x$` and $ `a$`\n\n    $$x$$\n\n```\n$y$\n```",
        r"\$x\$ and a\[i\]",
    ],
)
def test_a_dollar_that_is_no_maths_stays(text):
    assert read_prose(text).html() == WITHOUT_MATHS.render(text)


def test_the_librarys_texts_have_no_faulty_formula_and_keep_their_code():
    for path in [*LIBRARY.rglob("*.md"), *SHEETS.rglob("*.md")]:
        text = path.read_text("utf-8")
        assert not read_prose(text).faulty_formulas, path
        assert read_prose(text).html().count("<code") == WITHOUT_MATHS.render(text).count("<code"), path


def test_maths_has_no_inline_style_and_lets_no_html_through():
    html = read_prose(r"$\begin{array}{l|r}a&\color{red}b\end{array}\text{<b>}$ $\nope{<b>}$").html()
    assert " style=" not in html
    assert 'mathcolor="#FF0000"' in html
    assert "<b>" not in html
    assert r"$\nope{&lt;b&gt;}$" in html


def test_a_macro_that_calls_itself_does_not_end_the_process():
    assert read_prose(r"$\newcommand{\a}{" + r"\hat" * 300 + r"\a}\a x$").faulty_formulas


def test_only_the_exercises_own_pictures_are_shown():
    prose = read_prose("![a](./图.png) ![b](https://example.org/b.png) ![c](reference.sdt) ![d](//example.org/d.png)")
    html = prose.html(inlined({"图.png": b"x", "reference.sdt": b"secret"}))
    assert html.count("<img") == 1
    assert '<img src="data:image/png;base64,eA==" alt="a">' in html
    assert '<a href="https://example.org/b.png">b</a>' in html
