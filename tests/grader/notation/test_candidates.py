"""A file is cut into candidate answers, and each reads as it would alone."""

from random import Random

import pytest

from grader.notation.candidates.labels import label_in_title, label_key, labels_in
from grader.notation.printer import normal_form
from grader.notation.reader import read_candidates, read_scheme
from tests.support.engine.hand_ins import hand_in, library_schemes
from tests.support.engine.library import exercise_named
from tests.support.timing import cpu_time

DEPTH = "S -> ( S1 ) { S.n = S1.n + 1 }\nS -> a { S.n = 0 }\n"
COUNT = "S -> ( S1 ) { S.n = S1.n }\nS -> a { S.n = 1 }\n"
PROSE = "This is what we have for the next one.\n"


def offered(text, reference=None):
    """Each candidate of the likeliest cut, as its label and its normal form, in the file's order."""
    found = sorted(read_candidates(text, None, {}, reference), key=lambda each: each.candidate.stated)
    schemes = [(each.candidate.label, each.reading.scheme) for each in found if not each.candidate.is_spare]
    return [(label, scheme and normal_form(scheme)) for label, scheme in schemes]


def test_a_label_of_three_address_code_is_no_production():
    text = f"1. My answer\nif a < b goto L1\nL1: x = t1\n2. My answer\n{COUNT.replace('S', 'L')}"
    assert [label for label, _ in offered(text)] == ["2"]


def check_reads_as_alone(seed):
    """Returns whether that reading is the likeliest. An answer may also fit on to a neighbour."""
    random = Random(seed)
    name, scheme = random.choice(library_schemes())
    exercise, others = exercise_named(name), random.randint(1, 4)
    place, tokens, reference = random.randint(1, others + 1), exercise.settings.tokens, exercise.reference
    alone = read_scheme(scheme, tokens=tokens, reference=reference).scheme
    labelled = read_candidates(hand_in(random, scheme, others, place), None, tokens, reference)
    own = [each for each in labelled if label_key(each.candidate.label)[-1:] == (str(place),)]
    likeliest = [each.reading.scheme for each in own if not each.candidate.is_spare]
    assert alone in [each.reading.scheme for each in own], seed
    in_prose = read_candidates(hand_in(random, scheme, others, place, labelled=False), None, tokens, reference)
    assert any(each.reading.scheme == alone for each in in_prose), seed
    return likeliest == [alone]


@pytest.mark.parametrize(
    "seeds", [range(25), pytest.param(range(25, 600), marks=pytest.mark.long)], ids=["few", "many"]
)
def test_a_scheme_among_random_other_answers_reads_as_it_does_alone(seeds):
    assert sum(map(check_reads_as_alone, seeds)) >= 0.995 * len(seeds)


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("1(a)", "1 a"),
        ("## 1 (b) position of each a", "1 b"),
        ("习题5.4.3", "5 4 3"),
        ("**第三题**", "3"),
        ("（２）解：", "2"),
        ("二、简答", "2"),
        ("Exercise 2", "2"),
        ("Ejercicio 4b", "4 b"),
        ("\\subsection*{Problem 5.2}", "5 2"),
        ("\\begin{exercise}[7]", "7"),
        ("== 4.3", "4 3"),
        ("Q3. Give a scheme.", "3"),
        ("<h2>Aufgabe 6</h2>", "6"),
    ],
)
def test_a_label_is_found(line, key):
    assert [label_key(label.text) for label in labels_in([line])] == [tuple(key.split())]


@pytest.mark.parametrize(
    "text",
    [
        "1. E -> T\n2. T -> x",
        "(1) E.val = T.val",
        "Q1 { Q.s = Q1.s }",
        "Task -> Task1 x",
        "S -> a   S.v = 1 +\n0.5 * S.w",
        "1. expr : expr '+' term",
        "# a comment",
    ],
)
def test_a_line_of_an_answer_is_no_label(text):
    assert list(labels_in(text.split("\n"))) == []


def test_a_part_is_named_with_its_question():
    labels = labels_in(["# Homework 5", "1. Lists", "(a) depth", "b) count", "Exercise 7", "1. first"])
    assert [label.text for label in labels] == ["Homework 5", "1", "1(a)", "1(b)", "Exercise 7", "Exercise 7(1)"]


@pytest.mark.parametrize(
    ("title", "key"), [("Exercise 5.4.3 (b)", ("5", "4", "3", "b")), ("第2题", ("2",)), ("Base 2 numbers", ())]
)
def test_a_title_may_hold_a_label(title, key):
    assert label_key(label_in_title(title)) == key


@pytest.mark.parametrize("between", ["(b)\n", "Question 2\n", PROSE, "\n", "```\n```\n", "Production   Rules\n"])
def test_two_answers_that_share_a_start_symbol_are_never_merged(between):
    assert [scheme for _, scheme in offered(DEPTH + between + COUNT)] == [DEPTH, COUNT]


