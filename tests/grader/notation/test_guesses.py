"""Where the plain reading does not hang together, another is tried. None mends a mistake."""

import pytest

from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme

LISTS = "S -> S1 , num | id | ε"


def read(text, reference=None):
    """The normal form or None, and the keys of what is said."""
    reading = read_scheme(text, reference=reference and read_scheme(reference).scheme)
    keys = [found.message.id.removeprefix("notation.") for found in reading.diagnostics]
    return reading.scheme and normal_form(reading.scheme).strip(), keys


@pytest.mark.parametrize(
    ("text", "reference", "normal", "key"),
    [
        (
            "B -> { L } { B.n = L.n }\nL -> x { L.n = 1 }",
            "B -> '{' x '}'",
            "B -> '{' L '}' { B.n = L.n }",
            "guess-braces",
        ),
        (
            "R -> R1 | x { R.n = R1.n }\nR -> x { R.n = 1 }",
            "R -> R '|' x | x",
            "R -> R1 '|' x { R.n = R1.n }",
            "guess-bar",
        ),
        ("S -> A { print(1) } | b A -> a", None, "S -> A { print(1) }\nS -> b\nA -> a", "guess-run-together"),
        (
            "S -> Sleft a { S.n = Sleft.n }\nS -> a { S.n = 1 }",
            "S -> S a | a",
            "S -> S1 a { S.n = S1.n }",
            "guess-subscript",
        ),
        ("S -> a   S.n = 1\n(NB: see below)", None, "S -> a { S.n = 1 }", "guess-aside"),
        ("S -> id { S.t = id.name ⊕ 'x' }", None, "S -> id { S.t = id.name || 'x' }", "guess-joining-mark"),
        (
            "S -> id { S.t = id.name '+' id.name }",
            None,
            "S -> id { S.t = id.name || '+' || id.name }",
            "guess-neighbours",
        ),
        ("S -> S1 , number { print(number) }", LISTS, "S -> S1 , num { print(num) }", "guess-terminal"),
        ("S -> S1 COMMA num { print(1) }", LISTS, "S -> S1 , num { print(1) }", "guess-terminal"),
        ("S -> null { print(1) }", LISTS, "S -> ε { print(1) }", "guess-empty"),
        ("S -> S1 , num | id | \ufffd { print(1) }", LISTS, "S -> ε { print(1) }", "guess-empty"),
        ("S -> id. { print(1) }", LISTS, "S -> id { print(1) }", "guess-punctuation"),
        ("S -> id { S.n = 1 }\nP -> S { print(S.n) }", LISTS, "P -> S { print(S.n) }", "guess-start"),
        (
            "S -> S1 num { S.n = S1.n + num.wert } | ε { S.n = 0 }",
            None,
            "S -> S1 num { S.n = S1.n + num.val }",
            "token-number",
        ),
        (
            "S -> F { print(2 * F.v) }\nF -> num { F.v = num.lexeme }",
            None,
            "S -> F { print(2 * F.v) }\nF -> num { F.v = num.val }",
            "token-number",
        ),
        ("S -> id { S.t = concat(id, '.', id) }", LISTS, "S -> id { S.t = id || '.' || id }", "guess-helper"),
        ("S -> num { S.n = atoi(num.text) }", LISTS, "S -> num { S.n = num.val }", "guess-helper"),
        ("S -> id   S.n = 1  (un seul nom)", LISTS, "S -> id { S.n = 1 }", "skipped-remark"),
        ("S -> id { print(1) }  # ein Name", LISTS, "S -> id { print(1) }", "skipped-remark"),
        ("S -> id\n  ▷ S.n := 1  ▷ S.m := 2", None, "S -> id { S.n = 1; S.m = 2 }", "guess-rule-mark"),
        ("S -> id { вывести(id) }", None, "S -> id { print(id) }", "procedure-prints"),
        ("B -> 0 | 1\n  B.v = 0\n  B.v = 1", None, "B -> 0 { B.v = 0 }\nB -> 1 { B.v = 1 }", "rules-in-order"),
    ],
)
def test_a_reading_that_hangs_together_is_kept_with_a_note(text, reference, normal, key):
    found, keys = read(text, reference)
    assert normal in found
    assert keys == [key]


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        ("S -> S1 num { S.t = S1.t + num.lexeme + ',' }\nS -> ε { S.t = '' }", None),
        ("S -> S1 digit { S.t = S1.t + digit.text }\nS -> digit { S.t = digit.text }", None),
        ("S -> id { S.t = id.valor + 1 }", None),
        ("S -> id { pritn(id) }", None),
        ("S -> id { record(id); print(1) }", None),
        ("S -> id { record(id); S.n = 1 }", None),
        ("T -> T1 '->' T2 { T.n = T1.n + T2.n }\nT -> x { T.n = 1 }", None),
        ("S -> S1 * num { print(1) }\nS -> id", LISTS),
        ("S -> S1 , digit { print(1) }\nS -> id", LISTS),
        ("S -> S1 , num { S.n = S2.n }\nS -> id { S.n = 1 }", LISTS),
        ("S -> id { S.t = concat(id, id) }", "S -> id { S.t = concat(id, 1) }"),
        ("S -> S1 , num - { print(1) }\nS -> id", LISTS),
        ("S -> S1 , num { print(1) }\nS -> '$'", LISTS),
        ("S -> S1 , 'DIGIT' { print(1) }\nS -> id", LISTS),
        ("B -> 0\nB -> 1 { B.v = 1 }", None),
    ],
)
def test_a_mistake_and_a_plain_meaning_are_left_as_they_are(text, reference):
    assert read(text, reference) == (text, [])


