"""Habits of real homework, each judged by what the scheme then does."""

import pytest

from grader.evaluation.translator import Translator
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme


def answer(text, sentence, method="tree", **options):
    """The output, then the root's attributes."""
    reading = read_scheme(text, **options)
    assert reading.scheme, [found.text() for found in reading.diagnostics]
    assert read_scheme(normal_form(reading.scheme)).scheme == reading.scheme
    run = Translator(reading.scheme, method).run(sentence)
    assert run.status == "ok", run.problem.text()
    return " ".join([*run.output.split(), *run.attributes.values()])


def said(text, **options):
    return [found.message.id.removeprefix("notation.") for found in read_scheme(text, **options).diagnostics]


@pytest.mark.parametrize(
    "line",
    [
        *("{} , {}", "{}; {}", "{} : {}", "{} : {{ {} }}", "{}:\n    {}", "{}  =>  {}", "{} | {}"),
        *("{} [{}]", "{}   ({})", "{} ▷ {}", "{}\n   ▷ {}", "{}    {}."),
    ],
)
def test_a_mark_between_production_and_rule_is_no_terminal(line):
    rows = [("W -> W1 D", "W.n = W1.n + D.n"), ("W -> D", "W.n = D.n"), ("D -> x", "D.n = 2")]
    assert answer("\n".join(line.format(*row) for row in rows), "xxx") == "6"


def test_statements_keep_the_semicolon_that_ends_them():
    assert answer("P -> S ;   P.n = S.n\nS -> a ;   S.n = 1", "a;;") == "1"
    three = "P -> S ;   P.n = S.n\nS -> a ;   S.n = 1\nS -> b ;   S.n = 2"
    assert answer(three, "b;;", reference=read_scheme("P -> a ; ; | b ; ;").scheme) == "2"


@pytest.mark.parametrize("numbers", [("", "", ""), ("(1) ", "(2) ", "(3) ")])
def test_columns_pasted_one_after_the_other(numbers):
    text = "{0}W -> W1 D\n{1}W -> D\n{2}D -> x\nRules:\n{0}W.n = W1.n + D.n\n{1}W.n = D.n\n{2}D.n = 2".format(*numbers)
    assert answer(text, "xx") == "4"
    assert "rules-in-order" in said(text)


def test_rules_of_the_last_production_stay_with_it():
    assert answer("S -> A A\nA -> x\n  A.n = 1\n  print(A.n)", "xx") == "1 1"


@pytest.mark.parametrize("nothing", ["no action", "(none)", "-", "无", "（不变）"])
@pytest.mark.parametrize("row", ["{}      {}", "| {} | {} |"])
def test_a_word_for_no_rule(row, nothing):
    rows = [("S -> A b", "print(val[top-1])"), ("A -> num", nothing)]
    assert answer("\n".join(row.format(*each) for each in rows), "7b") == "7 7"


@pytest.mark.parametrize("number", ["(1)", "⁽¹⁾", "¹", "^{(1)}", "<sup>(1)</sup>"])
def test_occurrences_numbered_above_the_line(number):
    text = f"N→N{number}digit {{N.VAL:=N{number}.VAL+digit.LEXVAL}}\nN→digit {{N.VAL:=digit.LEXVAL}}"
    assert answer(text, "345") == "12"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("S.v = 2(A.v + 1)", "12"),
        ("S.v = 2 (A.v + 1)", "12"),
        ("S.v = A.v x 3", "15"),
        ("x = 2; print(A.v x 3)", "5 2 3"),
        ("S.v = 2 • A.v", "10"),
        ("S.v = A.v // 2", "2"),
        ("S.v = A.v // 2 is added later\n", "5"),
        ("S.v = max{A.v, 7}", "7"),
        ("S.v = Math.pow(A.v, 2) + length('ab')", "27"),
        ("int twice = 2 * A.v; S.v = twice", "10"),
        ("new L1; print(L1)", "L1"),
        ("S.v = A.v || + || A.v || -", "5+5-"),
        ("op = *; if op == * then print +", "+"),
        ("若 A.v > 1 且 A.v < 3 则 输出(1) 否则 输出(2)", "2"),
        ("write(1); System.out.println(2); S.v = output(3)", "1 2 output(3)"),
        ("S.f' = A.v; print(S.f' || 'x')", "5x 5"),
    ],
)
def test_a_rule_in_the_manner_of_mathematics_or_a_program(rule, expected):
    assert answer(f"S -> A {{ {rule} }}\nA -> num {{ A.v = num.val }}", "5") == expected