@pytest.mark.parametrize("between", [PROSE, "\n", "## Lists\n", "2. The rules for lists\n"])
def test_one_answer_may_run_over_prose_and_headings(between):
    first, second = "S -> ( L ) { S.n = L.n }\n", "L -> L1 a { L.n = L1.n + 1 }\nL -> ε { L.n = 0 }\n"
    assert [scheme for _, scheme in offered(first + between + second)] == [first + second]


@pytest.mark.parametrize(
    "line",
    ["Now the other productions.", "## Terms", "// Task 2: more", "# (b) more", "Part B", "Exercise 2.3 also asks:"],
)
@pytest.mark.parametrize("name", ["binary-fractions", "inherited-products", "csv-rows", "infix-to-postfix"])
def test_a_reference_stays_whole_wherever_a_remark_stands(name, line):
    exercise = exercise_named(name)
    lines = exercise.texts["reference.sdt"].splitlines()
    for place in (place for place, below in enumerate(lines) if not below.startswith(" ")):
        text = "\n".join([*lines[:place], line, *lines[place:]])
        assert read_scheme(text, tokens=exercise.settings.tokens).scheme == exercise.reference, place


@pytest.mark.parametrize(
    "rest",
    [
        "```python\nx = 3\nprint(x)\n```",
        "S -> ( S ) -> ( ( S ) ) -> ( ( a ) )",
        "(s) is no label",
        "## 2\n![a -> b](data:image/png;base64," + "AB+/" * 80_000 + ")",
    ],
    ids=["listing", "derivation", "letter", "picture"],
)
def test_what_follows_an_answer_does_not_touch_it(rest):
    assert normal_form(read_scheme(f"Question 1\n{DEPTH}\n{rest}").scheme) == DEPTH


@pytest.mark.no_cover
@pytest.mark.parametrize(
    "rest",
    [
        "\n" * 190_000,
        "def f():\n" + " \n" * 90_000,
        "int f() {\n" * 19_000,
        "## h\nA -> a {print(1)}\n\nso it is the\n" * 900,
    ],
    ids=["blank", "python", "functions", "headings"],
)
def test_a_long_text_is_done_with_at_once(rest):
    with cpu_time() as spent:
        reading = read_scheme(f"{DEPTH}Question 2\n{rest}")
    assert spent.seconds < 3
    assert reading.scheme or reading.diagnostics


def test_rules_may_follow_their_productions_under_the_next_heading():
    text = "(1) The grammar\nS -> A A\nA -> x\n(2) The rules\nS.n = 2\nA.n = 1\n"
    assert offered(text) == [("(1)", "S -> A1 A2 { S.n = 2 }\nA -> x { A.n = 1 }\n")]


def test_an_answer_takes_what_it_does_not_restate_only_from_its_own_question():
    given, answer = "S -> B { print(0) }\nB -> b { print(1) }\n", "S -> c B { print(2) }\nS -> B { print(0) }\n"
    assert offered(given + PROSE + answer)[1][1] == answer + "B -> b { print(1) }\n"
    assert offered(given + "Question 2\n" + answer)[1][1] == answer.replace("B", "'B'")


def test_each_answer_has_its_own_declarations_and_the_shared_ones():
    text = "%token n [0-7]\n## 1\ndef f(x) = 1\nS -> n { print(f(0)) }\n## 2\ndef f(x) = 2\nT -> n { print(f(0)) }\n"
    assert [scheme for _, scheme in offered(text)] == [
        "%token n [0-7]\ndef f(x) = 1\nS -> n { print(f(0)) }\n",
        "%token n [0-7]\ndef f(x) = 2\nT -> n { print(f(0)) }\n",
    ]


def test_latex_macros_hold_in_every_question():
    text = (
        "\\newcommand{\\yields}{\\to}\n\\section{Problem 1}\nNone.\n\\section{Problem 2}\n$S \\yields a \\quad S.n = 1$"
    )
    assert offered(text) == [("Problem 2", "S -> a { S.n = 1 }\n")]


def test_remarks_on_the_other_parts_fold_into_one_note():
    text = f"Question 1\n{DEPTH}Question 2\nT -> b {{ T.n = }}\nT  c {{ T.n = 1 }}\nQuestion 3\n{COUNT}"
    (note,) = read_scheme(text).diagnostics
    assert (note.severity, note.code, note.span.line) == ("note", "several-exercises", 5)
    assert "lines 2 to 3" in note.text()


def test_a_fault_keeps_its_place_in_the_whole_file():
    (fault, _) = read_scheme(
        f"Question 1\nNone.\nQuestion 2\nS -> a {{ S.n = 1 @ 2 }}\nQuestion 3\n{DEPTH}"
    ).diagnostics
    assert (fault.span.line, fault.span.column) == (4, 18)


@pytest.mark.no_cover
@pytest.mark.parametrize("between", ["Question {}\n", "{}. So it is.\n", PROSE, "\n"])
def test_very_many_answers_are_cut_at_once(between):
    text = "".join(between.format(number) + DEPTH.replace("1 }", f"{number} }}") for number in range(240))
    with cpu_time() as spent:
        assert read_scheme(text).scheme
    assert spent.seconds < 3