@pytest.mark.parametrize(
    "text",
    [
        "S -> A B { S.n = A.n B.n }\nA -> a { A.n = 1 }\nB -> b { B.n = 2 }",
        "S - A { print(A.n) }\nA -> a { A.n = 1 }\nA -> b { A.n = 2 }",
        "S -> id { show id; print(1) }",
        "S -> a   S.n = 1\n  + S.n 2",
    ],
)
def test_a_guess_does_not_hide_a_slip(text):
    assert read(text)[0] is None


@pytest.mark.parametrize(
    ("text", "normal"),
    [
        ("S \ufffd a S1 { S.n = 1 }\nS \ufffd b { S.n = 0 }", "S -> a S1 { S.n = 1 }\nS -> b { S.n = 0 }"),
        ("产生式 | 语义规则\nD -> 0 | D.v = 0\n... | ...\nD -> 2 | D.v = 2", "D -> 1 { D.v = 1 }"),
        ("D -> 0 { D.v = 0 }\n.\n.\n.\nD -> 2 { D.v = 2 }", "D -> 1 { D.v = 1 }"),
        ("- S → a\n  - { S.n := 1 }  /\\* one \\*/", "S -> a { S.n = 1 }"),
        ("<dl><dt>S &rarr; a</dt><dd>S.n = 1</dd></dl>", "S -> a { S.n = 1 }"),
        ("| *a-list* → b | *a-list*.n = 0.5 a-list.m |", "a_list -> b { a_list.n = 0.5 * a_list.m }"),
        ("```\nS -> a   S.n = 1\n```\n例：x = y 得到结果", "S -> a { S.n = 1 }"),
        ("S -> a  S.n = 1\nPor ejemplo, en este caso se tiene S.n = 2.", "S -> a { S.n = 1 }"),
        ("$\nS &-> a && S.n = 1 \\\n& && S.m = 2\n$", "S -> a { S.n = 1; S.m = 2 }"),
        (
            "\\begin{lstlisting}[mathescape]\nS $\\to$ $\\epsilon$ { print(1) }\n\\end{lstlisting}",
            "S -> ε { print(1) }",
        ),
        ("\\newcommand{\\do}[1]{\\textcolor{red}{\\{#1\\}}}\n$S \\to a \\do{print(1)}$", "S -> a { print(1) }"),
        ("#table(columns: 2,\n  `S -> a`, `print(1, 2)`,\n)", "S -> a { print(1, 2) }"),
        ("S -> a  S.n = 1\n例：x=y;得到 t = y", "S -> a { S.n = 1 }"),
        ("S -> a { S.code = ” }", "S -> a { S.code = '' }"),
        ("S -> a A  S.n = 1\nA -> b\n     FIRST  FOLLOW", "A -> b"),
        ("S -> a \\* b { print('\\*') }", "S -> a * b { print('*') }"),
        ("#grid(columns: 2, [$S -> a #sym.hash$], [`S.v = 1`])", "S -> a '#' { S.v = 1 }"),
    ],
)
def test_what_pasting_and_markup_leave_behind(text, normal):
    assert f"{normal}\n" in f"{read(text)[0]}\n"