@pytest.mark.parametrize(
    ("text", "sentence", "expected"),
    [
        ("N -> N1 0 { N.v = 2N1.v } | 1 { N.v = 1 }", "100", "4"),
        ("S ® x A { S.v = A.v }\nA ® ǫ { A.v = 1 }", "x", "1"),
        ("Sà x A { S.v = A.v }\nAà y { A.v = 1 }", "xy", "1"),
        ("D -> 0    D.v = 0\n···    ···\nD -> 7    D.v = 7", "4", "4"),
        ("$S \\to A \\quad S_{size} = A_{size} + 1$\n$A \\to a \\quad A_{size} = 1$", "a", "2"),
        ("\\multirow{2}{*}{$S \\to a$} & $S.v = 1$ \\\\\n & $print(2)$ \\\\", "a", "2 1"),
        ("S \\to num \\quad S.v = \\begin{cases} 1, & num.val > 3 \\\\ 2, & num.val < 3 \\end{cases}", "2", "2"),
        ("S \\to a \\quad S.v = \\begin{cases} 1 & \\text{if } 1 > 3 \\\\ 8 & \\text{否则} \\end{cases}", "a", "8"),
        ("sum : sum '+' item { $$ = $1 + $3; } | item ;\nitem : num ;", "1+2", "3"),
    ],
)
def test_a_text_does_what_its_author_meant(text, sentence, expected):
    assert answer(text, sentence) == expected


@pytest.mark.parametrize("method", ["tree", "lr"])
def test_a_marker_may_push_its_own_slot(method):
    text = """
    S -> num M x { print(stack[top-1].twice); top = top - 2 }
    M -> ε       { stack[top+1].twice = 2 * stack[top].val; top = top + 1 }
    """
    assert answer(text, "4x", method) == "8 4"


def test_names_count_as_declared_only_where_nothing_declares_them():
    copy = "S -> id1 = id2 { gen(top.get(id1.lexeme) '=' top.get(id2.lexeme)) }"
    assert (answer(copy, "a=b"), said(copy)) == ("a = b", ["nothing-entered"] * 2)
    assert (
        answer("S -> id1 id2 { enter(id1.name, real); print(lookup(id1.name), lookup(id2.name)) }", "a b") == "real nil"
    )


@pytest.mark.parametrize(
    ("test", "sentence", "expected"),
    [("pair(s, t)", "p", "char"), ("pair(s, t)", "i", "wrong"), ("pair(real, t)", "p", "wrong")],
)
def test_letters_in_a_compared_term_stand_for_its_arguments(test, sentence, expected):
    text = f"""
    S -> T {{ print(if T.type = {test} then t else wrong) }}
    T -> p {{ T.type = pair(int, char) }} | i {{ T.type = int }}
    """
    assert answer(text, sentence) == expected


TWO_EXERCISES = """Exercise 1
S -> ( L ) { S.n = L.n + 1 }
L -> a { L.n = 0 }
Exercise 2
START -> L + num { print(L.v + num.val) }
L -> num { L.v = num.val }
"""


@pytest.mark.parametrize("start", ["S", "E"])
def test_of_several_exercises_the_one_like_the_reference_is_read(start):
    text = TWO_EXERCISES.replace("START", start)
    assert answer(text, "(a)", reference=read_scheme("S -> ( a )").scheme) == "1"
    assert answer(text, "1+2", reference=read_scheme("S -> num + num").scheme) == "3"


def test_with_no_reference_the_first_exercise_is_read():
    text = TWO_EXERCISES.replace("START", "E")
    assert (answer(text, "(a)"), said(text)) == ("1", ["other-answers"])


def test_a_rewriting_may_have_another_start_symbol():
    given = "L -> L1 a { print(1) }\nL -> b\n"
    assert (
        answer(given + "With the recursion gone, this is what we have:\nS -> b R\nR -> a { print(2) } R | ε", "ba")
        == "2"
    )


def test_doubtful_lines_are_pointed_out():
    assert said("S -> A b { print(1) }\nA : apple pie") == ["skipped-line"]
    assert said("E -> E1 (+|-) num { print(1) } | num") == ["bar-in-group"]


def test_a_long_comment_that_starts_like_a_divisor_is_still_a_comment():
    assert answer("S -> a    S.v = 4 // 2" + "Box.width" * 200 + "!", "a") == "4"
