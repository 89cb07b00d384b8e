import pytest

from grader.notation import limits
from grader.notation.actions import walk
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from tests.support.timing import cpu_time

GOOD = "S -> E { print(E.v) }\n"


def findings(text, severity, **options):
    """Each as its key and the text that it points at."""
    lines = text.split("\n")
    return [
        (found.message.id.removeprefix("notation."), lines[at.line - 1][at.column - 1 : at.end_column - 1])
        for found in read_scheme(text, **options).diagnostics
        if found.severity == severity and (at := found.span)
    ]


@pytest.mark.parametrize(
    ("line", "key", "place"),
    [
        ("E -> a { print(1)\n   print(2)", "unclosed-action", "{"),
        ("E -> a E.v = 1 }", "unopened-bracket", "}"),
        ("E -> a   E.v == 1", "rule-in-body", "E.v"),
        ("E -> a E.v = 1 { print(1) }", "rule-in-body", "E.v"),
        ("E -> a }", "unopened-action", "}"),
        ("E -> { E }", "braces-as-terminals", "{ E }"),
        ("E -> E1 | S { E.v = E1.v }", "bar-as-terminal", "|"),
        ("E -> | E1 | { E.v = abs(E1.v) }", "bar-as-terminal", "|"),
        ("E  a { E.v = 1 }", "no-arrow", "E  a { E.v = 1 }"),
        ("E = a { E.v = 1 }", "no-arrow", "E = a { E.v = 1 }"),
        ("E > a    E.v = 1", "no-arrow", "E > a    E.v = 1"),
        ("E \ufffd a { print(1) }", "no-arrow", "E \ufffd a { print(1) }"),
        ("E  num { print(num.val) }", "no-arrow", "E  num { print(num.val) }"),
        ("E -> b\nE  a S", "no-arrow", "E  a S"),
        ("a E -> a { E.v = 1 }", "bad-head", "a E "),
        ("<E> ::= <Es>", "undefined-bracketed", "<Es>"),
        ("E -> \\aleph", "unknown-command", "\\aleph"),
        ("E -> a ' b", "unclosed-string", "'"),
        ("E -> a { print('x) }", "unclosed-string", "'"),
        ("E -> a { E.v = (1 + 2 }", "unclosed-bracket", "("),
        ("E -> a { if x then begin print(1) }", "unclosed-bracket", "begin"),
        ("E -> a { E.v = 1 + }", "missing-value", "+"),
        ("E -> a { E.v = ; E.w = 1 }", "missing-value", "="),
        ("E -> a { E.v = max(1 2) }", "missing-operator", "2"),
        ("E -> a { E.v = x ? 1 }", "missing-keyword", "1"),
        ("E -> a { E.v = if x then 1 }", "missing-keyword", "1"),
        ("E -> a { E. = 1 }", "no-attribute-name", "."),
        ("E -> a { E.v = 1 @ 2 }", "stray-mark", "@"),
        ("E -> a { E.v = * 2 }", "unexpected", "*"),
        ("E -> a { E.v == 2 }", "unexpected", "=="),
        ("E -> a { else print(1) }", "lone-else", "else"),
        ("E -> a { while (x) print(1) }", "no-loops", "while"),
        ("E -> a { 1 := 2 }", "bad-target", "1"),
        ("E -> a { E.v = 1; E.w }", "lone-value", "E.w"),
        ("E -> a { E.v = 1 pritn }", "lone-word", "pritn"),
        ("E -> a { E.v = 2 (1 + 1) }", "not-a-function", "2"),
        ("E -> a { E.v = E.w.type }", "field-of-value", "E.w.type"),
        ("E -> a { E.v = pow(2) }", "pow-arguments", "pow(2)"),
        ("E -> S S { E.v = S.v }", "which-occurrence", "S.v"),
        ("E -> 9 | ... | 0", "bad-range", "..."),
        ("E -> 0 { E.v = a } | ... | 9 { E.v = 9 }", "uneven-range", "..."),
        ("%tokn n [0-9]", "unknown-directive", "tokn"),
        ("%token n [0-9", "bad-pattern", "[0-9"),
        ("%token n a\n%token n b", "token-twice", "n"),
        ("%left", "empty-directive", "left"),
        ("%form schem", "unknown-form", "schem"),
        ("%start T", "unknown-start", "T"),
        ("def f(x)", "bad-def", "def f(x)"),
        ("def f(x, x) = 1", "parameter-twice", "x, x"),
        ("def f(x) = 1\ndef f(y) = 2", "def-twice", "f"),
    ],
)
def test_a_fault_is_reported_once_at_its_place(line, key, place):
    assert findings(GOOD + line, "error") == [(key, place)]


def test_independent_faults_come_at_once_in_order():
    text = "S -> A { x = ; y = 1 + }\nA -> a { print(1)\nA -> b { print(1 @ 2) }\n%left\nA -> c { print(3) }"
    assert [(found.span.line, found.span.column) for found in read_scheme(text).diagnostics] == [
        (1, 12), (1, 22), (2, 8), (3, 18), (4, 2),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        "| a | b |\n|---|---|\n| $S \\to \\mathbf{id}$ | $S.\\text{v} = \\frac{1}{2} @ 1$ |",
        "<table><tr><td>S &rarr; a<sub>1</sub></td>\n\n<td>S.v = '&lt;' @ 1</td></tr></table>",
        "/* one\r\ntwo */\r\n\r\n（1）S→a　｛S.v：＝“层”@1｝",
    ],
)
def test_a_position_is_in_the_text_as_typed(text):
    assert findings(text, "error") == [("stray-mark", "@")]


