import pytest

from grader.grammar.model import Precedence, Terminal
from grader.notation.actions import Assign, Attribute, Binary, Call, ForeignAttribute, Lexeme, Name, Perform
from grader.notation.printer import labels_of, normal_form, show_expression
from grader.notation.reader import read_scheme
from grader.notation.scheme import Alternative, Form, Scheme, Symbol

REFERENCE = read_scheme("""
%token word [a-z]+
%left +
def secret(x) = 42
def inner(x) = x + 1
def outer(x) = inner(x)
S -> S1 + S2 { S.v = secret(1) } | word | 'e' | 'a' 'b' | '×' | '=>'
""").scheme


def test_labels_become_positions():
    scheme = read_scheme("E -> E1 { print(id) } + id { E.v = E1.v + F.v * nil }").scheme
    assert scheme.terminals == (Terminal("+", "+"), Terminal("id", pattern="[A-Za-z_][A-Za-z0-9_]*"))
    value = Binary("+", Attribute(1, "v"), Binary("*", ForeignAttribute("F", "v"), Name("nil")))
    assert [(passed, action.statements) for passed, action in scheme.alternatives[0].actions] == [
        (1, (Perform(Call("print", (Lexeme(3),))),)),
        (3, (Assign((Attribute(0, "v"),), value),)),
    ]


@pytest.mark.parametrize(
    ("text", "asked", "form"),
    [
        ("S -> a { print(1) } { print(2) }", None, Form.DEFINITION),
        ("S -> { print(1) } ε", None, Form.DEFINITION),
        ("S -> { print(1) } a", None, Form.SCHEME),
        ("S -> a { print(1) }", Form.SCHEME, Form.SCHEME),
        ("%form scheme\nS -> a", None, Form.SCHEME),
        ("%form scheme\nS -> a", Form.DEFINITION, Form.DEFINITION),
    ],
)
def test_the_form_is_the_one_asked_for_or_else_the_texts(text, asked, form):
    scheme = read_scheme(text, form=asked).scheme
    assert scheme.form is form
    assert read_scheme(normal_form(scheme)).scheme.form is form


def test_the_reference_gives_what_the_text_uses_and_shows_no_more():
    scheme = read_scheme("S -> S1 + word { S.v = outer(1) }", reference=REFERENCE).scheme
    assert scheme.terminals[1] == Terminal("word", pattern="[a-z]+")
    assert scheme.precedences == (Precedence("left", ("+",)),)
    assert [function.name for function in scheme.functions] == ["outer", "inner"]


def test_the_texts_own_declarations_win():
    text = "%token word [A-Z]\n%right +\ndef outer(x) = 0\nS -> word { S.v = outer(1) }"
    assert read_scheme(text, reference=REFERENCE, tokens={"word": "w"}).scheme == read_scheme(text).scheme


@pytest.mark.parametrize(
    ("body", "alone", "with_reference"),
    [("e", (), ("e",)), ("ab", ("ab",), ("a", "b")), ("×", ("*",), ("×",)), ("a=>", ("a", "=", ">"), ("a", "=>"))],
)
def test_the_exercises_terminals_settle_a_body(body, alone, with_reference):
    assert read_scheme(f"S -> {body}").scheme.grammar.productions[0].body == alone
    assert read_scheme(f"S -> {body}", reference=REFERENCE).scheme.grammar.productions[0].body == with_reference


def test_a_made_scheme_gets_labels_that_are_no_other_symbols_name():
    alternatives = (Alternative(Symbol("M"), (Symbol("M"), Symbol("M1"), Symbol("M"))), Alternative(Symbol("M1"), ()))
    scheme = Scheme(alternatives, Form.DEFINITION, ())
    assert labels_of(alternatives[0], scheme) == ("M", "M2", "M1", "M3")
    assert show_expression(Attribute(3, "v"), alternatives[0], scheme) == "M3.v"


def test_the_released_keyword_for_the_reference_still_works():
    text = "S -> S1 + word { S.v = outer(1) }"
    assert read_scheme(text, lender=REFERENCE) == read_scheme(text, reference=REFERENCE) != read_scheme(text)