def test_statements_and_symbols_keep_their_places():
    text = "$E \\to E_{1} + \\mathbf{num}$ & $\\{ E.v = E_{1}.v \\times 2 \\}$ \\\\"
    (alternative,) = read_scheme(text).scheme.alternatives
    (statement,) = alternative.actions[0][1].statements
    assert [text[part.span.column - 1 : part.span.end_column - 1] for part in walk(statement)] == [
        "E.v = E_{1}.v \\times 2", "E.v", "E_{1}.v \\times 2", "E_{1}.v", "2",
    ]  # fmt: skip
    assert [text[symbol.span.column - 1] for symbol in alternative.symbols] == list("EE+n")


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("S -> a { if x then print(1) esle print(2) }", "`else`"),
        ("S -> a { if x thn print(1) }", "`then`"),
        ("S -> a\n%lfet +", "`%left`"),
        ("<list> ::= <lsit> a", "`list`"),
    ],
)
def test_a_misspelt_word_gets_a_suggestion(text, suggestion):
    (fault,) = read_scheme(text).diagnostics
    assert f"Did you mean {suggestion}?" in fault.text()


def test_a_bad_pattern_given_from_outside_is_reported():
    (fault,) = read_scheme("S -> n", tokens={"n": "("}).diagnostics
    assert (fault.code, fault.span, fault.message.arguments["name"]) == ("unreadable", None, "n")


@pytest.mark.parametrize(
    ("text", "key"), [("", "empty-text"), (" \n", "empty-text"), ("I ran out of time.", "no-productions")]
)
def test_a_text_with_no_production_says_so(text, key):
    assert [found.message.id for found in read_scheme(text).diagnostics] == [f"notation.{key}"]


@pytest.mark.parametrize(
    ("text", "severity", "key"),
    [
        ("E -> E + x { E.v = E.v + 1 }", "warning", "assumed-head-or-child"),
        ("S -> num + num { S.v = num.val + num.val }", "warning", "assumed-order"),
        ("S -> 0 S 1 { S.n = S1.n + 1 } | ε", "warning", "digit-after-name"),
        (GOOD + "For the rule E -> a we have { E.v = 1 }", "warning", "skipped-rule"),
        ("S -> a { print(1) }\nor, as it should have been:\nS -> a { print(2) }", "note", "other-answers"),
        (GOOD + "It is clear that E -> a is needed", "note", "skipped-line"),
        (GOOD + "E -> a is the one that we need", "note", "skipped-line"),
        ("S -> a { print(1) } 输出一", "note", "skipped-remark"),
        ("S -> a { print(1) };", "note", "closing-mark"),
        ("S -> e", "note", "lone-e"),
    ],
)
def test_a_guess_is_never_silent(text, severity, key):
    assert read_scheme(text).scheme
    assert [found for found, _ in findings(text, severity)] == [key]


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("S -> a\n" + "x" * limits.MAX_CHARACTERS, "long-text"),
        ("S -> a\n" + "a, " * limits.MAX_WORDS, "many-words"),
        ("S -> a\n" + "so\n" * limits.MAX_LINES, "many-lines"),
        ("S -> a " + "abcdefghij " * 500, "long-line"),
        ("S -> a\n" + "' " * 19_000, "long-line"),
        ("S -> a\n" * (limits.MAX_PRODUCTIONS + 1), "many-productions"),
        ("S -> 0 | ... | 9\n" * 60, "many-productions"),
        ("S -> " + "a " * (limits.MAX_BODY + 1), "long-body"),
        (("S -> " + "+ " * 100 + "\n") * 31, "many-symbols"),
        ("S -> " + "a" * (limits.MAX_NAME + 1), "long-word"),
        ("S -> a { x = " + "9" * 4500 + " }", "long-word"),
        ("S -> a {\n" + "x = [1, 2, 3];\n" * 1000 + "}", "long-actions"),
        ("S -> a { x = " + "(" * 2000 + "1" + ")" * 2000 + " }", "too-deep"),
        ("S -> a { x = 1" + "+1" * 2000 + " }", "too-deep"),
        ("S -> a { x = " + "- " * 2000 + "1 }", "too-deep"),
        ("S -> a { " + "if x then " * 400 + "x = 1 }", "too-deep"),
        ("def f(x) = x" + "^x" * 2000 + "\nS -> a", "too-deep"),
        ("S -> a { x = a < (b < c < d) < e }", "nested-chains"),
        ("S -> a { @ }\n" * 100, "many-faults"),
    ],
    ids=lambda value: value[:16],
)
@pytest.mark.no_cover
def test_past_a_limit_the_answer_comes_at_once(text, key):
    with cpu_time() as spent:
        reading = read_scheme(text)
    assert spent.seconds < 3
    assert (reading.scheme, reading.diagnostics[-1].message.id) == (None, f"notation.{key}")


def test_a_rule_at_the_limit_of_nesting_reads_back():
    scheme = read_scheme("S -> a { x = 1" + " + 1" * (limits.MAX_NESTING - 2) + " }").scheme
    assert read_scheme(normal_form(scheme)).scheme == scheme
